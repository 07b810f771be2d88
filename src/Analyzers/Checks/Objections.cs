using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>The ways in which evidence against an access can be right about the numbers and wrong about the program.</summary>
internal sealed class Objections(World world, State state, Access access, Side side, Linear violation)
{
    private readonly Access _access = access;

    public bool IsContrived(Extreme extreme, Proof proof, Facts? deciding) =>
        (proof == Proof.Growth && EndsUnseen())
        || (extreme.Limits.Length > 1 && (Array.Exists(extreme.Limits, IsAboutAnotherValue) || IsCoincidence(extreme.Limits)))
        || extreme.Limits.Append(deciding).Any(IsAccidentOfFirstPass)
        || (!extreme.Residue.IsZero && Array.Exists(extreme.Limits, ExcludesOneValue))
        || (proof == Proof.Boundary && IsAlignedUnseen(extreme))
        || NeedsNegativeCount(extreme) || NeedsNegativeField(extreme) || NeedsEmptyBuffer() || PassesOnANegativeCount(deciding) || RelatesFieldsByAThird(extreme)
        || NeedsOptionalPass(Array.Find(extreme.Limits, Evidence.IsMinimum));

    // With one character, 's[0] == '(' && s[^1] == ')'' asks two things of the same element.
    public bool ConfusesElements(Facts facts)
    {
        var cells = Array.FindAll(state.Cells, cell => cell is { IsNamed: false, IsStored: false, Value.Number: not null });
        facts = facts.With(violation);
        return cells.SelectMany((cell, i) => cells.Skip(i + 1).Where(other =>
            other.Region == cell.Region && other.Shape == cell.Shape && !other.Offset.IsParallelTo(cell.Offset)).Select(other => (cell, other))).Take(12)
            .Any(pair => world.Solver.ValueOf(facts, pair.cell.Offset - pair.other.Offset) == 0
            && !world.Solver.AllowsZero(facts, pair.cell.Value.Number! - pair.other.Value.Number!));
    }

    /// <summary>Whether the fault needs a text of one element, which the path has found equal to the same constant as its first and as its last.</summary>
    public bool TestsOneElementAtBothEnds(Extreme extreme)
    {
        if (side != Side.NegativeLength || extreme.Limits is not [{ Expression.Constant: -1 } minimum] || !Evidence.IsMinimum(minimum))
            return false;
        var ends = Array.FindAll(state.Cells, cell => cell is { IsNamed: false, IsStored: false, Value.Number: not null } && cell.Region == _access.Region);
        return ends is [var first, var last] && !first.Offset.IsParallelTo(last.Offset)
            && world.Solver.ValueOf(state.Facts, first.Value.Number!) is { } delimiter && world.Solver.ValueOf(state.Facts, last.Value.Number!) == delimiter;
    }

    /// <summary>The doubt that lies in the evidence itself, where it rests on a guard that may be only part of what the author knows.</summary>
    public int Weakness(Extreme extreme, Proof proof, Facts? deciding, Witness witness)
    {
        // A guard that cannot be brought to its limit is not what lets the fault in.
        if (proof == Proof.Boundary && Array.Exists(extreme.Limits, limit =>
            limit is { Basis: Basis.Guard, Expression.Origin: Origin.Hidden } && !IsStrided(limit.Expression) && witness.ValueOf(limit.Expression) > 0))
        {
            return 2;
        }

        var guards = extreme.Limits.Count(limit => BoundsCase.ReasonFor(limit).Kind is ReasonKind.Guard or ReasonKind.Type);
        var isIndirect = !violation.Origin.IsFree() && (guards > 1 || proof > Proof.Boundary) && proof is not (Proof.OutsideInput or Proof.Scale or Proof.OtherCounter);
        var isSign = side != Side.PastEnd && !violation.Origin.IsFree()
            && (deciding?.Cause is Decision { Condition.Symbols: [{ Definition.Kind: TermKind.IsZero }] }
            || extreme.Limits.Append(deciding).Any(limit => limit is { Basis: Basis.Guard }
            && (limit.Expression.Symbols.Count(symbol => !symbol.Origin.IsFree()) > 1 || (limit == deciding && world.Frame.Caller is not null))));
        return isIndirect || isSign || Array.Exists(extreme.Limits, limit => IsWeak(limit, witness))
            || (deciding is not null && !deciding.Expression.Origin.IsFree() && (IsRemote(deciding) || IsStrided(deciding.Expression))) ? 1 : 0;
    }

