using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Modernize.Pointers;

/// <summary>
/// <c>while (*p == 0 &amp;&amp; n &lt; length)</c> reads one element past the end and ignores it. That goes unnoticed with a pointer
/// and throws with an index, so the bound is tested first. Neither side has an effect, so the result is the same.
/// </summary>
internal static class LateTests
{
    public static void Register(Web web, Printer printer)
    {
        var conditions = web.Accesses.Keys.SelectMany(access => access.Ancestors().TakeWhile(node => node is not StatementSyntax).OfType<BinaryExpressionSyntax>()
            .Where(both => both.Kind() is SyntaxKind.LogicalAndExpression or SyntaxKind.LogicalOrExpression && both.Left.Contains(access)));
        foreach (var both in conditions.Distinct().Where(both => IsLate(both, web.Codebase)))
        {
            var rank = Code.RankOf(both);
            var gap = both.SyntaxTree.GetText().ToString(TextSpan.FromBounds(both.Left.Span.End, both.Right.SpanStart));
            printer.Substitute(both, () => new Code(printer.Quote(both.Right) + gap + printer.Quote(both.Left), rank));
        }
    }

    private static bool IsLate(BinaryExpressionSyntax both, Codebase codebase)
    {
        if (both.Right.Bare() is not BinaryExpressionSyntax bound || Code.RankOf(bound) != Rank.Comparison || both.Ancestors().FirstOrDefault(Syntax.IsLoop) is not { } loop
            || both.ContainsDirectives || !CannotThrow(bound.Left, both, codebase) || !CannotThrow(bound.Right, both, codebase)
            || !codebase.IsPure(both.Left) || both.Left.DescendantNodes().Any(node => node is VariableDesignationSyntax))
        {
            return false;
        }

        return bound.DescendantNodes().OfType<IdentifierNameSyntax>().Select(codebase.Symbol).OfType<ISymbol>().SelectMany(codebase.BodyOf(both).Writes)
            .Any(write => loop.Contains(write) && !write.User().IsKind(SyntaxKind.SimpleAssignmentExpression));
    }

    private static bool CannotThrow(ExpressionSyntax operand, BinaryExpressionSyntax at, Codebase codebase) => codebase.Constant(operand) is not null || operand.Bare() switch
    {
        IdentifierNameSyntax name => codebase.Symbol(name) is ILocalSymbol or IParameterSymbol or IFieldSymbol && codebase.Type(name) is { } type && (type.IsInteger() || type is IPointerTypeSymbol),
        MemberAccessExpressionSyntax { Name.Identifier.Text: "Length", Expression: IdentifierNameSyntax buffer } => codebase.IsPure(operand) && (codebase.IsNotNull(buffer, at) || IsPinned(buffer, at)),
        BinaryExpressionSyntax sum => Code.RankOf(sum) == Rank.Additive && !codebase.Compilation.Options.CheckOverflow && CannotThrow(sum.Left, at, codebase) && CannotThrow(sum.Right, at, codebase),
        _ => false,
    };

    // Were it null, the read through its pointer would have failed first.
    private static bool IsPinned(IdentifierNameSyntax buffer, BinaryExpressionSyntax at) => at.Ancestors().OfType<FixedStatementSyntax>().SelectMany(pin => pin.Declaration.Variables)
        .Any(pin => SyntaxFactory.AreEquivalent(pin.Initializer?.Value, buffer) && at.Left.DescendantTokens().Any(token => token.Mentions(pin.Identifier.ValueText) && token.Parent!.IsAlwaysRunBy(at)));
}
