using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Seeding;

internal sealed record Mutation(string Kind, BaseMethodDeclarationSyntax Method, TextChange Change);

/// <summary>Small edits that usually make correct code faulty. Some do not, so the share that is found is a floor.</summary>
internal static class Mutations
{
    public static IEnumerable<Mutation> In(SyntaxTree tree) =>
        from method in tree.GetRoot().DescendantNodes().OfType<BaseMethodDeclarationSyntax>()
        from node in method.DescendantNodes()
        let edit = Loosen(node, method) ?? DropGuard(node, method) ?? Shorten(node) ?? DropClear(node, method)
        where edit is not null
        select new Mutation(edit.Value.Kind, method, edit.Value.Change);

    private static (string Kind, TextChange Change)? Loosen(SyntaxNode node, SyntaxNode method)
    {
        if (node is not BinaryExpressionSyntax { Right: MemberAccessExpressionSyntax { Name.Identifier.Text: "Length" or "Count" } length } test
            || test.Kind() is not (SyntaxKind.LessThanExpression or SyntaxKind.GreaterThanOrEqualExpression))
        {
            return null;
        }

        var statement = test.FirstAncestorOrSelf<StatementSyntax>()!;
        var scope = statement is IfStatementSyntax && test.IsKind(SyntaxKind.GreaterThanOrEqualExpression) ? method : statement;
        var isIndexed = scope.DescendantNodes().OfType<ElementAccessExpressionSyntax>().Any(access =>
            access.SpanStart > test.SpanStart && access.Expression.ToString() == length.Expression.ToString()
                && access.ArgumentList.Arguments.ToString() == test.Left.ToString());
        var kind = statement is ForStatementSyntax or WhileStatementSyntax ? "loop bound one too far" : "guard one short";
        return isIndexed ? (kind, new TextChange(test.OperatorToken.Span, test.IsKind(SyntaxKind.LessThanExpression) ? "<=" : ">")) : null;
    }

    private static (string Kind, TextChange Change)? DropGuard(SyntaxNode node, SyntaxNode method)
    {
        if (node is not IfStatementSyntax { Condition: BinaryExpressionSyntax { Left: IdentifierNameSyntax position } test, Else: null } guard
            || $"{test.OperatorToken} {test.Right}" is not ("< 0" or "== -1"))
        {
            return null;
        }

        var isSearch = method.DescendantNodes().OfType<VariableDeclaratorSyntax>()
            .Any(variable => variable.Identifier.Text == position.Identifier.Text && variable.ToString().Contains("IndexOf", StringComparison.Ordinal));
        var isUsed = method.DescendantNodes().OfType<ArgumentSyntax>()
            .Any(argument => argument.SpanStart > guard.Span.End && argument.ToString() == position.Identifier.Text);
        return isSearch && isUsed ? ("test of a search dropped", new TextChange(guard.Span, ";")) : null;
    }

    private static (string Kind, TextChange Change)? Shorten(SyntaxNode node) =>
        node is ArrayTypeSyntax
        {
            RankSpecifiers: [{ Sizes: [var size and not OmittedArraySizeExpressionSyntax] }],
            Parent: (ArrayCreationExpressionSyntax { Initializer: null }
                or StackAllocArrayCreationExpressionSyntax { Initializer: null }) and { Parent.Parent: VariableDeclaratorSyntax variable },
        } && variable.FirstAncestorOrSelf<BlockSyntax>()?.DescendantNodes().OfType<ElementAccessExpressionSyntax>()
            .Any(access => access.Expression.ToString() == variable.Identifier.Text) == true
            ? ("buffer one shorter", new TextChange(size.Span, $"({size}) - 1"))
            : null;

    private static (string Kind, TextChange Change)? DropClear(SyntaxNode node, SyntaxNode method) =>
        node is ExpressionStatementSyntax { Expression: InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax { Name.Identifier.Text: "Clear" or "Fill", Expression: IdentifierNameSyntax buffer } } }
        && method.DescendantNodes().OfType<VariableDeclaratorSyntax>()
        .Any(variable => variable.Identifier.Text == buffer.Identifier.Text && variable.ToString().Contains("stackalloc", StringComparison.Ordinal))
        && method.DescendantNodes().OfType<IdentifierNameSyntax>().Any(use => use.SpanStart > node.Span.End && use.Identifier.Text == buffer.Identifier.Text)
            ? ("Clear dropped", new TextChange(node.Span, ";"))
            : null;
}
