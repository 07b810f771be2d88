using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Corrects where a loop starts or stops.</summary>
internal sealed class LoopRepairs(Suspects suspects)
{
    private readonly Scene _scene = suspects.Scene;

    public IEnumerable<Repair> Propose()
    {
        var gates = suspects.Gates.FindAll(gate => gate.Loop is not null && !Shrinks(gate.Loop));
        return gates.SelectMany(Starts).Concat(gates.SelectMany(Ends)).Concat(AllEnds(gates)).Concat(Scans());
    }

    /// <summary>No fixed bound is right for a list that loses elements as the loop runs.</summary>
    private bool Shrinks(StatementSyntax loop) => !suspects.Gates.Exists(gate => gate.Order is var (_, high, _) && high is MemberAccessExpressionSyntax && suspects.IsOwnLength(high))
        && loop.DescendantNodes().OfType<MemberAccessExpressionSyntax>().Any(call => call.Name.Identifier.Text.StartsWith("Remove", StringComparison.Ordinal) && call.Expression.IsSameAs(suspects.Subject))
        && suspects.Finding is not { IsCertain: true, IsOnFirstPass: true };

    /// <summary>A loop that only the data stops gets a bound. What the code after it makes of "not found" is for a person to see.</summary>
    private IEnumerable<Repair> Scans()
    {
        var loop = Edits.StatementOf(suspects.Access) as StatementSyntax;
        var condition = (loop as WhileStatementSyntax)?.Condition ?? (loop as ForStatementSyntax)?.Condition;
        if (condition?.Span.Contains(suspects.Access.Span) != true || suspects.Index is not { } index || !index.IsPure() || Counter.In(_scene, index, loop) is not [var counter]
            || suspects.Finding.Proof is not (Proof.Scan or Proof.Growth) || !_scene.TypeOf(index).IsInteger())
        {
            yield break;
        }

        var length = _scene.LengthOf(suspects.Buffer) ?? (suspects.Finding.Region?.Extent?.IsConstant == true ? FormattableString.Invariant($"{suspects.Extent}") : null);
        var bound = counter.Direction < 0 ? $"{index} >= 0" : length is null ? null : $"{index} < {length}";
        if (bound is not null)
            yield return new Repair($"Stop unless '{bound}'", Unattended.Never, Edits.Replace(condition, $"{bound} && {(condition.IsKind(SyntaxKind.LogicalOrExpression) ? $"({condition})" : condition)}"));
    }

    private IEnumerable<Repair> Starts(Gate gate)
    {
        foreach (var counter in Counter.In(_scene, gate.Test, gate.Loop).Where(counter => counter.Start is not null))
        {
            var start = counter.Start!;
            if (counter.Direction < 0 && suspects.IsPastEnd && _scene.Split(start).Offset == 0 && (_scene.Measured(start) is not null || suspects.Finding.IsOnFirstPass) && _scene.TypeOf(start).IsInteger())
            {
                // 'while (end > 0 && s[end] == ' ') end--' keeps an exclusive end: there the index is what is wrong.
                var isInclusive = gate.Order is (var low, _, var inclusive) && (inclusive || Counter.In(_scene, low, gate.Loop).Exists(other => other.Direction > 0));
                var isOnlyUse = counter.Elements(_scene).TrueForAll(use => use.Offset == 0) && !counter.LaterUses(_scene).Any() && !_scene.UsesOf(counter.Variable, Terms.FunctionOf(start)).Any(use => use.SpanStart < counter.Loop.SpanStart);
                yield return Rewrites.Showing(Setting(start), isInclusive && isOnlyUse && suspects.IsOwnLength(start), _scene.Shift(start, -1));
            }
            else if (counter.Direction > 0 && suspects.Finding is { Side: Side.BeforeStart, IsOnFirstPass: true } && _scene.ConstantOf(start) is not null)
            {
                yield return Rewrites.Showing(Setting(start), new Coverage(suspects, counter).IsPairwise, _scene.Shift(start, suspects.Excess));
            }
        }
    }

