using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Mends code that takes a list's capacity for its count, or a count that it had once for the one that it has.</summary>
internal sealed class ListRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    public IEnumerable<Repair> Propose() => suspects is { IsPastEnd: true, Access: ElementAccessExpressionSyntax access, Index: { } index }
        && _scene.LengthOf(access.Expression)?.EndsWith("Count", StringComparison.Ordinal) == true ? Appends(access, index).Concat(Backwards(index)) : [];

    private static AssignmentExpressionSyntax? StoreTo(ElementAccessExpressionSyntax element) =>
        element.Parent is AssignmentExpressionSyntax { OperatorToken.Text: "=", Parent: ExpressionStatementSyntax } store && store.Left == element ? store : null;

    private IEnumerable<Repair> Appends(ElementAccessExpressionSyntax access, ExpressionSyntax index)
    {
        if (StoreTo(access) is not { } store || !index.IsPure() || !(suspects.IsOwnLength(index) || suspects.Finding is { IsExact: true, Example.Limit: 0 }))
            yield break;

        // 'list[0] = x; list[1] = y;' is one fault.
        List<AssignmentExpressionSyntax> stores = [store];
        while (_scene.ConstantOf(index) == 0 && Paths.Successor(stores[^1].Parent!) is ExpressionStatementSyntax { Expression: AssignmentExpressionSyntax { Left: ElementAccessExpressionSyntax next } }
            && next.Expression.IsSameAs(access.Expression) && _scene.ConstantOf(next.ArgumentList.Arguments[0].Expression) == stores.Count && StoreTo(next) is { } following)
        {
            stores.Add(following);
        }

        var isEvident = suspects.IsOwnLength(index) ? index.Bare() is not IdentifierNameSyntax : FillsInOrder(store, index);
        yield return new Repair($"Call '{access.Expression}.Add'", isEvident ? Unattended.IfAlone : Unattended.Never, [.. stores.SelectMany(IEnumerable<TextChange> (each) =>
            [new(TextSpan.FromBounds(((ElementAccessExpressionSyntax)each.Left).Expression.Span.End, each.Right.SpanStart), ".Add("), Edits.Insert(each.Right.Span.End, ")")])]);
    }

    /// <summary>Whether the stores meet a new list at 0, 1, 2 and so on, once each.</summary>
    private bool FillsInOrder(AssignmentExpressionSyntax store, ExpressionSyntax index)
    {
        var creation = _scene.InitializerOf(_scene.SymbolOf(suspects.Subject))?.FirstAncestorOrSelf<StatementSyntax>();
        if (_scene.ConstantOf(index) == 0)
            return Paths.Predecessors(store.Parent!).Contains(creation);
        return Counter.In(_scene, index, suspects.Gates.Find(gate => gate.Loop is not null)?.Loop) is [{ IsByOne: true, Direction: > 0 } counter] && counter.Is(_scene, index)
            && _scene.ConstantOf(counter.Start) == 0 && Paths.Predecessors(counter.Loop).Contains(creation) && Paths.Leads(counter.Loop, store)
            && (store.Parent == counter.Body || store.Parent!.Parent == counter.Body) && !_scene.UsesOf(_scene.SymbolOf(suspects.Subject), counter.Body).Any(use => use.Parent is MemberAccessExpressionSyntax);
    }

    /// <summary>From the end, a removal moves only elements that the loop has seen. The order changes, so this is a choice.</summary>
    private IEnumerable<Repair> Backwards(ExpressionSyntax index)
    {
        var gate = suspects.Gates.Find(gate => gate.Loop is ForStatementSyntax);
        if (gate?.Loop is not ForStatementSyntax { Incrementors: [var step] } loop || loop.Condition != gate.Test || gate.Order is not var (_, limit, isInclusive)
            || Counter.In(_scene, index, loop) is not [{ IsByOne: true, Direction: > 0, Start: { } start } counter] || !loop.Span.Contains(start.Span)
            || !loop.Statement.DescendantNodes().OfType<InvocationExpressionSyntax>().Any(call => Uses.NameOf(call) == "RemoveAt" && call.ArgumentList.Arguments is [var removed] && counter.Is(_scene, removed.Expression)))
        {
            yield break;
        }

        yield return new Repair("Run the loop backwards", Unattended.Never,
            Edits.Replace(start, Rewrites.Plus(Rewrites.Addend(limit), isInclusive ? 0 : -1)), Edits.Replace(gate.Test, $"{index} >= {start}"), Edits.Replace(step, $"{index}--"));
    }
}
