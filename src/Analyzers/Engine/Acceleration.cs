using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>
/// Repeats one path through a loop any number of times at once (Kroening, Lewis and Weissenbacher, "Under-approximating loops
/// in C programs for fast counterexample detection", 2013). A value that the first pass moved by <c>d</c> is guessed to be
/// <c>start + k*d</c> after <c>k</c> passes; the path is replayed from there, which tests the guess and adds the guards of pass <c>k</c>.
/// Linear guards that hold in the first pass and in pass <c>k</c> hold in between.
/// </summary>
internal sealed class Acceleration
{
    private readonly World _world;
    private readonly Loop _loop;
    private readonly State _before;
    private readonly State _after;
    private readonly int _symbolsBefore;
    private readonly List<Slot> _slots = [];

    public Acceleration(World world, Loop loop, State before, State after, int symbolsBefore)
    {
        (_world, _loop, _before, _after, _symbolsBefore) = (world, loop, before, after, symbolsBefore);
        foreach (var register in loop.Carried)
            _slots.Add(NewSlot(register, null, before.Registers[register], after.Registers[register]));
        foreach (var cell in after.Cells)
        {
            if (cell.IsStored && cell.IsNamed && before.CellAt(cell.Region, cell.Offset) is var old && old != cell)
                _slots.Add(NewSlot(-1, cell, old?.Value ?? cell.Initial, cell.Value));
        }
    }

    private enum Trend
    {
        Steps,

        /// <summary>Every pass leaves it as the first one did.</summary>
        Settles,
        Unknown,
    }

    /// <summary>Whether something was lost that plain unrolling would show.</summary>
    public bool IsLossy { get; private set; }

    /// <summary>Whether the input decides how far a pass moves the cursor that ends the loop, as a record's length does.</summary>
    public bool StepsByInput { get; private set; }

    public static Value Blur(World world, State state, Value value)
    {
        Heap.Lose(state, value);
        if (value.View is not { } view)
            return world.Terms.Fresh(Origin.Blurred).Value;
        var region = new Region(StorageKind.Unknown, Origin.Blurred);
        return new View(region, Linear.Zero) { Length = view.Length is null ? null : world.FreshLength(Origin.Blurred), IsLoose = view.IsLoose };
    }

    /// <summary>After a loop has read a buffer, its data may have been validated.</summary>
    public static void MarkExamined(State entry, State exit)
    {
        foreach (var cell in exit.Cells)
        {
            if (!cell.IsNamed && !cell.IsStored && !cell.Offset.IsConstant && Array.IndexOf(entry.Cells, cell) < 0)
                exit.Mark(cell.Region, Marks.Examined);
        }
    }

    /// <summary>The state at the head after one or more passes along the path; null if the path cannot repeat.</summary>
    public State? Run(Func<State, List<State>> replay)
    {
        var (script, wasMuted) = (_world.Script, _world.IsMuted);
        (_world.Script, _world.IsMuted) = (ScriptOf(_after.Trail, _before.Time), true);
        try
        {
            for (var attempt = 0; attempt < 3; attempt++)
            {
                var passes = _world.Terms.Fresh(0, Linear.Unbounded, Origin.Counter);
                var guess = Guess(passes.Value);
                var statuses = guess.Statuses;
                var results = replay(guess);
                if ((results.Find(state => _slots.TrueForAll(slot => Holds(slot, state, passes))) ?? results.FirstOrDefault()) is not { } result)
                    return null;
                if (Revise(result, passes))
                    continue;
                if (!_world.Allows(result, passes.Value - 1))
                    return null;
                IsLossy |= !WrittenHull.Extend(_before, _after, statuses, result, passes);
                IsLossy |= _slots.Exists(slot =>
                    slot.Trend == Trend.Unknown && slot.Cell is null && Read(slot, result).Number?.Origin == Origin.Blurred
                        && slot.First.Number?.Origin != Origin.Hash && slot.First.Number?.Origin != Origin.Hidden
                        && slot.First.Number?.Symbols.Any(symbol => symbol.Role == SymbolRole.Data) != true);
                StepsByInput = _slots.Exists(slot => slot.Trend == Trend.Unknown && IsInput(slot.First.Number ?? slot.First.View?.Offset)) && HasLostItsEnd(result);
                return result;
            }

            return null;
        }
        finally
        {
            (_world.Script, _world.IsMuted) = (script, wasMuted);
        }
    }

