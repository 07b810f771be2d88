using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis.CSharp;

namespace ArraySafety.Tests.Robustness;

public class NameIndexTests
{
    private const string Text = """
        class Größe
        {
            int size, size2, _size, größe; // size größe
            string M(int @size) => $"size {size} {s\u0069ze} \t {größe} é {this.size}" + "size" + nameof(Größe);
        #if NEVER
            int N() => size;
        #endif
            int @class => size2 + _size + @class;
        }
        """;

    [Theory]
    [InlineData("size", 5)]
    [InlineData("größe", 2)]
    [InlineData("Größe", 2)]
    [InlineData("class", 3)]
    [InlineData("siz", 0)]
    public void ItFindsTheTokensThatAWalkFinds(string word, int count)
    {
        var tree = CSharpSyntaxTree.ParseText(Text);
        var walked = tree.GetRoot().DescendantTokens().Where(token => token.ValueText == word && token.RawKind != (int)SyntaxKind.StringLiteralToken).ToList();
        Assert.Equal(count, walked.Count);
        Assert.Equal(walked, new NameIndex(tree).Tokens(word).Where(token => token.RawKind != (int)SyntaxKind.StringLiteralToken));
    }
}
