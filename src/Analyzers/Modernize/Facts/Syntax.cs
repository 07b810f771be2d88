using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Facts;

/// <summary>What the syntax alone tells about an expression and its place.</summary>
internal static class Syntax
{
    public static ExpressionSyntax Bare(this ExpressionSyntax expression)
    {
        while (expression is ParenthesizedExpressionSyntax parenthesized)
            expression = parenthesized.Expression;
        return expression;
    }

    public static ExpressionSyntax WithParentheses(this ExpressionSyntax expression)
    {
        while (expression.Parent is ParenthesizedExpressionSyntax parenthesized)
            expression = parenthesized;
        return expression;
    }

    public static SyntaxNode? User(this ExpressionSyntax expression) => expression.WithParentheses().Parent;

    /// <summary>The whole of <c>a.b</c>, given <c>b</c>.</summary>
    public static ExpressionSyntax WithReceiver(this SimpleNameSyntax name) => name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : name;

    public static bool Speaks(this SyntaxNode node, LanguageVersion version) => ((CSharpParseOptions)node.SyntaxTree.Options).LanguageVersion >= version;

    public static bool IsNull(this ExpressionSyntax expression) => expression.Bare() switch
    {
        CastExpressionSyntax { Type: PointerTypeSyntax } cast => cast.Expression.IsNull(),
        var bare => bare.Kind() is SyntaxKind.NullLiteralExpression or SyntaxKind.DefaultLiteralExpression,
    };

    /// <summary>The operand of <c>++</c> or <c>--</c>, and which way it moves.</summary>
    public static (ExpressionSyntax Operand, int Step)? AsStep(this SyntaxNode? node) => node?.Kind() switch
    {
        SyntaxKind.PreIncrementExpression => (((PrefixUnaryExpressionSyntax)node).Operand, 1),
        SyntaxKind.PreDecrementExpression => (((PrefixUnaryExpressionSyntax)node).Operand, -1),
        SyntaxKind.PostIncrementExpression => (((PostfixUnaryExpressionSyntax)node).Operand, 1),
        SyntaxKind.PostDecrementExpression => (((PostfixUnaryExpressionSyntax)node).Operand, -1),
        _ => null,
    };

    public static ExpressionSyntax? OperandOf(this SyntaxNode? node, SyntaxKind kind) => node.IsKind(kind) ? ((PrefixUnaryExpressionSyntax)node).Operand.Bare() : null;

    public static bool IsDiscarded(this ExpressionSyntax expression) =>
        expression.Parent is ExpressionStatementSyntax || (expression.Parent is ForStatementSyntax loop && loop.Condition != expression);

    public static bool IsAliased(this ExpressionSyntax expression) => expression.User() switch
    {
        ArgumentSyntax argument => argument.RefKindKeyword.IsKind(SyntaxKind.RefKeyword),
        var user => user is RefExpressionSyntax || user.IsKind(SyntaxKind.AddressOfExpression),
    };

    public static bool IsWritten(this ExpressionSyntax expression) => expression.IsAliased() || expression.User() switch
    {
        AssignmentExpressionSyntax assignment => assignment.Left == expression.WithParentheses(),
        ArgumentSyntax { Parent: TupleExpressionSyntax tuple } => tuple.IsWritten(),
        ArgumentSyntax argument => argument.RefKindKeyword.IsKind(SyntaxKind.OutKeyword),
        var user => user.AsStep() is not null,
    };

    public static bool IsLoop(this SyntaxNode node) => node is ForStatementSyntax or WhileStatementSyntax or DoStatementSyntax or CommonForEachStatementSyntax;

    /// <summary>The innermost method, accessor, lambda or local function.</summary>
    public static SyntaxNode Function(this SyntaxNode node) => node.AncestorsAndSelf().First(ancestor => ancestor
        is LocalFunctionStatementSyntax or AnonymousFunctionExpressionSyntax or QueryBodySyntax or AccessorDeclarationSyntax
        or (MemberDeclarationSyntax and not GlobalStatementSyntax) or CompilationUnitSyntax);

    public static SyntaxNode Member(this SyntaxNode node) =>
        node.AncestorsAndSelf().First(ancestor => ancestor is (MemberDeclarationSyntax and not GlobalStatementSyntax) or CompilationUnitSyntax);

    /// <summary>Whether running <paramref name="outer"/> to its end always evaluates this node.</summary>
    public static bool IsAlwaysRunBy(this SyntaxNode node, SyntaxNode outer)
    {
        for (; node != outer; node = node.Parent)
        {
            if (node.Parent is null || !IsAlwaysRunByParent(node))
                return false;
        }

        return true;
    }

    public static IEnumerable<T> InSourceOrder<T>(this IEnumerable<T> items, Func<T, SyntaxNode> node) =>
        items.OrderBy(item => node(item).SyntaxTree.FilePath, StringComparer.Ordinal).ThenBy(item => node(item).SpanStart);

    private static bool IsAlwaysRunByParent(SyntaxNode node) => node.Parent switch
    {
        BinaryExpressionSyntax binary => binary.Left == node || binary.Kind() is not (SyntaxKind.LogicalAndExpression or SyntaxKind.LogicalOrExpression or SyntaxKind.CoalesceExpression),
        ConditionalExpressionSyntax conditional => conditional.Condition == node,
        IfStatementSyntax or WhileStatementSyntax or SwitchStatementSyntax or CommonForEachStatementSyntax => node is ExpressionSyntax,
        ForStatementSyntax loop => node == loop.Condition || node == loop.Declaration,
        BlockSyntax block => !block.Statements.TakeWhile(statement => statement != node).SelectMany(statement => statement.DescendantNodesAndSelf())
            .Any(earlier => earlier is ReturnStatementSyntax or ThrowStatementSyntax or BreakStatementSyntax or ContinueStatementSyntax or GotoStatementSyntax),
        ConditionalAccessExpressionSyntax or SwitchExpressionArmSyntax or AnonymousFunctionExpressionSyntax or TryStatementSyntax or DoStatementSyntax => false,
        _ => node is not LocalFunctionStatementSyntax,
    };
}
