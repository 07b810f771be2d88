using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>The faults that no guard points to, because they come from a missing one, and that no caller could be asked to avoid.</summary>
internal static class OpenInput
{
    public static Proof? ProofOf(World world, State state, in Access access, Linear violation, Extreme extreme)
    {
        if (access.Fault == Fault.StrayAddress)
            return null;
        if (extreme.Limits.Length == 0 && IsFromOutside(state, access, violation))
            return Proof.OutsideInput;
        if (extreme.Limits.Length == 0 && IsOutOfScale(state, access, violation))
            return Proof.Scale;
        if (IsEndForLength(state, access, extreme))
            return Proof.Boundary;
        if (TakesOuterCounter(state, access, extreme))
            return Proof.OtherCounter;
        if (!world.IsOpen)
            return null;
        if (FollowsAnotherDimension(access, extreme.Residue))
            return Proof.Shape;
        if (!extreme.Residue.Origin.IsFree())
            return null;
        if (Outgrows(state, access, extreme))
            return Proof.Growth;
        return extreme.Limits.Length == 0 && IsEndlessScan(state, access, violation) ? Proof.Scan : null;
    }

    // '4 * n' bytes copied into '2 * n': only an empty input passes.
    private static bool IsOutOfScale(State state, in Access access, Linear violation) =>
        violation is { Symbols: [var count], NegativeMask: 0, Constant: -1 } && count.Origin != Origin.Counter && access.Limit!.CoefficientOf(count) > 0
        && access.Count.CoefficientOf(count) > access.Limit.CoefficientOf(count) && !IsBounded(state, count, 1);

    // 's.Substring(start, end)': each may be as large as the length, and their sum twice that.
    private static bool IsEndForLength(State state, in Access access, Extreme extreme) =>
        access.Fault is Fault.Range or Fault.RawRange
            && extreme is { Limits.Length: > 1, Residue: { Symbols: [{ Role: SymbolRole.Length } length], NegativeMask: 0 } }
        && access.Limit!.CoefficientOf(length) > 0 && !Array.Exists(extreme.Limits, Evidence.IsMinimum) && !IsBounded(state, length, 1);

    // 'for (i < a.Length) for (j < b.Length) b[i]', with no 'j' in the body.
    private static bool TakesOuterCounter(State state, in Access access, Extreme extreme)
    {
        if (access is not { Fault: Fault.Index, Site.Block.Loop: { Parent: not null, Head.Site: { } test } inner, Limit.AsSymbol: { } length }
            || !test.Has(SiteTraits.CountsIdly) || extreme is not { Limits: [{ Cause: Decision { Site: var end } }], Residue.Symbols.Length: 2 }
            || !end.Has(SiteTraits.LoopCondition) || end.Block.Loop == inner || extreme.Residue.CoefficientOf(length) != -1)
        {
            return false;
        }

        return state.Facts.Since(Facts.None).Any(fact => fact.Cause is Decision cause && cause.Site == test && fact.Expression.CoefficientOf(length) == 1);
    }

    private static bool IsFromOutside(State state, in Access access, Linear violation)
    {
        for (var i = 0; i < violation.Symbols.Length; i++)
        {
            var symbol = violation.Symbols[i];
            var isOutside = symbol.Origin == Origin.Outside || (!access.IsChecked && (access.Limit!.Origin.IsFree() || access.Region.IsSizedInView)
                && symbol is { Origin: Origin.Input, Role: SymbolRole.Data });
            var canGrow = violation.Coefficients[i] > 0 || symbol.Min < 0;
            if (isOutside && canGrow && symbol.Definition is null && symbol.Role != SymbolRole.Length && !IsBounded(state, symbol, violation.Coefficients[i]))
                return true;
        }

        return false;
    }

