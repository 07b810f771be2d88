using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>A test that the code passes on its way to an access.</summary>
/// <param name="Test">A comparison, a pattern, or a <c>ThrowIf</c> call.</param>
/// <param name="Holds">The outcome that leads on to the access.</param>
/// <param name="Owner">The statement or operator that branches on it. Null if it is not plainly on the way, as in a helper.</param>
internal sealed record Gate(SyntaxNode Test, bool Holds, SyntaxNode? Owner)
{
    private const int MaxDepth = 16;

    /// <summary>Whether the engine names it as a reason for the fault.</summary>
    public bool IsBlamed { get; private init; }

    /// <summary>The loop whose passes it limits.</summary>
    public StatementSyntax? Loop => Holds && Test.FirstAncestorOrSelf<StatementSyntax>() is (ForStatementSyntax or WhileStatementSyntax or DoStatementSyntax) and var loop
        && Owner is not null && loop.Span.Contains(Owner.Span) ? loop : null;

    /// <summary>The comparison as it stands at the access: <c>Low &lt; High</c>, or <c>Low &lt;= High</c>.</summary>
    public (ExpressionSyntax Low, ExpressionSyntax High, bool IsInclusive)? Order => Test switch
    {
        BinaryExpressionSyntax { OperatorToken.Text: ("<" or "<=" or ">" or ">=") and var text } test =>
            (text[0] == '<') == Holds ? (test.Left, test.Right, text.Length == 2 == Holds) : (test.Right, test.Left, text.Length == 2 == Holds),
        InvocationExpressionSyntax { ArgumentList.Arguments: [var value, var limit] } call => Uses.NameOf(call) switch
        {
            "ThrowIfGreaterThan" => (value.Expression, limit.Expression, true),
            "ThrowIfLessThan" => (limit.Expression, value.Expression, true),
            _ => null,
        },
        _ => null,
    };

    /// <summary>The edit that makes an inclusive test exclude its boundary.</summary>
    public TextChange? Exclusion => Test switch
    {
        InvocationExpressionSyntax call when Order is not null => Edits.Insert(call.Expression.Span.End, "OrEqual"),
        BinaryExpressionSyntax test when Order is (_, _, true) => Toggled(test.OperatorToken),
        RelationalPatternSyntax { OperatorToken: { Text: "<" or "<=" or ">" or ">=" } token } when token.Text.Length == 2 == Holds => Toggled(token),
        _ => null,
    };

    /// <summary>The tests on the way to a node, innermost first, and then the others that the engine blames.</summary>
    public static IEnumerable<Gate> Before(Scene scene, SyntaxNode access)
    {
        var blamed = scene.Finding.Reasons.Where(reason => reason.Kind is Checks.ReasonKind.Guard or Checks.ReasonKind.LoopCondition && scene.Holds(reason.Site?.Syntax as SyntaxNode))
            .Select(reason => new Gate((SyntaxNode)reason.Site!.Syntax, reason.IsTrue, null) { IsBlamed = true }).ToList();
        var passed = access.AncestorsAndSelf().TakeWhile(node => node is not (MemberDeclarationSyntax and not GlobalStatementSyntax or LocalFunctionStatementSyntax or AnonymousFunctionExpressionSyntax))
            .SelectMany(Above).SelectMany(gate => gate.Atoms(scene, 0)).Select(gate => gate with { IsBlamed = blamed.Exists(other => other.Test == gate.Test) }).ToList();
        return passed.Concat(blamed.Where(gate => Terms.FunctionOf(gate.Test) == Terms.FunctionOf(access) && !passed.Exists(other => other.Test == gate.Test)));
    }

    /// <summary>Whether a statement never lets control go on to the next.</summary>
    public static bool Exits(StatementSyntax? statement) =>
        statement is ReturnStatementSyntax or BreakStatementSyntax or ContinueStatementSyntax or GotoStatementSyntax or YieldStatementSyntax { Expression: null }
        || Throws(statement) || (statement is BlockSyntax block && Exits(block.Statements.LastOrDefault()));

    public static bool Throws(StatementSyntax? statement) => statement switch
    {
        BlockSyntax block => Throws(block.Statements.LastOrDefault()),
        ExpressionStatementSyntax { Expression: InvocationExpressionSyntax call } => Uses.NameOf(call) is var name && name.StartsWith("Throw", StringComparison.Ordinal) && !name.StartsWith("ThrowIf", StringComparison.Ordinal),
        _ => statement is ThrowStatementSyntax,
    };

    private static TextChange Toggled(SyntaxToken comparison) => Edits.Replace(comparison, comparison.Text.Length == 2 ? comparison.Text.Substring(0, 1) : comparison.Text + "=");

    private static IEnumerable<Gate> Above(SyntaxNode node) => node.Parent switch
    {
        BinaryExpressionSyntax { OperatorToken.Text: "&&" or "||" } chain when chain.Right == node => [new(chain.Left, chain.IsKind(SyntaxKind.LogicalAndExpression), chain)],
        ConditionalExpressionSyntax choice when choice.Condition != node => [new(choice.Condition, choice.WhenTrue == node, choice)],
        IfStatementSyntax branch when branch.Condition != node => [new(branch.Condition, branch.Statement == node, branch)],
        ForStatementSyntax { Condition: { } condition } loop when loop.Statement == node => [new(condition, true, loop)],
        WhileStatementSyntax loop when loop.Statement == node => [new(loop.Condition, true, loop)],
        DoStatementSyntax loop when loop.Statement == node => [new(loop.Condition, true, loop)],
        _ => Paths.Predecessors(node).Select(statement => statement switch
        {
            IfStatementSyntax { Else: null } guard when Exits(guard.Statement) => new Gate(guard.Condition, false, guard),
            ExpressionStatementSyntax { Expression: InvocationExpressionSyntax call } when Uses.NameOf(call).StartsWith("ThrowIf", StringComparison.Ordinal) => new Gate(call, false, statement),
            _ => null,
        }).OfType<Gate>(),
    };

    private IEnumerable<Gate> Atoms(Scene scene, int depth) => depth > MaxDepth ? [] : Test switch
    {
        ParenthesizedExpressionSyntax inner => (this with { Test = inner.Expression }).Atoms(scene, depth + 1),
        PrefixUnaryExpressionSyntax { OperatorToken.Text: "!" } not => (this with { Test = not.Operand, Holds = !Holds }).Atoms(scene, depth + 1),
        BinaryExpressionSyntax both when both.OperatorToken.Text == (Holds ? "&&" : "||") =>
            (this with { Test = both.Right }).Atoms(scene, depth + 1).Concat((this with { Test = both.Left }).Atoms(scene, depth + 1)),
        IdentifierNameSyntax flag when scene.Resolve(flag) is var test && test != flag => new Gate(test, Holds, null).Atoms(scene, depth + 1),
        _ => [this],
    };
}
