using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>
/// The state at the head of one loop, found as in Houdini (Flanagan and Leino, 2001). A pass from unknown values shows
/// what the loop changes and which guards bound it; those are the thresholds. Then each round widens by dropping the
/// candidates that a pass does not keep, so it ends.
/// </summary>
internal sealed class LoopInvariant
{
    private const int MaxCandidates = 60;

    private readonly World _world;
    private readonly State _entry;
    private readonly Lattice _lattice;
    private readonly List<Variable> _variables = [];
    private readonly Symbol _passes;
    private readonly int _firstSymbol;
    private Facts? _candidates;

    public LoopInvariant(World world, Loop loop, State entry)
    {
        (_world, _entry, _lattice) = (world, entry, new Lattice(world.Solver));
        _firstSymbol = world.Terms.Count;
        _passes = world.Terms.Fresh(0, Linear.Unbounded, Origin.Counter);
        foreach (var register in loop.Carried)
            entry.Registers[register] = Generalize(entry.Registers[register], state => state.Registers[register]);
        Registers = loop.Carried;
    }

    public bool HasCandidates => _candidates is not null;

    private List<int> Registers { get; }

    private HashSet<Cell> Generalized { get; } = [];

    public State Head()
    {
        var head = _entry.Fork();
        head.Facts = _candidates ?? _entry.Facts;
        return head;
    }

    /// <summary>Takes in the states that came round, and tells whether the head already covered them.</summary>
    public bool IsStable(List<State> again)
    {
        var changed = false;
        foreach (var state in again)
            changed |= CoverMemory(state);
        if (changed)
            _candidates = null;
        if (_candidates is null)
        {
            _candidates = changed ? null : Propose(again);
            return false;
        }

        var before = _candidates;
        foreach (var state in again)
        {
            var next = _candidates.Since(_entry.Facts).Where(fact => _world.Implies(state, Advanced(fact.Expression, state) ?? -1)).Reverse();
            _candidates = _lattice.Widen(_candidates, next.Aggregate(_entry.Facts, (facts, fact) => facts.WithCopyOf(fact)));
        }

        return _candidates.Count == before.Count;
    }

    /// <summary>Replaces the numbers in a value by symbols that stand for them at the head of any pass.</summary>
    private Value Generalize(Value value, Func<State, Value> read)
    {
        if (value.Number is { } number)
            return Vary(number, state => read(state).Number);
        if (value.View is not { } view)
            return default;
        var length = view.Length is null ? null : Vary(view.Length, state => read(state).View?.Length, isLength: true);
        return new View(view.Region, Vary(view.Offset, state =>
            read(state).View is { } next && next.Region == view.Region ? next.Offset : null))
        { Length = length, IsLoose = view.IsLoose };
    }

    private Linear Vary(Linear start, Func<State, Linear?> read, bool isLength = false)
    {
        var symbol = isLength ? _world.FreshLength(Origin.Hidden).Symbols[0] : _world.Terms.Fresh(Origin.Hidden);
        _variables.Add(new Variable(symbol, start, read));
        return symbol.Value;
    }

    /// <summary>Makes the head vary in whatever else a pass changed. True if there was something.</summary>
    private bool CoverMemory(State state)
    {
        var changed = false;
        foreach (var register in Registers)
        {
            if (!HasSameForm(_entry.Registers[register], state.Registers[register]))
                (_entry.Registers[register], changed) = (Loosen(_entry.Registers[register], state.Registers[register], next => next.Registers[register]), true);
        }

        foreach (var cell in _entry.Cells)
        {
            var next = state.CellAt(cell.Region, cell.Offset) is { } found && found.Shape == cell.Shape ? found.Value : default;
            if (Generalized.Contains(cell) ? HasSameForm(cell.Value, next) : next.IsSameAs(cell.Value))
                continue;
            changed = true;
            _entry.DropCells(other => other == cell);
            if (!cell.IsNamed || Generalized.Contains(cell) || !HasSameForm(cell.Value, next))
                continue;
            var varying = cell with { Value = Generalize(cell.Value, later => later.CellAt(cell.Region, cell.Offset)?.Value ?? default) };
            Generalized.Add(varying);
            _entry.Cells = [.. _entry.Cells, varying];
        }

        foreach (var status in state.Statuses.Where(status => status.Has(Marks.Escaped) && !_entry.Has(status.Region, Marks.Escaped) && IsOlder(status.Region)))
        {
            _entry.Mark(status.Region, status.Marks);
            changed = true;
        }

        return changed;
    }

    private bool IsOlder(Region region) =>
        Array.Exists(_entry.Registers, value => value.View?.Region.Root == region) || Array.Exists(_entry.Cells, cell => cell.Region.Root == region);

    private static bool HasSameForm(Value head, Value next)
    {
        if (head.View is not { } view)
            return head.Number is null || next.Number is not null;
        return next.View is { } other && (view.Length is null || other.Length is not null) && (view.IsLoose || !other.IsLoose)
            && (view.Region == other.Region || view.Region.Origin == Origin.Blurred);
    }