    /// <summary>Whether anything but an earlier access stops the symbol from moving in the direction of <paramref name="sign"/>.</summary>
    private static bool IsBounded(State state, Symbol symbol, long sign)
    {
        for (var fact = state.Facts; !fact.IsEmpty; fact = fact.Older)
        {
            var coefficient = fact.Expression.CoefficientOf(symbol);
            if (fact.Basis != Basis.Survived && coefficient != 0 && (fact.IsDisequality || Math.Sign(coefficient) != Math.Sign(sign)))
                return true;
        }

        return false;
    }

    // 'pixels[y * height + x]', or a row index that is bounded by the number of columns.
    private static bool FollowsAnotherDimension(in Access access, Linear residue)
    {
        HashSet<Symbol> sizes = [];
        if (access.Region.Dimensions is { } dimensions)
        {
            if (!access.Region.IsSizedInView && !dimensions.All(length => length.AsSymbol?.Source is not null))
                return false;
            Array.ForEach(dimensions, length => length.CollectInto(sizes));
        }
        else if (access.Region.IsSizedInView && access.Limit!.Symbols.Any(symbol => symbol.Definition?.Kind == TermKind.Product)
            && residue.Symbols.Any(symbol => symbol.Factors is not null && residue.CoefficientOf(symbol) > 0))
        {
            access.Limit.CollectInto(sizes);
        }

        return sizes.Count > 1 && residue.PositiveMask != 0 && residue.NegativeMask != 0
            && residue.Symbols.SelectMany(Terms.Factors).All(symbol => sizes.Contains(symbol) && symbol.Role != SymbolRole.TypeSize);
    }

    // A buffer that the method sized itself, used as far as the input goes.
    private static bool Outgrows(State state, in Access access, Extreme extreme)
    {
        var limit = access.Limit!;
        var isFixed = limit.IsConstant || limit.AsSymbol is { Origin: Origin.Result };
        if (!isFixed || !access.Region.IsSizedInView || access.Region.Kind == StorageKind.Pooled)
            return false;

        var residue = extreme.Residue;
        for (var i = 0; i < residue.Symbols.Length; i++)
        {
            var symbol = residue.Symbols[i];
            var isLoopBound = extreme.Limits.Any(fact => fact.Cause is Decision cause && cause.Site.Has(SiteTraits.LoopCondition));
            var canGrow = symbol.Role == SymbolRole.Length || symbol.Origin == Origin.Counter || (isLoopBound && access.Region.IsFresh);
            if (residue.Coefficients[i] > 0 && canGrow && symbol.Definition is null && !IsBounded(state, symbol, 1))
                return true;
        }

        return false;
    }

    // 'while (*p != 0) p++' over data that need not hold a zero.
    private static bool IsEndlessScan(State state, in Access access, Linear violation)
    {
        var counter = violation.Symbols.LastOrDefault(symbol => symbol.Origin == Origin.Counter && symbol.Definition is null);
        if (counter is null || violation.CoefficientOf(counter) < 0 || IsBounded(state, counter, 1) || state.Has(access.Region, Marks.Changed | Marks.Examined))
            return false;

        var region = access.Region;
        var scanned = state.Cells.FirstOrDefault(cell => cell.Region == region && cell.Offset.CoefficientOf(counter) != 0);
        if (scanned?.Value.Number?.AsSymbol is not { } element || !element.Origin.IsFree())
            return false;

        // An element read elsewhere, such as a pivot or the last one, may be the sentinel.
        var start = scanned.Offset.Replace(counter, Linear.Zero);
        if (state.Cells.Any(cell => cell.Region == region && !cell.Offset.IsConstant && !cell.Offset.Replace(counter, Linear.Zero).IsParallelTo(start)))
            return false;
        for (var decision = state.Trail; decision is not null; decision = decision.Older)
        {
            HashSet<Symbol> tested = [];
            decision.Condition.CollectInto(tested);
            if (decision.Kind == DecisionKind.Choice && tested.Any(symbol => symbol == element || symbol.Sources.Contains(element)))
                return true;
        }

        return false;
    }
}
