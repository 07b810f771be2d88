using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Small edits of arithmetic, spelled as a person would, and the titles that show them.</summary>
internal static class Rewrites
{
    private const int MaxTitleCode = 60;

    /// <summary>A repair whose title is a piece of code as the changes leave it.</summary>
    public static Repair Showing(SyntaxNode code, bool isEvident, params TextChange[] changes)
    {
        var inside = changes.Where(change => code.Span.Contains(change.Span)).Select(change => new TextChange(new TextSpan(change.Span.Start - code.SpanStart, change.Span.Length), change.NewText!));
        var text = OnOneLine(SourceText.From(code.ToString()).WithChanges(inside.OrderBy(change => change.Span)));
        var part = OnOneLine(SourceText.From(changes[0].NewText!));
        text = text.Length > MaxTitleCode && changes.Length == 1 && part.Any(char.IsLetter) ? part : text;
        return new Repair($"Change to '{(text.Length <= MaxTitleCode ? text : "..." + text.Substring(text.Length - MaxTitleCode))}'", isEvident ? Unattended.IfAlone : Unattended.Never, changes);
    }

    /// <summary>Adds a number to an expression, folding it into a literal that is already there.</summary>
    public static TextChange Shift(this Scene scene, ExpressionSyntax expression, long amount)
    {
        while (expression is ParenthesizedExpressionSyntax parentheses)
            expression = parentheses.Expression;
        if (expression is LiteralExpressionSyntax literal && scene.ConstantOf(literal) is { } value)
            return Edits.Replace(literal, Number(literal, value + amount));
        if (expression is not BinaryExpressionSyntax { Right: LiteralExpressionSyntax } sum || scene.Split(sum) is not (_, not 0 and var offset))
            return Sum(expression, Plus(Addend(expression), amount));
        return offset + amount == 0 ? Drop(sum, sum.Left) : new TextChange(TextSpan.FromBounds(sum.Left.Span.End, sum.Span.End), Plus("", offset + amount));
    }

    /// <summary>Replaces an operation by one of its operands, with the parentheses that only the operation needed.</summary>
    public static TextChange Drop(ExpressionSyntax operation, ExpressionSyntax kept) =>
        Edits.Replace(operation.Parent is ParenthesizedExpressionSyntax outer && Edits.Operand(kept) == kept.ToString() ? outer : operation, kept.ToString());

    /// <summary>Replaces an expression by a sum or a product, in parentheses where its place binds more tightly.</summary>
    public static TextChange Sum(ExpressionSyntax old, string text) => Edits.Replace(old, old.Parent switch
    {
        BinaryExpressionSyntax { OperatorToken.Text: "*" or "/" or "%" } or CastExpressionSyntax or PrefixUnaryExpressionSyntax or RangeExpressionSyntax or MemberAccessExpressionSyntax => $"({text})",
        BinaryExpressionSyntax { OperatorToken.Text: "-" } difference when difference.Right == old => $"({text})",
        _ => text,
    });

    /// <summary>An expression's text, fit to stand on the left of <c>+</c> or <c>-</c>.</summary>
    public static string Addend(ExpressionSyntax expression) => expression is BinaryExpressionSyntax { OperatorToken.Text: "+" or "-" } ? expression.ToString() : Factor(expression);

    /// <summary>An expression's text, fit to stand on the left of <c>*</c> or on the right of <c>-</c>.</summary>
    public static string Factor(ExpressionSyntax expression) =>
        expression is BinaryExpressionSyntax { OperatorToken.Text: "*" or "/" or "%" } or CastExpressionSyntax ? expression.ToString() : Edits.Operand(expression);

    public static string Plus(string term, long amount) => amount == 0 ? term : FormattableString.Invariant($"{term} {(amount > 0 ? '+' : '-')} {Math.Abs(amount)}");

    /// <summary>A number in the base of the literal that it replaces.</summary>
    public static string Number(ExpressionSyntax like, long value) =>
        value >= 0 && like.ToString().StartsWith("0x", StringComparison.OrdinalIgnoreCase) ? FormattableString.Invariant($"0x{value:X}") : FormattableString.Invariant($"{value}");

    private static string OnOneLine(SourceText code) => string.Join(" ", code.Lines.Select(line => line.ToString().Trim()));
}
