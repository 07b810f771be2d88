using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Rejoins the two ways of a branch that made no difference, as <c>if (verbose) Log();</c> makes none.</summary>
internal static class PathMerging
{
    public static void MergeSiblings(List<State> states, Block block)
    {
        for (var i = states.Count - 1; i > 0; i--)
        {
            if (LastChoice(states[i].Trail) is not { Kind: DecisionKind.Choice } mine || Matters(mine.Condition))
                continue;
            for (var j = 0; j < states.Count; j++)
            {
                if (j == i || LastChoice(states[j].Trail) is not { } theirs || theirs.Older != mine.Older || theirs.Site != mine.Site
                    || theirs.Way == mine.Way || mine.Target is null || !HaveSameValues(states[i], states[j], block))
                {
                    continue;
                }

                Merge(states[j], states[i], mine.Older);
                states.RemoveAt(i);
                i = states.Count;
                break;
            }
        }
    }

    public static bool HaveSameValues(State left, State right, Block block)
    {
        for (var register = 0; register < left.Registers.Length; register++)
        {
            if (block.IsLive(register) && !left.Registers[register].IsSameAs(right.Registers[register]))
                return false;
        }

        return HasStoresOf(left, right) && HasStoresOf(right, left) && HasHistoryOf(left, right) && HasHistoryOf(right, left);
    }

    private static Decision? LastChoice(Decision? decision)
    {
        while (decision is { Kind: DecisionKind.Forced or DecisionKind.Vetting })
            decision = decision.Older;
        return decision;
    }

    // 'if (list.Count == 0) Log();' changes nothing either, but it shows that the list can be empty.
    private static bool Matters(Linear condition) =>
        condition.Symbols is [{ Definition: { Left: var compared } }]
            && Array.Exists(compared.Symbols, symbol => symbol.Role != SymbolRole.Data && symbol.Max > 1 && symbol.Sources.Length == 0);

    private static bool HasStoresOf(State state, State other)
    {
        if (state.Cells == other.Cells)
            return true;
        foreach (var cell in other.Cells)
        {
            if (cell.IsStored && cell.IsNamed && state.CellAt(cell.Region, cell.Offset)?.Value.IsSameAs(cell.Value) != true)
                return false;
        }

        return true;
    }

    private static bool HasHistoryOf(State state, State other)
    {
        if (state.Statuses == other.Statuses)
            return true;
        foreach (var status in other.Statuses)
        {
            var mine = state.StatusOf(status.Region);
            var isTracked = status.Region.Initialization != Initialization.Written;
            if (status.FreedAt != mine?.FreedAt || status.Unpinned?.At != mine?.Unpinned?.At || (isTracked
                && (status.Has(Marks.Filled) != (mine?.Has(Marks.Filled) ?? false) || (!status.Has(Marks.Filled) && status.Writes != mine?.Writes))))
            {
                return false;
            }
        }

        return true;
    }

    private static void Merge(State kept, State other, Decision? trail)
    {
        kept.Trail = trail;
        kept.Facts = kept.Facts.SharedWith(other.Facts);
        kept.DropCells(cell => other.CellAt(cell.Region, cell.Offset)?.Value.IsSameAs(cell.Value) != true);
        kept.Statuses = Array.ConvertAll(kept.Statuses, status => status.Type == other.StatusOf(status.Region)?.Type ? status : status with { Type = null });
        foreach (var status in other.Statuses)
            kept.Mark(status.Region, status.Marks);
    }
}