    // 'i < n' with 'i += 2' is enough if 'n' is known to be even.
    private static bool IsStrided(Linear guard) => guard.Symbols.Any(symbol =>
        (symbol.Origin == Origin.Counter || symbol.Definition?.Kind == TermKind.FloorQuotient) && Math.Abs(guard.CoefficientOf(symbol)) > guard.Stride);

    private bool IsIndexComputed() => _access.Site.Block.Instructions.Exists(instruction =>
        instruction is { Opcode: Opcode.Element, Operands: [_, { Constant: null }] } && instruction.Site == _access.Site);

    // 'while (t != 0) t >>= 8' ends soon, for a reason that is not followed.
    private bool EndsUnseen() => Credibility.Choices(state).Exists(choice =>
        choice.Site.Has(SiteTraits.LoopCondition) && choice.Site.Block.Loop?.Contains(_access.Site.Block) == true
        && (!choice.Condition.Origin.IsFree() || _access.Region.Contents is not null));

    // 'j < a.Length' says nothing of 'a[i]', though with 'j >= 0' it bounds the length.
    private bool IsAboutAnotherValue(Facts limit) =>
        limit is { Basis: Basis.Guard, Cause: Decision { Target: not null } cause } && !Credibility.LeadsTo(world, cause, _access.Site)
        && Array.Exists(limit.Expression.Symbols, symbol => !symbol.Origin.IsFree() && violation.CoefficientOf(symbol) == 0);

    // Two guards on unseen values, each at its own limit.
    private bool IsCoincidence(Facts[] limits) => !violation.Origin.IsFree()
        && Array.Exists(limits, Evidence.IsMinimum) && Array.TrueForAll(limits, limit => BoundsCase.ReasonFor(limit).Kind == ReasonKind.Guard);

    // In a first pass 'i == _data.Length' is '0 == _data.Length', which is not what the test is there for.
    private bool IsAccidentOfFirstPass(Facts? limit) =>
        limit is { Basis: Basis.Guard, Expression.Symbols: [{ Origin: Origin.Hidden }], Cause: Decision { Site.Block.Loop: not null, Test: { } test } }
        && !test.Has(SiteTraits.LoopCondition) && _access.Start.IsConstant && IsIndexComputed();

    // 'lane != 32' says nothing of how near the other values come to 32.
    private static bool ExcludesOneValue(Facts limit) => limit is { Basis: Basis.Guard, Expression: { PositiveMask: 0, Origin: Origin.Hidden } }
        && limit.Cause is Decision { Condition.Symbols: [{ Definition.Kind: TermKind.IsZero }] };

    // Of all unseen invariants, the likeliest is that a count or a position is not negative.
    private bool NeedsNegativeCount(Extreme extreme) =>
        side != Side.PastEnd && extreme is { Limits.Length: > 0, Residue.IsConstant: false } && !violation.Origin.IsFree();

    // A stride fits a length that has been tested or cut with '% BlockAlign', and a step of '_stride' one that the caller has made of whole rows.
    private bool IsAlignedUnseen(Extreme extreme)
    {
        HashSet<Symbol> symbols = [];
        violation.CollectInto(symbols);
        if (extreme.Limits.Length > 1 && !violation.Origin.IsFree() && Array.Exists(extreme.Limits, limit => IsSteppedOver(limit, extreme.Limits)))
            return true;
        if (!Array.Exists(extreme.Limits, limit => IsStrided(limit.Expression)))
            return false;
        return state.Facts.Since(Facts.None).SelectMany(fact => fact.Expression.Symbols).Any(symbol =>
            symbol.Definition is { Kind: TermKind.Remainder, Right.Origin: Origin.Hidden } remainder && Array.Exists(remainder.Left.Symbols, symbols.Contains));
    }

    private static bool IsSteppedOver(Facts guard, Facts[] limits) => BoundsCase.ReasonFor(guard).Kind == ReasonKind.Guard && Array.Exists(limits, end =>
        end.Cause is Decision { Site: var test } && test.Has(SiteTraits.LoopCondition) && test.Block.Loop is { Parent: not null }
        && Array.Exists(end.Expression.Symbols, step => step is { Origin: Origin.Hidden, Role: SymbolRole.None } && guard.Expression.CoefficientOf(step) < 0));

