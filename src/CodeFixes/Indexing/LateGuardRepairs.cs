using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Moves a guard in front of the access that it was written for.</summary>
internal sealed class LateGuardRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    public IEnumerable<Repair> Propose() => suspects.Finding.Calls.Length > 0 ? [] : Operands().Concat(Statements());

    /// <summary><c>a[i] == 0 &amp;&amp; i &lt; n</c>.</summary>
    private IEnumerable<Repair> Operands()
    {
        foreach (var chain in suspects.Access.Ancestors().TakeWhile(node => node is ExpressionSyntax or ArgumentSyntax or BaseArgumentListSyntax).OfType<BinaryExpressionSyntax>())
        {
            if (chain.OperatorToken.Text is not ("&&" or "||") || !chain.Left.Span.Contains(suspects.Access.Span) || !IsBoundsTest(chain.Right))
                continue;
            var user = chain.Left;
            while (user is BinaryExpressionSyntax inner && inner.IsKind(chain.Kind()))
                user = inner.Left.Span.Contains(suspects.Access.Span) ? inner.Left : inner.Right;

            // Calls such as 'char.IsDigit(s[i])' pass; any other might have an effect that the guard would now skip.
            var isHarmless = chain.Left.DescendantNodesAndSelf().Where(node => node.SpanStart >= user.SpanStart && Terms.HasEffect(node))
                .All(node => node is InvocationExpressionSyntax && _scene.SymbolOf(node)?.ContainingType.SpecialType is SpecialType.System_Char or SpecialType.System_String);
            var gap = _scene.Text.ToString(TextSpan.FromBounds(chain.Left.Span.End, chain.Right.SpanStart));
            TextChange[] changes = [Edits.Insert(user.SpanStart, chain.Right + gap), new(TextSpan.FromBounds(chain.Left.Span.End, chain.Span.End), "")];
            yield return new Repair($"Test {Quotes.Of(chain.Right)} first", isHarmless ? Unattended.IfAlone : Unattended.Never, changes);
        }
    }

    /// <summary><c>var x = a[i]; if (i &gt;= n) return;</c>.</summary>
    private IEnumerable<Repair> Statements()
    {
        if (suspects.Finding is not { Proof: Checks.Proof.LateGuard, Reasons: [{ Site.Syntax: SyntaxNode test }, ..] } || !_scene.Holds(test)
            || test.FirstAncestorOrSelf<StatementSyntax>() is not IfStatementSyntax { Else: null } guard || !Gate.Exits(guard.Statement)
            || Paths.Predecessors(guard).FirstOrDefault(statement => statement.Span.Contains(suspects.Access.Span)) is not { } user
            || _scene.VariablesOf(guard.Condition).Any(variable => Paths.Predecessors(guard).TakeWhile(statement => statement.SpanStart >= user.SpanStart).Any(statement => _scene.WritesOf(variable, statement).Any())))
        {
            yield break;
        }

        var passed = Paths.Predecessors(guard).TakeWhile(statement => statement.SpanStart >= user.SpanStart).ToList();
        var isOwnLine = Lines.StartsLine(_scene.Text, user) && Lines.StartsLine(_scene.Text, guard) && guard.GetTrailingTrivia().Any(SyntaxKind.EndOfLineTrivia);
        var (from, to) = isOwnLine ? (WithComments(guard), WithComments(user).Start) : (TextSpan.FromBounds(passed[0].Span.End, guard.Span.End), user.SpanStart);
        if (passed.Append(guard).Any(statement => statement.ContainsDirectives))
            yield break;
        var isHarmless = passed.TrueForAll(statement => statement is LocalDeclarationStatementSyntax && statement.IsPure())
            || (guard.Condition == test && passed is [ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax assignment }] && assignment.Right == suspects.Access && assignment.Left.IsPure());
        yield return new Repair($"Test {Quotes.Of(guard.Condition)} first", isHarmless ? Unattended.IfAlone : Unattended.Never,
            Edits.Insert(to, isOwnLine ? _scene.Text.ToString(from) : guard + " "), new(from, ""));
    }

    private bool IsBoundsTest(ExpressionSyntax test) => test.IsPure() && !test.DescendantNodes().Any(node => node is ElementAccessExpressionSyntax or PrefixUnaryExpressionSyntax { OperatorToken.Text: "*" })
        && test.Bare() is BinaryExpressionSyntax && _scene.VariablesOf(test).Intersect(_scene.VariablesOf(suspects.Access), SymbolEqualityComparer.Default).Any();

    /// <summary>The lines of a statement and of the comments above it, without the blank lines above those.</summary>
    private TextSpan WithComments(StatementSyntax statement)
    {
        var first = statement.GetLeadingTrivia().FirstOrDefault(trivia => trivia.Kind() is not (SyntaxKind.WhitespaceTrivia or SyntaxKind.EndOfLineTrivia));
        return TextSpan.FromBounds(_scene.Text.Lines.GetLineFromPosition(first.RawKind != 0 ? first.SpanStart : statement.SpanStart).Start, statement.FullSpan.End);
    }
}
