using ArraySafety.Tests.Differential;
using ArraySafety.Tests.Sampling;
using CsCheck;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ArraySafety.Tests.Robustness;

/// <summary>Code as it is while someone types. <see cref="Sources.Analyze"/> fails on any exception in an analyzer.</summary>
public class BrokenCodeTests
{
    private static readonly Gen<string> Whole = Gen.OneOf([Gen.OneOfConst(CorrectCode.Files), Gen.OneOfConst(CorrectCode.Files), .. Dialects.ByName.Values.Select(dialect => dialect.Select(Sources.InClass))]);

    [Fact]
    public Task CodeThatIsCutOffRaisesNoException() => AssertStillAnalyzed(Gen.Select(Whole, Gen.Int[0, 9999], (text, at) => text[..(at % text.Length)]));

    [Fact]
    public Task GarbledCodeRaisesNoException() => AssertStillAnalyzed(Gen.Select(Whole, Gen.Select(Gen.Int[0, 9999], Gen.Int[0, 9999], Gen.Int[0, 3]).Array[1, 3], (text, edits) =>
    {
        var tokens = SyntaxFactory.ParseTokens(text).ToList();
        foreach (var (first, second, kind) in edits)
        {
            // A word in place of a word mostly still parses, and so gets further in than a stray brace does.
            var at = first % tokens.Count;
            var donors = tokens.FindAll(token => kind < 2 || token.ValueText.Any(char.IsLetterOrDigit) == tokens[at].ValueText.Any(char.IsLetterOrDigit));
            tokens[at] = kind == 0 ? default : donors[second % donors.Count];
        }

        return string.Join(" ", tokens);
    }));

    [Fact]
    public async Task HalfTypedLinesGiveNoWarning()
    {
        var whole = Sources.Compile(CorrectCode.Files);
        Assert.Empty(Broken(whole));
        Assert.Empty(await Sources.Analyze(whole));

        var compilation = CompileApart(
            from file in CorrectCode.Files
            from token in SyntaxFactory.ParseTokens(file)
            let lineEnd = file.IndexOf('\n', token.Span.End)
            where lineEnd > token.Span.End
            select file[..token.Span.End] + file[lineEnd..]);
        var broken = Broken(compilation);
        var warnings = (await Sources.Analyze(compilation)).Where(warning => broken.Contains(warning.Location.SourceTree));
        Assert.True(broken.Count > 200);
        Assert.True(!warnings.Any(), string.Join("\n", warnings.Select(warning => $"{warning}\n  after typing: {HalfTypedLine(warning.Location.SourceTree)}")));
    }

    private static string HalfTypedLine(SyntaxTree tree) => tree.ToString().Split('\n').Skip(1).Except(CorrectCode.Files.SelectMany(file => file.Split('\n'))).FirstOrDefault();

    private static async Task AssertStillAnalyzed(Gen<string> damaged)
    {
        var compilation = CompileApart([.. damaged.Draw(300), "class Intact { int Faulty() => (new int[1])[1]; int Unproved(int[] a) => a[0]; }"]);
        var intact = compilation.SyntaxTrees[^2];
        Assert.True(Broken(compilation).Count > 200);
        Assert.Single(await Sources.Analyze(compilation), diagnostic => diagnostic.Location.SourceTree == intact);
        Assert.Single(await Sources.Analyze(compilation, new StrictAnalyzer()), diagnostic => diagnostic.Location.SourceTree == intact);
    }

    private static CSharpCompilation CompileApart(IEnumerable<string> files) => Sources.Compile([.. files.Select((file, i) => $"namespace N{i};\n{file}")]);

    private static HashSet<SyntaxTree> Broken(Compilation compilation) =>
        [.. compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Select(diagnostic => diagnostic.Location.SourceTree)];
}
