using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Joins two states. A number that differs gets a new symbol, with the bounds that hold on both sides.</summary>
internal sealed class Joining(World world)
{
    private readonly Lattice _lattice = new(world.Solver);

    public State Join(State left, State right, Block? block)
    {
        var join = new Pairing(world, left.Facts, right.Facts);
        var joined = new State { Registers = new Value[left.Registers.Length], Statuses = left.Statuses };
        foreach (var status in right.Statuses)
            joined.Mark(status.Region, status.Marks);
        for (var register = 0; register < left.Registers.Length; register++)
        {
            if (block?.IsLive(register) != false)
                joined.Registers[register] = join.Values(joined, left.Registers[register], right.Registers[register]);
        }

        List<Cell> cells = [];
        foreach (var cell in left.Cells)
        {
            if (right.CellAt(cell.Region, cell.Offset) is { } other && other.Shape == cell.Shape && (cell.IsNamed || other.Value.IsSameAs(cell.Value)))
                cells.Add(other == cell ? cell : cell with { Value = join.Values(joined, cell.Value, other.Value), IsStored = true });
        }

        joined.Cells = [.. cells.Where(cell => cell.Value != default)];
        joined.Facts = _lattice.Join(join.Left, join.Right, join.Hints());
        return joined;
    }

    /// <summary>The new symbols of one join, and the facts of each side extended with their values there.</summary>
    private sealed class Pairing(World world, Facts left, Facts right)
    {
        private const int MaxSymbols = 12;

        private readonly List<(Linear Joined, Linear Left, Linear Right)> _pairs = [];

        public Facts Left { get; private set; } = left;

        public Facts Right { get; private set; } = right;

        public Value Values(State joined, Value one, Value other)
        {
            if (one.IsSameAs(other))
                return one;
            if (one.Number is { } first && other.Number is { } second)
                return Numbers(first, second);
            if (one.View is not { } view || other.View is not { } twin)
                return default;

            var length = view.Length is null || twin.Length is null ? null : Numbers(view.Length, twin.Length);
            if (view.Region == twin.Region)
                return new View(view.Region, Numbers(view.Offset, twin.Offset)) { Length = length, IsLoose = view.IsLoose || twin.IsLoose };

            // Either of two buffers: a new region that reaches as far as the one that it stands for.
            Heap.Lose(joined, one);
            Heap.Lose(joined, other);
            var extent = view.Region.Extent is { } mine && twin.Region.Extent is { } theirs && view.Offset.IsZero && twin.Offset.IsZero
                ? Numbers(mine, theirs)
                : null;
            return new View(new Region(StorageKind.Unknown, Origin.Hidden) { Extent = extent },
                Linear.Zero)
            { Length = length, IsLoose = view.IsLoose || twin.IsLoose };
        }

        public IEnumerable<Linear> Hints()
        {
            foreach (var (joined, one, other) in _pairs)
            {
                yield return joined;
                yield return joined - 1;
                yield return joined + 1;
                foreach (var hint in BoundsThrough(joined, one, Left).Concat(BoundsThrough(joined, other, Right)))
                    yield return hint;
                foreach (var (second, secondOne, secondOther) in _pairs.Where(pair => pair.Joined != joined))
                {
                    yield return second - joined;
                    yield return second - joined - 1;
                    if ((secondOne - one).IsConstant && (secondOther - other).IsConstant)
                        yield return second - joined - Math.Min((secondOne - one).Constant, (secondOther - other).Constant);
                }
            }
        }

        // What one side knows of its own value, said of the joined one.
        private static IEnumerable<Linear> BoundsThrough(Linear joined, Linear value, Facts facts)
        {
            yield return joined - value;
            yield return value - joined;
            if (value.IsConstant)
                yield break;
            var symbol = value.Symbols[^1];
            var coefficient = value.CoefficientOf(symbol);
            var bounds = facts.Since(Facts.None)
                .Where(fact => !fact.IsDisequality && fact.Expression.CoefficientOf(symbol) != 0 && fact.Expression.CoefficientOf(joined.Symbols[^1]) == 0);
            foreach (var fact in bounds.Take(6))
                yield return (fact.Expression * Math.Abs(coefficient)).Plus(joined - value, fact.Expression.CoefficientOf(symbol) * Math.Sign(coefficient));
        }

        private Linear Numbers(Linear one, Linear other)
        {
            if (one.Equals(other))
                return one;

            // Values that moved together stay related: 'i + remaining == n'.
            var difference = other - one;
            foreach (var (joined, left, right) in _pairs)
            {
                var moved = right - left;
                var factor = moved.IsConstant ? difference.Constant / moved.Constant : difference.CoefficientOf(moved.Symbols[0]) / moved.Coefficients[0];
                if (factor != 0 && (moved * factor).Equals(difference))
                    return one.Plus(joined - left, factor);
            }

            var symbol = world.Terms.Fresh(Math.Min(one.Lower, other.Lower), Math.Max(one.Upper, other.Upper), Origin.Hidden).Value;
            if (_pairs.Count < MaxSymbols)
            {
                _pairs.Add((symbol, one, other));
                (Left, Right) = (Left.WithZero(symbol - one), Right.WithZero(symbol - other));
            }

            return symbol;
        }
    }
}
