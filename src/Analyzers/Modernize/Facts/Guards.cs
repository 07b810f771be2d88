using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Facts;

/// <summary>What has happened on every way to a node, as far as the nesting of statements shows.</summary>
internal static class Guards
{
    /// <summary>The tests that were passed, taken apart at <c>!</c>, <c>&amp;&amp;</c> and <c>||</c>, with their outcomes.</summary>
    public static IEnumerable<(ExpressionSyntax Test, bool Outcome)> Before(SyntaxNode node) => Ancestry(node).SelectMany(child => child.Parent switch
    {
        IfStatementSyntax branch when child != branch.Condition => Split(branch.Condition, child == branch.Statement),
        WhileStatementSyntax loop when child == loop.Statement => Split(loop.Condition, true),
        ForStatementSyntax { Condition: { } condition } loop when child == loop.Statement => Split(condition, true),
        ConditionalExpressionSyntax choice when child != choice.Condition => Split(choice.Condition, child == choice.WhenTrue),
        BinaryExpressionSyntax both when child == both.Right && both.Kind() is SyntaxKind.LogicalAndExpression or SyntaxKind.LogicalOrExpression =>
            Split(both.Left, both.IsKind(SyntaxKind.LogicalAndExpression)),
        _ => Earlier(child).OfType<IfStatementSyntax>().Where(exit => Leaves(exit.Statement)).SelectMany(exit => Split(exit.Condition, false)),
    });

    /// <summary>Whether <paramref name="earlier"/> has always been evaluated when <paramref name="node"/> is.</summary>
    public static bool Dominates(SyntaxNode earlier, SyntaxNode node) =>
        Before(node).Any(guard => earlier.IsAlwaysRunBy(guard.Test)) || Ancestry(node).SelectMany(Earlier).Any(earlier.IsAlwaysRunBy);

    /// <summary>Whether an array or a string has been created, tested or used, and so cannot be null.</summary>
    public static bool IsNotNull(this Codebase codebase, ExpressionSyntax reference, SyntaxNode at)
    {
        if (codebase.Type(reference) is { IsValueType: true } || IsCreation(codebase, reference))
            return true;
        var body = codebase.BodyOf(at);
        if (codebase.Symbol(reference) is not { } symbol || reference.Bare() is not IdentifierNameSyntax || !body.IsTracked(symbol))
            return false;
        if (symbol is ILocalSymbol && !body.Writes(symbol).Any() && symbol.Declaration() is VariableDeclaratorSyntax { Initializer.Value: var initial } && IsCreation(codebase, initial))
            return true;
        var guards = Before(at).ToList();
        return body.References(symbol).Exists(use => use.SpanStart < at.SpanStart && body.IsUnchanged(symbol, use, at) && use.Parent switch
        {
            MemberAccessExpressionSyntax { Name.Identifier.Text: "Length" } or ElementAccessExpressionSyntax => Dominates(use, at),
            BinaryExpressionSyntax test when test.Right.IsNull() => guards.Contains((test, test.IsKind(SyntaxKind.NotEqualsExpression))),
            IsPatternExpressionSyntax { Pattern: ConstantPatternSyntax constant } test => constant.Expression.IsNull() && guards.Contains((test, false)),
            ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax call } when codebase.Symbol(call) is { } method && method.IsInSystem() =>
                method.Name is "IsNullOrEmpty" or "IsNullOrWhiteSpace" ? guards.Contains((call, false)) : method.Name == "ThrowIfNull" && Dominates(call, at),
            _ => false,
        });
    }

    private static bool IsCreation(Codebase codebase, ExpressionSyntax expression) =>
        expression.Bare() is ArrayCreationExpressionSyntax or ImplicitArrayCreationExpressionSyntax or InitializerExpressionSyntax
        || codebase.Model(expression).GetConstantValue(expression).Value is string;

    private static IEnumerable<SyntaxNode> Ancestry(SyntaxNode node)
    {
        var function = node.Function();
        return node.AncestorsAndSelf().TakeWhile(ancestor => ancestor != function);
    }

    // A jump to a label skips whatever stands before it.
    private static IEnumerable<StatementSyntax> Earlier(SyntaxNode statement)
    {
        var siblings = (statement.Parent as BlockSyntax)?.Statements ?? (statement.Parent as SwitchSectionSyntax)?.Statements ?? default;
        for (var i = statement is StatementSyntax own ? siblings.IndexOf(own) : 0; i > 0 && siblings[i] is not LabeledStatementSyntax; i--)
            yield return siblings[i - 1];
    }

    private static bool Leaves(StatementSyntax? statement) => statement is BlockSyntax block
        ? Leaves(block.Statements.LastOrDefault())
        : statement is ReturnStatementSyntax or ThrowStatementSyntax or BreakStatementSyntax or ContinueStatementSyntax or GotoStatementSyntax;

    private static IEnumerable<(ExpressionSyntax, bool)> Split(ExpressionSyntax test, bool outcome) => test.Bare() switch
    {
        PrefixUnaryExpressionSyntax not when not.IsKind(SyntaxKind.LogicalNotExpression) => Split(not.Operand, !outcome),
        BinaryExpressionSyntax both when both.IsKind(outcome ? SyntaxKind.LogicalAndExpression : SyntaxKind.LogicalOrExpression) =>
            Split(both.Left, outcome).Concat(Split(both.Right, outcome)),
        var other => [(other, outcome)],
    };
}
