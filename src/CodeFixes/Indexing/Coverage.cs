using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Decides whether a loop can lose the pass on which it fails without losing any work.</summary>
internal sealed class Coverage(Suspects suspects, Counter counter)
{
    private readonly Scene _scene = suspects.Scene;
    private readonly List<(ElementAccessExpressionSyntax Element, long? Offset)> _elements = counter.Elements(suspects.Scene);

    /// <summary>Whether a loop for the rest follows, which takes up the same counter.</summary>
    public bool HasTailLoop => counter.LaterUses(_scene).FirstOrDefault() is { } use && use.FirstAncestorOrSelf<StatementSyntax>() is { } tail
        && tail is WhileStatementSyntax or ForStatementSyntax { Declaration: null, Initializers.Count: 0 } && Paths.Predecessors(tail).Contains(counter.Loop) && Paths.Leads(counter.Loop, tail);

    /// <summary>
    /// Whether the loop does nothing but relate each element to the next, so that it has one pass less than there are elements.
    /// Points and parallel arrays are left out: a polygon needs its last pass, with the index wrapped round.
    /// </summary>
    public bool IsPairwise => counter.IsByOne && IsTestedOnlyByTheLoop
        && _elements.TrueForAll(use => use.Offset is not null && use.Element.Expression.IsSameAs(suspects.Subject))
        && _elements.Select(use => use.Offset).Distinct().OrderBy(offset => offset).ToList() is [0, 1] or [-1, 0]
        && _scene.TypeOf(suspects.Access)?.SpecialType is >= SpecialType.System_Boolean and <= SpecialType.System_String
        && Paths.Leads(counter.Loop, suspects.Access) && EveryStatementNeedsTheAccess() && !counter.Body.DescendantNodes().OfType<ElseClauseSyntax>().Any()
        && (_elements.TrueForAll(use => MeetsItsNeighbour(use.Element)) || _elements.Where(use => Uses.IsWritten(use.Element)).Select(use => use.Offset).Distinct().Count() == 2);

    /// <summary>Whether the loop has already met every element when it comes to the pass that fails.</summary>
    public bool IsCompleteBefore(Gate gate, ExpressionSyntax limit) =>
        IsTestedOnlyByTheLoop && AlwaysFails(gate) && StartsAtTheEdge() && !HasLongerBuffer(limit) && !CopiesTerminator(limit)
        && !(_scene.Measured(limit) is null && suspects.Gates.Exists(other => other is { IsBlamed: true, Loop: null } && _scene.VariablesOf(other.Test).Intersect(_scene.VariablesOf(limit), SymbolEqualityComparer.Default).Any()));

    // 'if (i == n || ...)' means the extra pass, and a later 'if (i > n)' relies on where the loop stops.
    private bool IsTestedOnlyByTheLoop => !_scene.UsesOf(counter.Variable, counter.Body).Concat(counter.LaterUses(_scene)).Any(use =>
        use.Ancestors().FirstOrDefault(node => node is not (ParenthesizedExpressionSyntax or CastExpressionSyntax or BinaryExpressionSyntax { OperatorToken.Text: "+" or "-" })) is var test
        && test is BinaryExpressionSyntax { OperatorToken.Text: "<" or "<=" or ">" or ">=" or "==" or "!=" } or IsPatternExpressionSyntax
        && !(use.SpanStart < counter.Loop.Span.End && counter.Direction > 0 && test is BinaryExpressionSyntax edge && _scene.ConstantOf(edge.Right) == 0)
        && !test.Ancestors().OfType<ForStatementSyntax>().Any(inner => inner != counter.Loop && inner.Condition == test && inner.SpanStart < counter.Loop.Span.End));

    private bool AlwaysFails(Gate gate) => Paths.Keeps(_scene, gate.Test, suspects.Access) && suspects.Index?.DescendantNodesAndSelf().Any(node => node is ConditionalExpressionSyntax or InvocationExpressionSyntax) != true
        && (Paths.Leads(gate.Owner, suspects.Access) || (_elements.Count > 0 && _scene.UsesOf(counter.Variable, counter.Body).Count() == _elements.Count(use => use.Offset == 0 && use.Element.Expression.IsSameAs(suspects.Subject))
            && counter.Body.DescendantNodes().OfType<ExpressionStatementSyntax>().All(statement => statement.Span.Contains(suspects.Access.Span))));

