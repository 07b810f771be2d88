using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Corrects an index or an offset that is off by one or names the wrong element.</summary>
internal sealed class IndexRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    public IEnumerable<Repair> Propose() => suspects.Index is not { } index || suspects.Finding.Fault == Fault.Range ? []
        : index.IsKind(SyntaxKind.IndexExpression) ? FromEnd(((PrefixUnaryExpressionSyntax)index).Operand)
        : _scene.Split(index) is (null, var constant) ? Constants(index, constant)
        : Swapped().Concat(InnerCounter(index)).Concat(OneLess(index));

    private IEnumerable<Repair> FromEnd(ExpressionSyntax distance)
    {
        if (!suspects.IsPastEnd)
            yield break;
        var isAppend = Uses.IsWritten(suspects.Access) && _scene.LengthOf(suspects.Subject)?.EndsWith("Count", StringComparison.Ordinal) == true;
        var isOtherTaken = suspects.Siblings(Terms.FunctionOf(distance)).Any(other => other.ArgumentList.Arguments[0].Expression.ToString() == "^1" && Edits.StatementOf(other) == Edits.StatementOf(distance));
        var isEvident = distance is LiteralExpressionSyntax ? !isAppend && !isOtherTaken : CountsFromZero(distance);
        yield return Rewrites.Showing(suspects.Access, isEvident, Everywhere(other => _scene.Shift(((PrefixUnaryExpressionSyntax)other).Operand, 1), distance is not LiteralExpressionSyntax));
    }

    private IEnumerable<Repair> Constants(ExpressionSyntax index, long constant)
    {
        if (!suspects.IsPastEnd || !suspects.AlwaysFails || suspects.Extent is not ({ } extent and > 0))
            yield break;
        if (suspects.Finding.Fault == Fault.StrayAddress)
        {
            yield return Rewrites.Showing(suspects.Access, false, Edits.Replace(index, Rewrites.Number(index, extent)));
            yield break;
        }

        // As many numbers as there are elements, in rising order, mean each element once.
        var scope = suspects.Access.Ancestors().FirstOrDefault(node => node is BlockSyntax or SwitchSectionSyntax) ?? Terms.FunctionOf(index);
        var numbers = suspects.Siblings(scope).Select(element => element.ArgumentList.Arguments[0].Expression).OfType<LiteralExpressionSyntax>()
            .GroupBy(literal => _scene.ConstantOf(literal) ?? 0).ToList();
        var isEachOnce = numbers.Count == extent && extent > 1 && numbers.Select(number => number.Key).SequenceEqual(numbers.Select(number => number.Key).OrderBy(key => key));
        var moved = numbers.Select((number, place) => (Uses: number, Place: place)).Where(number => number.Uses.Key != number.Place).ToList();
        if (isEachOnce)
        {
            TextChange[] changes = [.. moved.SelectMany(number => number.Uses.Select(use => Edits.Replace(use, Rewrites.Number(use, number.Place))))];
            yield return moved.Count == 1 ? Rewrites.Showing(suspects.Access, constant == extent && extent > 2, changes) : new Repair($"Number the elements from 0 to {extent - 1}", Unattended.Never, changes);
        }
        else if (constant == extent && !numbers.Exists(number => number.Key == extent - 1))
        {
            yield return Rewrites.Showing(suspects.Access, false, Everywhere(other => _scene.Shift(other, -1), isRepeated: true));
        }
    }

    private IEnumerable<Repair> Swapped()
    {
        if (suspects.Access is ElementAccessExpressionSyntax { ArgumentList.Arguments: [var row, var column] } && suspects.Finding.Proof == Proof.Shape && row.IsPure() && column.IsPure())
            yield return Rewrites.Showing(suspects.Access, false, Edits.Replace(row, column.ToString()), Edits.Replace(column, row.ToString()));
    }

    private IEnumerable<Repair> InnerCounter(ExpressionSyntax index)
    {
        if (suspects.Finding.Proof == Proof.OtherCounter && index is IdentifierNameSyntax && index.FirstAncestorOrSelf<ForStatementSyntax>()?.Declaration?.Variables is [var counter])
            yield return Rewrites.Showing(suspects.Access, false, Edits.Replace(index, counter.Identifier.Text));
    }

    private IEnumerable<Repair> OneLess(ExpressionSyntax index)
    {
        if (!suspects.IsPastEnd || !index.IsPure())
            yield break;
        var (term, offset) = _scene.Split(index);
        if (suspects.Finding.Fault == Fault.StrayAddress)
        {
            if (offset > 0)
                yield return Rewrites.Showing(suspects.Access, suspects.IsOwnLength(term), _scene.Shift(index, -offset));
        }
        else if (index.Bare() is BinaryExpressionSyntax { OperatorToken.Text: "-" } mirror && offset == 0 && suspects.Finding.IsOnFirstPass)
        {
            var isEvident = suspects.IsOwnLength(mirror.Left) && CountsFromZero(mirror.Right);
            yield return Rewrites.Showing(suspects.Access, isEvident, Everywhere(other => Edits.Insert(((BinaryExpressionSyntax)other.Bare()).Left.Span.End, " - 1"), isRepeated: true));
        }
        else if (offset == 0 && suspects.IsOwnLength(index))
        {
            // A store one past the end is as likely an append that forgot to grow, and a count saved earlier may be stale.
            var isLast = suspects.AlwaysFails && !Uses.IsWritten(suspects.Access) && (index.Bare() is not IdentifierNameSyntax || IsLengthKept())
                && !suspects.Siblings(Terms.FunctionOf(index)).Any(other => _scene.Split(other.ArgumentList.Arguments[0].Expression) is (var length, -1) && length.IsSameAs(index));
            if (suspects.AlwaysFails && (!Uses.IsWritten(suspects.Access) || (suspects.IsChecked && index.Bare() is not IdentifierNameSyntax)))
                yield return Rewrites.Showing(suspects.Access, isLast, _scene.Shift(index, -1));
        }
        else if (suspects.Excess == 1 && IsCountedFromOne(term, offset))
        {
            yield return Rewrites.Showing(suspects.Access, false, Everywhere(other => _scene.Shift(other, -1), isRepeated: true));
        }
    }

    /// <summary>Whether the code gives a sign that the index runs from one, or steps one further than its stride.</summary>
    private bool IsCountedFromOne(ExpressionSyntax? term, long offset) =>
        Counters(suspects.Index!).Any(counter => counter.Is(_scene, term) && (counter.Direction < 0 ? suspects.Finding.IsOnFirstPass
            : offset == 0 ? _scene.ConstantOf(counter.Start) == 1 && !suspects.Siblings(Terms.FunctionOf(counter.Loop)).Any(other => _scene.ConstantOf(other.ArgumentList.Arguments[0].Expression) == 0)
            : offset == (counter.IsByOne ? 1 : _scene.ConstantOf(counter.Step)) && !counter.Elements(_scene).Exists(use => use.Offset == offset - 1)))
        || (offset == 0 && suspects.StartsAtOne(term));

    private bool CountsFromZero(ExpressionSyntax distance) => Counters(distance).Any(counter => counter.Is(_scene, distance) && counter.Direction > 0 && _scene.ConstantOf(counter.Start) == 0
        && suspects.Gates.Exists(gate => gate.Loop == counter.Loop && gate.Order is (_, _, false)));

    private bool IsLengthKept() => _scene.UsesOf(_scene.SymbolOf(suspects.Subject), Terms.FunctionOf(suspects.Access)).All(use => use.SpanStart > suspects.Access.SpanStart
        || use.Parent is ElementAccessExpressionSyntax or MemberAccessExpressionSyntax { Parent: not InvocationExpressionSyntax } or BinaryExpressionSyntax or IsPatternExpressionSyntax);

    private IEnumerable<Counter> Counters(SyntaxNode code) => suspects.Gates.Select(gate => gate.Loop).Distinct().SelectMany(loop => Counter.In(_scene, code, loop));

    /// <summary>Edits the index, and where asked its copies in the same block, as the two halves of a swap.</summary>
    private TextChange[] Everywhere(Func<ExpressionSyntax, TextChange> edit, bool isRepeated)
    {
        var scope = Edits.StatementOf(suspects.Access) is { Parent: BlockSyntax block } ? block : Edits.StatementOf(suspects.Access);
        var copies = isRepeated && scope is not null ? suspects.Siblings(scope).Select(element => element.ArgumentList.Arguments[0].Expression).Where(IsCopy) : [];
        return [.. copies.Append(suspects.Index!).Distinct().Select(edit)];

        bool IsCopy(ExpressionSyntax other) => SyntaxFactory.AreEquivalent(other, suspects.Index) && LoopOf(other) == LoopOf(suspects.Access);

        static SyntaxNode? LoopOf(SyntaxNode node) => node.Ancestors().FirstOrDefault(ancestor => ancestor is ForStatementSyntax or WhileStatementSyntax or DoStatementSyntax);
    }
}