    /// <summary>After <see cref="Run"/>: the state at the head a few passes before the greatest input is used up, if this is a loop over its <see cref="Digits"/>.</summary>
    public State? NearLastDigit()
    {
        foreach (var slot in _slots)
        {
            if (slot.Cell is not null || _after.Trail is null || Digits.OfGreatest(slot.Start.Number, slot.First.Number, _before) is not var (passes, rest))
                continue;
            var state = Guess(passes);
            state.Trail = new Decision(state.Trail!.Site, 0, DecisionKind.Choice, slot.Start.Number!, _world.Frame, state.Trail) { TakesGreatest = true };
            state.Registers[slot.Register] = (Linear)rest;
            Array.ForEach(state.Statuses, status => state.Mark(status.Region, Marks.Filled));
            return state;
        }

        return null;
    }

    private static Dictionary<Site, int> ScriptOf(Decision? decision, int since)
    {
        Dictionary<Site, int> script = [];
        for (; decision is not null && decision.Time > since; decision = decision.Older)
            script[decision.Site] = script.TryGetValue(decision.Site, out var way) && way != decision.Way ? -1 : decision.Way;
        return script;
    }

    private static Value Read(Slot slot, State state) =>
        slot.Cell is { } cell ? state.CellAt(cell.Region, cell.Offset)?.Value ?? default : state.Registers[slot.Register];

    /// <summary>Whether a condition can hold in two passes and fail between them, as <c>i % 2 == 0</c> can.</summary>
    private static bool IsUneven(Linear condition, Symbol passes)
    {
        HashSet<Symbol> symbols = [];
        condition.CollectInto(symbols);
        return symbols.Contains(passes) && symbols.Any(symbol =>
            symbol.Definition is { Kind: TermKind.FloorQuotient or TermKind.Remainder or TermKind.Lookup } term && term.Left.CoefficientOf(passes) != 0);
    }

    private static bool IsInput(Linear? position) =>
        position is not null && position.Origin.IsFree() && Array.Exists(position.Symbols, symbol => symbol.Role == SymbolRole.Data);

    private bool HasLostItsEnd(State replayed)
    {
        for (var decision = replayed.Trail; decision is not null && decision.Time > _after.Time; decision = decision.Older)
        {
            if (decision.Site.Block.Loop == _loop && decision.Site.Has(SiteTraits.LoopCondition) && decision.Condition.Origin == Origin.Blurred)
                return true;
        }

        return false;
    }

    private Slot NewSlot(int register, Cell? cell, Value start, Value first)
    {
        var slot = new Slot(register, cell, start, first) { Trend = Trend.Settles };
        if (start.Number is { } from && first.Number is { } to && IsInvariant(to - from))
            (slot.Trend, slot.Step) = (Trend.Steps, to - from);
        else if (start.View is { } one && first.View is { } other && one.Region == other.Region
            && IsInvariant(other.Offset - one.Offset) && (one.Length is null) == (other.Length is null))
            (slot.Trend, slot.Step, slot.LengthStep) = (Trend.Steps, other.Offset - one.Offset, one.Length is null ? null : other.Length! - one.Length);
        else if (first.Number?.IsConstant != true && first.View?.Region.Kind is not (StorageKind.Null or StorageKind.Literal))
            slot.Trend = Trend.Unknown;
        return slot;
    }

    private bool IsInvariant(Linear step) => step.Symbols.Length <= 2 && Array.TrueForAll(step.Symbols, symbol =>
        symbol.Role != SymbolRole.Data && symbol.Origin != Origin.Blurred && (symbol.Origin != Origin.Counter || symbol.Id < _symbolsBefore)
            && symbol.Sources.Length == 0 && symbol.Definition is null or { Kind: TermKind.Product });