    private IEnumerable<Repair> Ends(Gate gate)
    {
        if (gate.Test is not BinaryExpressionSyntax test || Counter.In(_scene, test, gate.Loop) is not { Count: > 0 } counters)
            yield break;
        var counter = counters[0];
        var isOnLeft = _scene.UsesOf(counter.Variable, test.Left).Any();
        if (test.IsKind(SyntaxKind.NotEqualsExpression) && !counter.IsByOne)
        {
            var isRelied = counter.LaterUses(_scene).Any();
            yield return Rewrites.Showing(test, !isRelied, Edits.Replace(test.OperatorToken, counter.Direction > 0 == isOnLeft ? "<" : ">"));
        }

        if (gate.Order is not var (low, high, isInclusive))
            yield break;
        var (coverage, limit) = (new Coverage(suspects, counter), isOnLeft ? test.Right : test.Left);
        if (_scene.TypeOf(high).IsUnsigned() && high is BinaryExpressionSyntax { OperatorToken.Text: "-" } wrapping)
            yield return Rewrites.Showing(test, true, Edits.Replace(low, $"{Rewrites.Addend(low)} + {wrapping.Right}"), Edits.Replace(high, wrapping.Left.ToString()));
        if (counter is { Step: { } step, IsByOne: false } && step.IsPure() && WholeBlocks(test, counter, low, high, isInclusive) is { Length: > 0 } blocks)
            yield return Rewrites.Showing(test.Span.Contains(blocks[0].Span) ? test : Setting(_scene.Resolve(high)), coverage.HasTailLoop, blocks) with { Group = Name(gate) };

        // A strict test would miss an element in 'high = a.Length; while (low <= high)', and a whole record in 'i + 3 <= n; i += 3'.
        var hasMargin = low.Bare() is BinaryExpressionSyntax { OperatorToken.Text: "+" } || high.Bare() is BinaryExpressionSyntax { OperatorToken.Text: "-" };
        if (isInclusive && !(counters.Count > 1 && counters.Exists(each => suspects.IsOwnLength(each.Start))) && (counter.IsByOne || !hasMargin))
            yield return Rewrites.Showing(test, counters.Count == 1 && coverage.IsCompleteBefore(gate, limit), gate.Exclusion!.Value) with { Group = Name(gate) };
        else if (!isInclusive && _scene.Split(limit) is ({ } length, 1) && suspects.IsOwnLength(length))
            yield return Rewrites.Showing(test, coverage.IsCompleteBefore(gate, length), _scene.Shift(limit, -1)) with { Group = Name(gate) };
        var margin = _scene.Split(low).Offset - _scene.Split(high).Offset - (isInclusive && counter.Direction > 0 ? 1 : 0);
        if (counters.Count == 1 && Reach(counter) is > 0 and var ahead && (counter.IsByOne || ahead < _scene.ConstantOf(counter.Step)) && ahead - margin is > 0 and var reach)
        {
            var change = counter is { Direction: > 0, IsByOne: true } && !_scene.TypeOf(high).IsUnsigned() ? _scene.Shift(high, -reach) : _scene.Shift(low, reach);
            yield return Rewrites.Showing(test, reach == 1 && coverage.IsPairwise && _scene.ConstantOf(counter.Start) is null or 0, change) with { Group = Name(gate) };
        }
    }

    /// <summary>Nested loops that each run one too far are one fault, which no single edit clears.</summary>
    private IEnumerable<Repair> AllEnds(List<Gate> gates)
    {
        var inclusive = gates.FindAll(gate => gate.Order is (_, var high, true) && _scene.Split(high).Offset == 0 && Counter.In(_scene, gate.Test, gate.Loop) is [{ Direction: > 0 }]);
        if (inclusive.Count < 2)
            yield break;
        var isEvident = inclusive.TrueForAll(gate => _scene.Measured(gate.Order!.Value.High) is not null
            && new Coverage(suspects, Counter.In(_scene, gate.Test, gate.Loop)[0]).IsCompleteBefore(gate, gate.Order.Value.High));
        yield return new Repair("Stop each loop before its limit", isEvident ? Unattended.Always : Unattended.Never, [.. inclusive.Select(gate => gate.Exclusion!.Value)]);
    }

    /// <summary>Makes a loop that moves a block at a time ask for a whole block.</summary>
    private TextChange[] WholeBlocks(BinaryExpressionSyntax test, Counter counter, ExpressionSyntax low, ExpressionSyntax high, bool isInclusive)
    {
        var step = counter.Step!;
        if (_scene.UsesOf(counter.Variable, high).Any())
            return isInclusive ? [Edits.Replace(low, Rewrites.Addend(step))] : [Edits.Replace(test, $"{high} >= {Rewrites.Addend(step)}")];
        if (counter.Direction < 0)
            return [];
        if (isInclusive && (high is BinaryExpressionSyntax { OperatorToken.Text: "-" } less ? less : low as BinaryExpressionSyntax) is { OperatorToken.Text: "+" or "-" } margin)
            return [Edits.Replace(margin.Right, Rewrites.Factor(step))];
        if (_scene.Resolve(high) is BinaryExpressionSyntax { OperatorToken.Text: "&", Right: PrefixUnaryExpressionSyntax { OperatorToken.Text: "~", Operand: LiteralExpressionSyntax mask } })
            return _scene.ConstantOf(step) is { } size && (size & (size - 1)) == 0 ? [Edits.Replace(mask, Rewrites.Number(mask, size - 1))] : [];
        if (!counter.Is(_scene, low) || !low.IsPure())
            return [];

        // Subtracting from an unsigned length or an address can wrap.
        return [Edits.Replace(test, _scene.TypeOf(high)?.SpecialType is SpecialType.System_Int32 or SpecialType.System_Int64
            ? $"{low} <= {Rewrites.Addend(high)} - {Rewrites.Factor(step)}" : $"{low} + {Rewrites.Factor(step)} <= {high}")];
    }

    /// <summary>How far ahead of the counter the accesses go.</summary>
    private long Reach(Counter counter)
    {
        var ahead = counter.Elements(_scene).Select(use => (use.Offset ?? 0) * counter.Direction).DefaultIfEmpty().Max();
        return ahead > 0 ? ahead
            : suspects.Index is not null ? _scene.Split(suspects.Index) is var (term, offset) && counter.Is(_scene, term) ? offset * counter.Direction : 0
            : counter.IsByOne && suspects.Arguments is [.., var start, var width] && counter.Is(_scene, start.Expression) ? _scene.ConstantOf(width.Expression) - 1 ?? 0
            : 0;
    }

    private static SyntaxNode Setting(ExpressionSyntax value) => value.Ancestors().FirstOrDefault(node => node is VariableDeclaratorSyntax or AssignmentExpressionSyntax) ?? value;

    private static string Name(Gate gate) => gate.Test.Span.ToString();
}
