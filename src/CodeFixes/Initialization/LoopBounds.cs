using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Repairs for a loop that writes one element too few, or reads one too many.</summary>
internal static class LoopBounds
{
    public static IEnumerable<Repair> Propose(Scene scene, FreshBuffer buffer)
    {
        foreach (var element in buffer.Mentions.Where(mention => mention.SpanStart < scene.Node.Span.End).Select(mention => mention.Parent).OfType<ElementAccessExpressionSyntax>())
        {
            if (element.FirstAncestorOrSelf<ForStatementSyntax>() is not { Condition: BinaryExpressionSyntax test } loop
                || element.ArgumentList.Arguments is not [var index] || !test.Left.IsEquivalentTo(index.Expression, topLevel: false))
            {
                continue;
            }

            var fills = loop.Span.End <= scene.Node.SpanStart && Uses.IsWritten(element);
            var reads = element.Span.OverlapsWith(scene.Node.Span) && scene.Finding.Related is not null;
            var replacement = test.Kind() switch
            {
                SyntaxKind.LessThanExpression when fills => "<=",
                SyntaxKind.GreaterThanExpression when fills && scene.TypeOf(test.Left)?.SpecialType == SpecialType.System_Int32 => ">=",
                SyntaxKind.LessThanOrEqualExpression when reads => "<",
                _ => null,
            };
            if (replacement is not null)
                yield return new($"{(fills ? "Write" : "Read")} while '{test.Left} {replacement} {test.Right}'", Unattended.Never, Edits.Replace(test.OperatorToken, replacement));
        }
    }
}