    private Value Stepped(Slot slot, Linear passes)
    {
        Linear Moved(Linear start, Linear step) => start + (_world.Terms.Product(step, passes) ?? _world.Terms.Fresh(Origin.Blurred).Value);
        return slot.Start.View is not { } view
            ? Moved(slot.Start.Number!, slot.Step!)
            : slot.First.View! with { Offset = Moved(view.Offset, slot.Step!), Length = view.Length is null ? null : Moved(view.Length, slot.LengthStep!) };
    }

    private State Guess(Linear passes)
    {
        var state = _after.Fork();
        var stored = Array.FindAll(state.Cells, cell => cell.IsStored && !cell.IsNamed && Array.IndexOf(_before.Cells, cell) < 0);
        state.DropCells(cell => (!cell.IsNamed && Array.Exists(stored, other => other.Region == cell.Region)) || _slots.Exists(slot => slot.Cell == cell));
        foreach (var slot in _slots)
        {
            var value = slot.Trend switch { Trend.Steps => Stepped(slot, passes), Trend.Settles => slot.First, _ => Unknown(slot, state) };
            if (slot.Cell is { } cell)
                state.Cells = [.. state.Cells, cell with { Value = value }];
            else
                state.Registers[slot.Register] = value;
        }

        return state;
    }

    private Value Unknown(Slot slot, State state)
    {
        if (slot.First.Number?.AsSymbol is { Origin: Origin.Hash } hash)
            return _world.Terms.Fresh(hash.Min, hash.Max, Origin.Hash).Value;
        if (slot.First.View is not { } view || slot.Start.View?.Region != view.Region)
        {
            Heap.Lose(state, slot.Start);
            return Blur(_world, state, slot.First);
        }

        return view with { Offset = _world.Terms.Fresh(Origin.Blurred).Value, Length = view.Length is null ? null : _world.FreshLength(Origin.Blurred) };
    }

    private bool Holds(Slot slot, State result, Symbol passes)
    {
        if (slot.Trend == Trend.Unknown)
            return true;
        Value actual = Read(slot, result), expected = slot.Trend == Trend.Settles ? slot.First : Stepped(slot, passes.Value + 1);
        return actual.IsSameAs(expected) || (actual.Number is { } number && expected.Number is { } other
            && _world.Implies(result, number - other) && _world.Implies(result, other - number));
    }

    /// <summary>Weakens the guesses that the replay refuted. False if there were none.</summary>
    private bool Revise(State result, Symbol passes)
    {
        var isUneven = false;
        for (var decision = result.Trail; decision is not null && decision.Time > _after.Time; decision = decision.Older)
            isUneven |= decision.Kind == DecisionKind.Choice && !decision.Site.Has(SiteTraits.LoopCondition) && IsUneven(decision.Condition, passes);

        var isRevised = false;
        foreach (var slot in _slots)
        {
            var isIrregular = isUneven && slot.Trend != Trend.Unknown && !_loop.Regular.Contains(slot.Register);
            if (!isIrregular && Holds(slot, result, passes))
                continue;
            slot.Trend = !isIrregular && slot.Trend == Trend.Steps && Read(slot, result).IsSameAs(slot.First) ? Trend.Settles : Trend.Unknown;
            isRevised = true;
        }

        if (isUneven && !isRevised)
            Array.ForEach(result.Statuses, status =>
                result.Mark(status.Region, status.Writes == _before.StatusOf(status.Region)?.Writes ? Marks.None : Marks.Filled));
        return isRevised;
    }

    /// <summary>A register or a named cell that the pass changed.</summary>
    private sealed record Slot(int Register, Cell? Cell, Value Start, Value First)
    {
        public Trend Trend { get; set; }

        public Linear? Step { get; set; }

        public Linear? LengthStep { get; set; }
    }
}
