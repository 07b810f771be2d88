using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>
/// Tells whether passing one place means reaching another. That is what makes a repair safe:
/// a value that a tighter test now keeps out would have ended in the fault anyway.
/// </summary>
internal static class Paths
{
    /// <summary>The statements before this one in its block, nearest first.</summary>
    public static IEnumerable<StatementSyntax> Predecessors(SyntaxNode node) => Neighbours(node).TakeWhile(statement => statement.SpanStart < node.SpanStart).Reverse();

    public static StatementSyntax? Successor(SyntaxNode node) => Neighbours(node is StatementSyntax { Parent: GlobalStatementSyntax global } ? global : node).FirstOrDefault(statement => statement.SpanStart >= node.Span.End);

    /// <summary>Whether an access always runs once control is inside <paramref name="origin"/>'s branch, or past it. Nested <c>for</c> loops are taken to run.</summary>
    public static bool Leads(SyntaxNode? origin, SyntaxNode access)
    {
        for (var node = access; origin is not null && node.Parent is { } parent; node = parent)
        {
            var earlier = Predecessors(node).TakeWhile(statement => statement.SpanStart > origin.SpanStart).ToList();
            if (earlier.Exists(CanLeave))
                return false;
            if (parent == origin || (parent.Span.Contains(origin.Span) && Neighbours(node).Any()))
                return true;
            if (IsConditional(node) && parent is not ForStatementSyntax)
                return false;
        }

        return false;
    }

    /// <summary>Whether a node can be skipped, repeated or put off when its parent runs.</summary>
    public static bool IsConditional(SyntaxNode node) => node.Parent switch
    {
        BinaryExpressionSyntax { OperatorToken.Text: "&&" or "||" or "??" } chain => chain.Right == node,
        AssignmentExpressionSyntax { OperatorToken.Text: "??=" } assignment => assignment.Right == node,
        ConditionalExpressionSyntax choice => choice.Condition != node,
        ConditionalAccessExpressionSyntax access => access.WhenNotNull == node,
        IfStatementSyntax branch => branch.Condition != node,
        WhileStatementSyntax loop => loop.Condition != node,
        ForStatementSyntax loop => loop.Statement == node || loop.Incrementors.Contains(node),
        CommonForEachStatementSyntax loop => loop.Statement == node,
        SwitchSectionSyntax or SwitchExpressionArmSyntax or CatchClauseSyntax or TryStatementSyntax or AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax or QueryExpressionSyntax => true,
        _ => false,
    };

    /// <summary>Whether the variables of a test still have their values at the access.</summary>
    public static bool Keeps(Scene scene, SyntaxNode test, SyntaxNode access)
    {
        var start = test.Parent?.FirstAncestorOrSelf<StatementSyntax>() is ForStatementSyntax loop && loop.Statement.Span.Contains(access.Span) ? loop.Statement.SpanStart : test.Span.End;
        return start > access.SpanStart || !scene.VariablesOf(test).SelectMany(variable => scene.WritesOf(variable, Terms.FunctionOf(access)))
            .Any(write => TextSpan.FromBounds(start, access.SpanStart).Contains(write.Span));
    }

    private static bool CanLeave(StatementSyntax statement) => statement.DescendantNodesAndSelf(node => node is not (AnonymousFunctionExpressionSyntax or LocalFunctionStatementSyntax))
        .Any(node => node is ReturnStatementSyntax or BreakStatementSyntax or ContinueStatementSyntax or GotoStatementSyntax or YieldStatementSyntax);

    private static IEnumerable<StatementSyntax> Neighbours(SyntaxNode node) => node.Parent switch
    {
        BlockSyntax block => block.Statements,
        SwitchSectionSyntax section => section.Statements,
        CompilationUnitSyntax file => file.Members.OfType<GlobalStatementSyntax>().Select(global => global.Statement),
        _ => [],
    };
}
