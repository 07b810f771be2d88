using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>Keeps the written ranges of buffers that start uninitialized, and finds reads outside them.</summary>
internal sealed class Initialized(World world, Ledger ledger)
{
    private const int MaxRanges = 96;

    public bool Tracks(State state, Region region) =>
        region.Initialization != Initialization.Written && !world.IsProof && !state.Has(region, Marks.Filled);

    public void Write(State state, View view, Linear size, Site site, bool isText)
    {
        if (view.Region.Parent is { } parent)
            state.Mark(parent.Root, Marks.Filled);
        if (!Tracks(state, view.Region))
            return;
        var status = state.StatusOf(view.Region) ?? new Status(view.Region);
        var isLost = status.Writes?.Count >= MaxRanges || view.Offset.Origin == Origin.Blurred || size.Origin == Origin.Blurred;
        state.Put(isLost ? status with { Marks = status.Marks | Marks.Filled }
            : status with { Writes = new WrittenRange(view.Offset, view.Offset + size, site, status.Writes) { IsText = isText } });
    }

    /// <summary>How far a scan for a terminator reads: through all that is left if only text was written, else at least one byte.</summary>
    public static Linear ScanLength(State state, View view)
    {
        var write = state.StatusOf(view.Region)?.Writes;
        while (write is { IsText: true })
            write = write.Older;
        return write is null && view.Region.Extent is { } extent ? extent - view.Offset : Linear.One;
    }

    public void Read(State state, View view, Linear size, Site site, int argument = -1)
    {
        if (view.Region.Initialization == Initialization.Written)
            return;
        if (!Tracks(state, view.Region) || !ledger.Wants(site, Fault.Unwritten))
        {
            // A second path that has written nothing either does not speak for the read.
            if (!Tracks(state, view.Region) || state.StatusOf(view.Region)?.Writes is not null)
                ledger.Acquit(site, Fault.Unwritten);
            return;
        }

        List<WrittenRange> writes = [];
        for (var write = state.StatusOf(view.Region)?.Writes; write is not null; write = write.Older)
            writes.Add(write);

        var read = new WrittenRange(view.Offset, view.Offset + size, site, null);
        if (!writes.Exists(write => Covers(state, write, read)) && Gaps(writes, read).Any(gap => Accuse(state, view.Region, read, writes, gap, argument)))
            return;
        ledger.Acquit(site, Fault.Unwritten);
    }

    /// <summary>The first unwritten byte of a read, if there is one, is at its start or where a write ends.</summary>
    private static IEnumerable<Linear> Gaps(List<WrittenRange> writes, WrittenRange read)
    {
        IEnumerable<Linear> ends = [read.Start, .. writes.Select(write => write.Stride > 0 ? write.Start + write.Width : write.End)];
        return ends.Distinct().Where(gap => !writes.Exists(write => write.Stride == 0 && write.Start.Equals(gap) && (write.End - gap).Lower > 0)).Take(12);
    }

    private static bool FallsBetweenStrides(Linear gap, WrittenRange write)
    {
        var into = gap - write.Start;
        return write.Stride > 0 && into.Stride % write.Stride == 0 && Linear.FloorModulo(into.Constant, write.Stride) >= write.Width;
    }

    private bool Covers(State state, WrittenRange write, WrittenRange read) =>
        write.Stride == 0 && world.Implies(state, read.Start - write.Start) && world.Implies(state, write.End - read.End);

    private bool Accuse(State state, Region region, WrittenRange read, List<WrittenRange> writes, Linear gap, int argument)
    {
        var facts = state.Facts;
        HashSet<Symbol> chosen = [];
        if (!Suppose(ref facts, gap - read.Start, chosen) || !Suppose(ref facts, read.End - gap - 1, chosen))
            return false;
        foreach (var write in writes.Where(write => !FallsBetweenStrides(gap, write)))
        {
            Linear after = gap - write.End, before = write.Start - gap - 1;
            if (!world.Solver.Implies(facts, before) && !Suppose(ref facts, after, chosen) && !Suppose(ref facts, before, chosen))
                return false;
        }

        // What had to be supposed must be the input's to choose. With nothing written, any element of any size will do.
        ledger.Attempt(read.Site, Fault.Unwritten);
        facts.Connect(chosen);
        if (writes.Count > 0 && chosen.Any(symbol => symbol is { Definition: null, Role: not SymbolRole.TypeSize } && !symbol.Origin.IsFree()))
            return false;
        HashSet<Symbol> subject = [.. chosen];
        gap.CollectInto(subject);
        if ((writes.Count > 0 && Credibility.IsVetted(state, chosen))
            || Witness.Find(world.Solver, facts, [gap, read.End, .. chosen.Select(symbol => symbol.Value)]) is not { } witness)
        {
            return false;
        }

        var finding = new Finding(Fault.Unwritten, read.Site)
        {
            Region = region,
            Related = writes.FirstOrDefault()?.Site,
            Argument = argument,
            Example = (witness.ValueOf(gap), witness.ValueOf(read.End), region.Extent?.AsConstant ?? 0),
            IsExact = gap.IsConstant && writes.TrueForAll(write => write.Start.IsConstant && write.End.IsConstant),
            ElementSize = region.Element is { } element ? world.SizeOf(element).AsConstant ?? 1 : 1,
            Reasons = !Credibility.IsSelfContained(region, read.Site) && Credibility.Branch(world, state, read.Site, subject) is { } branch ? [branch] : [],
        };
        ledger.Accuse(finding, Credibility.IsSelfContained(region, read.Site) ? default : Credibility.Weigh(world, state, read.Site, subject, []));
        return true;
    }

    private bool Suppose(ref Facts facts, Linear fact, HashSet<Symbol> chosen)
    {
        if (world.Solver.Implies(facts, fact))
            return true;
        if (!world.Solver.Allows(facts, fact))
            return false;
        facts = facts.With(fact);
        fact.CollectInto(chosen);
        return true;
    }
}
