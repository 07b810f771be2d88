using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>
/// Follows a sample of real paths, so that flags and correlated branches stay apart. A loop is run for its first pass
/// and then, through <see cref="Acceleration"/>, for a pass after any number of others.
/// </summary>
internal sealed class PathSearch(Machine machine) : Walker(machine)
{
    private const int MaxStates = 8;
    private const int MaxUnrolled = 3;
    private const int MaxLastDigits = 18;

    private int _loops;

    private int Width => World.Budget.IsLow ? 2 : _loops > 1 || World.Frame.Depth > 1 ? MaxStates / 2 : MaxStates;

    protected override List<State> Limit(List<State> states, Block? block)
    {
        if (block is not null)
            PathMerging.MergeSiblings(states, block);
        return Sample(states, Width, block);
    }

    protected override List<(Block Target, State State)> RunLoop(Loop loop, List<State> states)
    {
        List<(Block, State)> exits = [];
        _loops++;
        foreach (var entry in Sample(states, World.Budget.IsLow || _loops > 2 ? 1 : _loops > 1 || World.Frame.Caller is not null ? 2 : 3, loop.Head))
        {
            var before = exits.Count;
            var isExplored = !World.Budget.IsLow || (_loops == 1 && !World.Budget.IsScant);
            if (isExplored)
                Explore(loop, entry, exits);
            if (exits.Count == before && (!isExplored || !IsLast(loop)))
                exits.AddRange(RunBlurred(loop, entry));
            for (var i = before; i < exits.Count; i++)
                Acceleration.MarkExamined(entry, exits[i].Item2);
        }

        _loops--;
        return exits;
    }

    private void Explore(Loop loop, State entry, List<(Block, State)> exits)
    {
        List<State> later = [];
        var start = entry;
        var isRecordWalk = false;
        State? nearLastDigit = null;
        for (var unrolled = 0; start is not null && unrolled <= MaxUnrolled; unrolled++)
        {
            var symbols = World.Terms.Count;
            var pass = RunPass(loop, [start.Fork()], isEarly: unrolled == 0);
            exits.AddRange(pass.Exits);
            PathMerging.MergeSiblings(pass.Again, loop.Head);

            // Passes that take turns between several ways are not followed.
            World.Dropped += pass.Again.Count > 1 ? 1 : 0;
            State? next = null;
            var isFirst = later.Count == 0;
            foreach (var again in Sample(pass.Again, World.Budget.IsLow ? 1 : 3, loop.Head))
            {
                var acceleration = new Acceleration(World, loop, start, again, symbols);
                var accelerated = isFirst && unrolled < 2 ? acceleration.Run(state => RunPass(loop, [state]).Again) : null;
                if (accelerated is not null)
                    later.Add(accelerated);
                if (accelerated is null || acceleration.IsLossy)
                    next ??= again;
                nearLastDigit ??= accelerated is not null && pass.Again.Count == 1 ? acceleration.NearLastDigit() : null;
                isRecordWalk |= acceleration.StepsByInput;
            }

            start = World.Budget.IsLow || (_loops > 1 && unrolled > 0) ? null : next;
        }

        if (isRecordWalk && !World.IsMuted)
            exits.AddRange(RunLastRecord(loop, entry));
        if (nearLastDigit is not null && !World.IsMuted)
            exits.InsertRange(0, RunLastDigits(loop, nearLastDigit));
        if (later.Count == 0)
            return;
        World.Acceleration++;
        exits.InsertRange(0, RunPass(loop, later).Exits);
        World.Acceleration--;
    }

    /// <summary>Any record may be the last, and cut short. The first stands for them all, with the loop's test as its guard.</summary>
    private IEnumerable<(Block, State)> RunLastRecord(Loop loop, State entry) => RunPass(loop, [entry.Fork()]).Exits
        .Where(exit => exit.Target.Predecessors.Count == 1 && exit.State.Trail?.Site.Has(SiteTraits.LoopCondition) == false);

    private List<(Block, State)> RunLastDigits(Loop loop, State state)
    {
        for (var passes = 0; passes < MaxLastDigits; passes++)
        {
            var pass = RunPass(loop, [state]);
            if (pass is not { Again: [var again], Exits: [] })
                return pass.Again.Count == 0 ? pass.Exits : [];
            state = again;
        }

        return [];
    }

    /// <summary>Gets past a loop that could not be followed, knowing nothing of what it changed.</summary>
    private List<(Block, State)> RunBlurred(Loop loop, State entry)
    {
        var state = entry.Fork();
        foreach (var register in loop.Carried)
            state.Registers[register] = Acceleration.Blur(World, state, state.Registers[register]);
        Machine.Heap.Forget(state, everything: true);
        foreach (var value in state.Registers)
            Heap.Lose(state, value);
        var wasBlurred = World.IsBlurred;
        (World.IsBlurred, World.Dropped) = (true, World.Dropped + 1);
        var exits = RunPass(loop, [state]).Exits;
        World.IsBlurred = wasBlurred;
        return exits;
    }

    /// <summary>Whether nothing after the loop needs a state.</summary>
    private bool IsLast(Loop loop) => World.Frame.Caller is null && !World.Frame.Procedure.Blocks.Exists(block =>
        loop.Contains(block) && ((block.Next is { CanFault: true } next && !loop.Contains(next))
            || (block.Otherwise is { CanFault: true } other && !loop.Contains(other))));

    /// <summary>Keeps states that differ in their values before those that differ only in their facts.</summary>
    private List<State> Sample(List<State> states, int width, Block? block)
    {
        if (states.Count <= width)
            return states;
        World.Dropped++;
        List<State> kept = [], alike = [];
        foreach (var state in states)
            (block is not null && kept.Exists(other => PathMerging.HaveSameValues(state, other, block)) ? alike : kept).Add(state);
        if (kept.Count <= width)
            return [.. kept, .. alike.Take(width - kept.Count)];
        return [.. Enumerable.Range(0, width).Select(i => kept[width == 1 ? 0 : i * (kept.Count - 1) / (width - 1)])];
    }
}
