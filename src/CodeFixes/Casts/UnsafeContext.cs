using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Takes away the <c>unsafe</c> of a block or a member together with its last pointer.</summary>
internal static class UnsafeContext
{
    /// <summary>The repair without the <c>unsafe</c> and then, for when the compiler still needs that, the repair as it is.</summary>
    public static IEnumerable<Repair> DropWith(Scene scene, Repair repair)
    {
        repair = repair with { Group = repair.Group ?? repair.Title };
        var scope = scene.Node.Ancestors().TakeWhile(node => node is not TypeDeclarationSyntax).FirstOrDefault(node => KeywordOf(node).RawKind != 0);
        if (scope is { ContainsDirectives: false } && scope.DescendantNodes().OfType<PointerTypeSyntax>().ToList() is [_, ..] pointers
            && pointers.TrueForAll(pointer => Array.Exists(repair.Changes, change => change.Span.Contains(pointer.Span))) && !Array.Exists(repair.Changes, change => change.NewText!.Contains("*)")))
        {
            var keyword = KeywordOf(scope);
            var removal = scope is UnsafeStatementSyntax block ? Statements.Unwrap(scene, block, block.Block) : [new(TextSpan.FromBounds(keyword.SpanStart, keyword.GetNextToken().SpanStart), "")];
            if (removal.Length > 0 && keyword.TrailingTrivia.All(Statements.IsBlank))
                yield return repair with { Changes = [.. repair.Changes, .. removal] };
        }

        yield return repair;
    }

    private static SyntaxToken KeywordOf(SyntaxNode node) => node.ChildTokens().FirstOrDefault(token => token.IsKind(SyntaxKind.UnsafeKeyword));
}