    // 'for (i = 1; i <= n; i++) a[i]' misses a[0] as well: its index is wrong, not its bound.
    private bool StartsAtTheEdge()
    {
        var own = _elements.Where(use => use.Element.Expression.IsSameAs(suspects.Subject)).Select(use => use.Offset ?? 0).DefaultIfEmpty(0).ToList();
        var (least, most) = (own.Min(), own.Max());
        if (_elements.Exists(use => use.Offset is { } offset && (counter.Direction > 0 ? offset < most : offset > least) && !use.Element.Expression.IsSameAs(suspects.Subject)))
            return false;
        if (counter.Start is null)
            return true;
        if (counter.Direction < 0)
            return _scene.Split(counter.Start).Offset + most >= -1 && (least == most || IsPairwise);
        var isFirstDone = suspects.Siblings(Terms.FunctionOf(counter.Loop)).Any(element => element.SpanStart < counter.Loop.SpanStart && _scene.ConstantOf(element.ArgumentList.Arguments[0].Expression) == 0);
        var first = _scene.ConstantOf(counter.Start) + least ?? 0;
        return (first <= 0 || (first == 1 && isFirstDone)) && (most <= 0 || IsPairwise);
    }

    // A table of n + 1 entries wants the last pass. So does one that is allocated too short and then read at n.
    private bool HasLongerBuffer(ExpressionSyntax limit)
    {
        var sizes = _elements.Where(use => !(use.Element.Expression.IsSameAs(suspects.Subject) && suspects.IsOwnLength(limit))).Select(use => _scene.Resolve(use.Element.Expression))
            .SelectMany(allocation => allocation.ChildNodes().OfType<ArrayTypeSyntax>()).SelectMany(type => type.RankSpecifiers[0].Sizes).ToList();
        return sizes.Exists(size => _scene.Split(_scene.Resolve(size)) is (not null, > 0))
            || (!suspects.IsOwnLength(limit) && _scene.Measured(limit) is not null && _elements.Exists(use => !use.Element.Expression.IsSameAs(_scene.Measured(limit)) && Uses.IsWritten(use.Element) && use.Element != suspects.Access))
            || (_scene.Measured(limit) is null && suspects.Finding.Region?.Allocation is not null && (_scene.ConstantOf(counter.Start) > 0 || IsTabulated(limit)))
            || (counter.Direction > 0 && Terms.FunctionOf(counter.Loop).DescendantNodes().OfType<ElementAccessExpressionSyntax>()
                .Any(element => !element.Expression.IsSameAs(_scene.Measured(limit)) && element.ArgumentList.Arguments.Any(index => index.Expression.IsSameAs(limit))));
    }

    // 'table[i] = f(i)' for 'i <= max' may well want f(max).
    private bool IsTabulated(ExpressionSyntax limit) => _scene.ConstantOf(limit) is null && _scene.TypeOf(limit).IsInteger()
        && suspects.Access.Parent is AssignmentExpressionSyntax store && _scene.UsesOf(counter.Variable, store.Right).Any();

    // In 'if (a[i] != a[i - 1]) Add(a[i])' an element is also used by itself, and the one at the edge would be lost.
    private bool MeetsItsNeighbour(ElementAccessExpressionSyntax element) => element.AncestorsAndSelf().TakeWhile(node => node is not StatementSyntax && !Paths.IsConditional(node))
        .Any(node => _elements.Where(use => node.Span.Contains(use.Element.Span)).Select(use => use.Offset).Distinct().Count() == 2);

    // A copy of text that runs to 'i <= text.Length' means to take the terminator along.
    private bool CopiesTerminator(ExpressionSyntax limit) => !suspects.IsChecked && _scene.Measured(limit) is { } text && _elements.Exists(use => Uses.IsWritten(use.Element))
        && (_scene.TypeOf(text)?.SpecialType == SpecialType.System_String || _scene.ElementOf(text)?.SpecialType == SpecialType.System_Char) && _elements.Count > 1;

    private bool EveryStatementNeedsTheAccess()
    {
        List<ISymbol?> carriers = [];
        foreach (var statement in (counter.Body as BlockSyntax)?.Statements ?? new(counter.Body))
        {
            var needs = statement.Span.Contains(suspects.Access.Span) || carriers.Exists(carrier => _scene.UsesOf(carrier, statement).Any());
            if (statement is LocalDeclarationStatementSyntax declaration && (needs || statement.IsPure()))
                carriers.AddRange(needs ? declaration.Declaration.Variables.Select(variable => _scene.Model.GetDeclaredSymbol(variable, _scene.Cancellation)) : []);
            else if (!needs && !_scene.WritesOf(counter.Variable, statement).Any(move => move.Parent == statement))
                return false;
        }

        return true;
    }
}