    // The value moves between buffers, so only its length can still be followed.
    private Value Loosen(Value head, Value next, Func<State, Value> read)
    {
        if (head.View is not { } view || next.View is not { } other)
            return default;
        if (view.Region == other.Region && (view.Length is null || other.Length is not null))
            return view with { IsLoose = true };
        Heap.Lose(_entry, head);
        Heap.Lose(_entry, next);
        _variables.RemoveAll(variable => variable.Symbol == view.Offset.AsSymbol);
        return new View(new Region(StorageKind.Unknown, Origin.Blurred),
            Linear.Zero)
        { Length = read(_entry).View?.Length is { } length && other.Length is not null ? length : null, IsLoose = view.IsLoose || other.IsLoose };
    }

    private Facts Propose(List<State> again)
    {
        List<Linear> candidates = [];
        List<(Variable Variable, Linear Step)> steady = [];
        foreach (var variable in _variables)
        {
            var (value, moved) = (variable.Symbol.Value, variable.Symbol.Value - variable.Start);
            var steps = again.Select(state => variable.Read(state) is { } next ? next - value : null).Distinct().ToList();
            if (steps is [{ } step] && step.IsConstant)
                candidates.AddRange([moved.Plus(_passes.Value, -step.Constant), -moved.Plus(_passes.Value, -step.Constant)]);
            else
                candidates.AddRange([moved, -moved, value, value + 1, value - 1, _passes.Value - moved, _passes.Value * 2 - moved, .. Hull(variable, again)]);

            if (steps is not [{ IsConstant: false } own])
                continue;
            foreach (var (other, theirs) in steady.Where(other => other.Step.Equals(own) || other.Step.Equals(-own)))
            {
                var difference = moved.Plus(other.Symbol.Value - other.Start, theirs.Equals(own) ? -1 : 1);
                candidates.AddRange([difference, -difference]);
            }

            steady.Add((variable, own));
        }

        candidates.AddRange(again.SelectMany(Thresholds));
        var facts = _entry.Facts;
        foreach (var candidate in candidates.Distinct().Where(candidate => _world.Implies(_entry, AtStart(candidate))).Take(MaxCandidates))
            facts = facts.With(candidate);
        return facts;
    }

    /// <summary>The bounds of a variable that each pass sets afresh, as <c>previous = bytes[i]</c> does.</summary>
    private static IEnumerable<Linear> Hull(Variable variable, List<State> again)
    {
        var values = again.Select(variable.Read).OfType<Linear>().Append(variable.Start).ToList();
        if (values.Min(value => value.Lower) is > int.MinValue and var least)
            yield return variable.Symbol.Value - least;
        if (values.Max(value => value.Upper) is < int.MaxValue and var most)
            yield return most - variable.Symbol.Value;
    }

    /// <summary>The guards of a pass, said of the values that the next pass starts with: <c>i &lt; n</c> and <c>i++</c> give <c>i &lt;= n</c>.</summary>
    private IEnumerable<Linear> Thresholds(State state)
    {
        foreach (var fact in state.Facts.Since(_entry.Facts).Where(fact => fact.Basis is Basis.Guard or Basis.Assumed && IsAboutHead(fact.Expression)))
        {
            foreach (var bound in fact.IsDisequality ? [fact.Expression, -fact.Expression] : (Linear[])[fact.Expression])
            {
                yield return bound;
                yield return bound + 1;
                if (Advanced(bound, state) is { } advanced && (advanced - bound).AsConstant is < -1 and var step)
                    yield return bound - step;
            }
        }
    }

    private bool IsAboutHead(Linear expression) =>
        Array.TrueForAll(expression.Symbols, symbol => symbol.Id < _firstSymbol || IsVariable(symbol)) && Array.Exists(expression.Symbols, IsVariable);

    private bool IsVariable(Symbol symbol) => _variables.Exists(variable => variable.Symbol == symbol);

    private Linear AtStart(Linear candidate) =>
        _variables.Aggregate(candidate.Replace(_passes, Linear.Zero), (rest, variable) => rest.Replace(variable.Symbol, variable.Start));

    /// <summary>A candidate said of the values with which a state comes round; null if one of them is lost.</summary>
    private Linear? Advanced(Linear candidate, State state)
    {
        var advanced = candidate + candidate.CoefficientOf(_passes);
        foreach (var variable in _variables)
        {
            if (candidate.CoefficientOf(variable.Symbol) is not (not 0 and var coefficient))
                continue;
            if (variable.Read(state) is not { } next)
                return null;
            advanced = advanced.Plus(next - variable.Symbol.Value, coefficient);
        }

        return advanced;
    }

    private sealed record Variable(Symbol Symbol, Linear Start, Func<State, Linear?> Read);
}