    // The same, where the count is only a term of a guard: 'bits <= 8 * (_bytes.Length - _at) - _bit'.
    private bool NeedsNegativeField(Extreme extreme) => side == Side.PastEnd && extreme.Limits.SelectMany(limit => limit.Expression.Symbols).Any(symbol =>
        symbol is { Origin: Origin.Hidden, Definition: null, Min: < 0 } && violation.CoefficientOf(symbol) == 0
        && world.Allows(state, symbol.Value) && !world.Solver.Allows(state.Facts.With(violation), symbol.Value));

    // 'if (used >= buffer.Length) break' can hold before anything is used only if the unseen size is 0.
    private bool NeedsEmptyBuffer() => violation.IsConstant && _access.Limit is { Origin: Origin.Hidden } limit && state.Facts.Since(Facts.None).Any(fact =>
        fact is { Basis: Basis.Guard, Cause: Decision { Site.Block.Loop: not null } cause } && !cause.Site.Has(SiteTraits.TestsLength) && fact.Expression.Equals(-limit));

    // 'count != 0' and not 'count > 0' leave a negative argument, for which the library's exception is the right answer.
    private bool PassesOnANegativeCount(Facts? deciding) => side == Side.NegativeLength
        && _access is { IsChecked: true, Count.AsSymbol: { Definition: null, Origin: Origin.Input or Origin.Hidden } count } && deciding?.Expression.Equals(-count.Value) == true;

    // 'n <= _items.Length' and 'n < _count' do not suggest that '_count' can exceed the length.
    private bool RelatesFieldsByAThird(Extreme extreme) => extreme.Limits is [{ Basis: Basis.Guard } limit]
        && Array.TrueForAll(violation.Symbols, symbol => symbol.Origin == Origin.Hidden)
        && Array.Exists(limit.Expression.Symbols, symbol => violation.CoefficientOf(symbol) == 0 && extreme.Residue.CoefficientOf(symbol) != 0);

    // The least length that a guard admits, met by a pass that a loop over something else need not make.
    private bool NeedsOptionalPass(Facts? minimum) => minimum?.Cause is Decision cause && Credibility.Choices(state).Exists(choice =>
    {
        HashSet<Symbol> symbols = [];
        choice.Condition.CollectInto(symbols);
        return choice != cause && choice.Time >= cause.Time && choice.Kind == DecisionKind.Choice && choice.Site.Has(SiteTraits.LoopCondition)
            && symbols.Any(symbol => symbol is { Definition: null, Origin: not Origin.Counter } && symbol != minimum.Expression.Symbols[0]);
    });

    /// <summary>Whether a guard was written for something else: for all the callers of a helper, or for a loop that has ended.</summary>
    private bool IsRemote(Facts guard) => guard.Cause is Decision cause
        && (cause.Frame.Caller is not null
        || (cause.Site.Block.Loop is { } loop && !cause.Site.Has(SiteTraits.LoopCondition) && !loop.Contains(_access.Site.Block)));

    private bool IsWeak(Facts limit, Witness witness)
    {
        var (reason, bound, overshoot) = (BoundsCase.ReasonFor(limit), limit.Expression, witness.ValueOf(violation));
        var isHidden = !bound.Origin.IsFree();
        return reason.Kind switch
        {
            ReasonKind.LoopCondition => isHidden && (IsStrided(bound) || !bound.Symbols.Any(symbol => symbol.Origin == Origin.Counter)),
            ReasonKind.Range => isHidden && (!_access.Site.Contains(reason.Site!) || overshoot >= (_access.Unit.AsConstant ?? 1)),
            ReasonKind.Guard when reason.Site!.Has(SiteTraits.Case) || (bound is { NegativeMask: 0, Constant: -1 } && (isHidden || Evidence.IsMinimum(limit))) => true,
            ReasonKind.Guard => isHidden
                && (overshoot >= (_access.Unit.AsConstant ?? 1) || IsStrided(bound) || IsRemote(limit) || reason.Site!.Has(SiteTraits.ElidesCheck)),
            _ => false,
        };
    }
}
