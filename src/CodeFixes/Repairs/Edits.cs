using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>Builds the smallest text changes, which leave the comments and layout around them alone.</summary>
internal static class Edits
{
    public static TextChange Replace(SyntaxNodeOrToken old, string text) => new(old.Span, text);

    public static TextChange Insert(int position, string text) => new(new TextSpan(position, 0), text);

    /// <summary>An expression's text, in parentheses unless it can stand beside any operator.</summary>
    public static string Operand(ExpressionSyntax expression) => expression
        is SimpleNameSyntax or LiteralExpressionSyntax or MemberAccessExpressionSyntax or InvocationExpressionSyntax or ElementAccessExpressionSyntax
        or ParenthesizedExpressionSyntax or SizeOfExpressionSyntax or ThisExpressionSyntax ? expression.ToString() : $"({expression})";

    /// <summary>The statement or the expression body that a node is part of.</summary>
    public static SyntaxNode? StatementOf(SyntaxNode node) =>
        node.AncestorsAndSelf().FirstOrDefault(ancestor => ancestor is StatementSyntax or ArrowExpressionClauseSyntax or AnonymousFunctionExpressionSyntax or QueryExpressionSyntax) is var found
        && found is StatementSyntax or ArrowExpressionClauseSyntax ? found : null;

    /// <summary>
    /// Puts lines before the statement that holds a node, adding braces or turning <c>=&gt;</c> into a block where that is needed.
    /// Each <c>\t</c> that starts a line becomes one level of indentation. Empty if there is no place for a statement.
    /// </summary>
    public static TextChange[] Before(Scene scene, SyntaxNode node, params string[] lines) => StatementOf(node) switch
    {
        StatementSyntax { Parent: BlockSyntax or SwitchSectionSyntax or GlobalStatementSyntax } statement => [InList(scene.Text, statement, lines)],
        StatementSyntax { Parent: not LabeledStatementSyntax } statement => InBraces(scene.Text, statement, lines),
        ArrowExpressionClauseSyntax body => InBlockBody(scene, body, lines),
        _ => [],
    };

    /// <summary>Puts lines after a statement of a block, and after the comment that ends its line. Empty if it is not in a block.</summary>
    public static TextChange[] After(Scene scene, StatementSyntax statement, params string[] lines) =>
        statement.Parent is not (BlockSyntax or SwitchSectionSyntax or GlobalStatementSyntax) ? []
        : statement.GetTrailingTrivia().Any(SyntaxKind.EndOfLineTrivia) && Lines.StartsLine(scene.Text, statement)
            ? [Insert(statement.FullSpan.End, Lay(lines, Lines.IndentOf(scene.Text, statement), Lines.IndentUnit(scene.Text, statement)))]
            : [Insert(statement.Span.End, " " + OnOneLine(lines))];

    // A comment above the statement describes it, so the new lines go above that.
    private static TextChange InList(SourceText text, StatementSyntax statement, string[] lines)
    {
        if (!Lines.StartsLine(text, statement))
            return Insert(statement.SpanStart, OnOneLine(lines) + " ");
        var trivia = statement.GetLeadingTrivia();
        var comment = trivia.Any(piece => piece.IsDirective) ? default : trivia.FirstOrDefault(piece => piece.IsKind(SyntaxKind.SingleLineCommentTrivia));
        var line = text.Lines.GetLineFromPosition(comment.RawKind != 0 ? comment.SpanStart : statement.SpanStart);
        return Insert(line.Start, Lay(lines, Lines.IndentOf(text, statement), Lines.IndentUnit(text, statement)));
    }

    private static TextChange[] InBraces(SourceText text, StatementSyntax statement, string[] lines)
    {
        if (!Lines.StartsLine(text, statement))
            return [Insert(statement.SpanStart, $"{{ {OnOneLine(lines)} "), Insert(statement.Span.End, " }")];
        var outer = Lines.IndentOf(text, statement.Parent!);
        var opening = Insert(statement.FullSpan.Start, $"{outer}{{\n{Lay(lines, Lines.IndentOf(text, statement), Lines.IndentUnit(text, statement))}");
        return [opening, statement.GetTrailingTrivia().Any(SyntaxKind.EndOfLineTrivia) ? Insert(statement.FullSpan.End, outer + "}\n") : Insert(statement.Span.End, " }")];
    }

    private static TextChange[] InBlockBody(Scene scene, ArrowExpressionClauseSyntax body, string[] lines)
    {
        var (owner, gap) = (body.Parent!, TextSpan.FromBounds(body.ArrowToken.GetPreviousToken().Span.End, body.Expression.SpanStart));
        if (scene.Text.ToString(gap).Trim() != "=>")
            return [];
        var (indent, unit) = (Lines.IndentOf(scene.Text, owner), Lines.IndentUnit(scene.Text, owner));
        var (opening, closing) = ($"\n{indent}{{\n", $"\n{indent}}}");
        if (owner is BasePropertyDeclarationSyntax)
        {
            indent += unit;
            (opening, closing) = ($"{opening}{indent}get\n{indent}{{\n", $"\n{indent}}}{closing}");
        }

        var isVoid = body.Expression is ThrowExpressionSyntax || scene.Model.GetDeclaredSymbol(owner, scene.Cancellation)
            is IMethodSymbol { ReturnsVoid: true } or IMethodSymbol { IsAsync: true, ReturnType: INamedTypeSymbol { Arity: 0 } };
        return [new(gap, $"{opening}{Lay(lines, indent + unit, unit)}{indent}{unit}{(isVoid ? "" : "return ")}"), Insert(owner.Span.End, closing)];
    }

    private static string Lay(string[] lines, string indent, string unit) => string.Concat(lines.Select(line =>
        line.Length == 0 ? "\n" : indent + string.Concat(line.TakeWhile(character => character == '\t').Select(_ => unit)) + line.TrimStart('\t') + "\n"));

    private static string OnOneLine(string[] lines) => string.Join(" ", lines.Where(line => line.Length > 0).Select(line => line.TrimStart('\t')));
}
