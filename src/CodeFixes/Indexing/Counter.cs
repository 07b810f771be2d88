using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>A variable that a loop moves in one direction.</summary>
/// <param name="Variable">The variable.</param>
/// <param name="Loop">The loop.</param>
/// <param name="Direction">1 or -1.</param>
/// <param name="Step">What <c>+=</c> or <c>-=</c> moves it by, if that is its only move.</param>
/// <param name="IsByOne">Whether its only move is by one.</param>
/// <param name="Start">Its value on entry, where the code shows it.</param>
internal sealed record Counter(ISymbol Variable, StatementSyntax Loop, int Direction, ExpressionSyntax? Step, bool IsByOne, ExpressionSyntax? Start)
{
    public StatementSyntax Body => (Loop as ForStatementSyntax)?.Statement ?? (Loop as WhileStatementSyntax)?.Statement ?? ((DoStatementSyntax)Loop).Statement;

    /// <summary>The counters of a loop that a piece of code reads.</summary>
    public static List<Counter> In(Scene scene, SyntaxNode code, StatementSyntax? loop) =>
        loop is null ? [] : [.. scene.VariablesOf(code).Distinct(SymbolEqualityComparer.Default).Select(variable => Of(scene, variable, loop)).OfType<Counter>()];

    /// <summary>Whether an expression is the counter itself, perhaps with its <c>++</c> or <c>--</c>.</summary>
    public bool Is(Scene scene, ExpressionSyntax? expression) => SymbolEqualityComparer.Default.Equals(Variable, scene.SymbolOf(expression?.Bare() switch
    {
        PostfixUnaryExpressionSyntax step => step.Operand,
        PrefixUnaryExpressionSyntax step when Terms.StepOf(step) != 0 => step.Operand,
        var plain => plain,
    }));

    /// <summary>The element accesses in the loop that the counter indexes, each with its constant distance from the counter if it has one.</summary>
    public List<(ElementAccessExpressionSyntax Element, long? Offset)> Elements(Scene scene) =>
    [
        .. from use in scene.UsesOf(Variable, Loop)
           let argument = use.Ancestors().OfType<ArgumentSyntax>().FirstOrDefault(argument => argument.Parent!.Parent is ElementAccessExpressionSyntax)
           where argument is not null
           let split = scene.Split(argument.Expression)
           select ((ElementAccessExpressionSyntax)argument.Parent!.Parent!, Is(scene, split.Term) ? split.Offset : (long?)null),
    ];

    /// <summary>The reads of the variable after the loop.</summary>
    public IEnumerable<IdentifierNameSyntax> LaterUses(Scene scene) => scene.UsesOf(Variable, Terms.FunctionOf(Loop)).Where(use => use.SpanStart >= Loop.Span.End);

    private static Counter? Of(Scene scene, ISymbol variable, StatementSyntax loop)
    {
        var initializers = (loop as ForStatementSyntax)?.Initializers ?? default;
        var writes = scene.WritesOf(variable, Terms.FunctionOf(loop)).ToList();
        var moves = writes.FindAll(write => loop.Span.Contains(write.Span) && !initializers.Contains(write));
        if (moves.Select(move => DirectionOf(scene, move)).Distinct().ToList() is not [not 0 and var direction])
            return null;

        var step = moves is [AssignmentExpressionSyntax { OperatorToken.Text: "+=" or "-=" } stride] ? stride.Right : null;
        var start = writes.LastOrDefault(write => initializers.Contains(write) || write.SpanStart < loop.SpanStart) switch
        {
            null => scene.InitializerOf(variable),
            AssignmentExpressionSyntax { OperatorToken.Text: "=" } reset when reset.Parent == loop || reset.Parent == Paths.Predecessors(loop).FirstOrDefault() => reset.Right,
            _ => null,
        };
        return new Counter(variable, loop, direction, step, moves is [var move] && (Terms.StepOf(move) != 0 || scene.ConstantOf(step) == 1), start);
    }

    // 'high = middle - 1' counts as a move down.
    private static int DirectionOf(Scene scene, SyntaxNode move) => move switch
    {
        AssignmentExpressionSyntax { OperatorToken.Text: "+=" } => 1,
        AssignmentExpressionSyntax { OperatorToken.Text: "-=" } => -1,
        AssignmentExpressionSyntax { OperatorToken.Text: "=" } assignment => scene.Split(assignment.Right) is (not null, var offset) ? Math.Sign(offset) : 0,
        _ => Terms.StepOf(move),
    };
}
