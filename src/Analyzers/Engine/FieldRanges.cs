using System.Collections.Concurrent;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>
/// What every store into a mutable field keeps: the bounds of a number, or the least length of an array or a string.
/// As that holds at each store, and not just when a method ends, no call in between can break it.
/// </summary>
/// <param name="storesTo">Finds all the stores into a field; null if there may be others.</param>
/// <param name="depth">How many fields may build on one another. A fixed depth keeps results free of cycles and of thread order.</param>
internal sealed class FieldRanges(Func<Field, CancellationToken, List<Waypoints>?> storesTo, int depth = 1)
{
    private const int MaxRounds = 5;
    private const long LargestBound = 1 << 20;

    private readonly ConcurrentDictionary<Field, Interval?> _ranges = new();
    private readonly FieldRanges? _inner = depth > 0 ? new FieldRanges(storesTo, depth - 1) : null;

    public Interval? Of(Field field, Analysis analysis) => field.Definition is null ? null
        : _ranges.TryGetValue(field, out var range) ? range
        : _ranges.GetOrAdd(field, Infer(field, analysis));

    private static Interval? Measure(World world, State state, Value value, Shape shape, Interval assumed)
    {
        if (shape.IsSequence)
        {
            if (value.View is not { Length: { } length, Region: var region } view)
                return null;
            return region.Kind == StorageKind.Null || view.LeastLength >= assumed.Min || world.Implies(state, length - assumed.Min)
                ? assumed
                : assumed with { Min = Math.Max(view.LeastLength, world.Implies(state, length) ? world.Solver.Least(state.Facts, length) ?? 0 : 0) };
        }

        var number = world.NumberOf(value, shape);
        if (shape.IsUnsigned && !world.Implies(state, number))
            return null;
        var min = world.Implies(state, number - assumed.Min) ? assumed.Min : world.Implies(state, number + 1) ? -1 : shape.Min;
        var most = world.Implies(state, LargestBound - number) ? LargestBound - (world.Solver.Least(state.Facts, LargestBound - number) ?? 0) : number.Upper;
        return new Interval(min, Math.Min(most, shape.Max));
    }

    private Interval? Infer(Field field, Analysis analysis)
    {
        if (storesTo(field, analysis.Cancellation) is not { Count: > 0 } writers)
            return null;

        // A number starts as 0, and an array as null, which has every length.
        var shape = field.Shape;
        var range = shape.IsSequence ? new Interval(World.MaxLength, World.MaxLength) : new Interval(0, 0);
        for (var round = 0; round < MaxRounds; round++)
        {
            var (assumed, isKnown, most) = (range, true, 0L);
            Interval? RangeOf(Field other) => Equals(other.Definition, field.Definition) ? assumed : _inner?.Of(other, analysis);
            void Note(Machine machine, State state, Instruction store)
            {
                var stored = Measure(machine.World, state, state[store.Operands[1]], shape, assumed);
                isKnown &= stored?.Min >= (shape.IsSequence ? 1 : -1);
                most = Math.Max(most, stored?.Max ?? 0);
                range = new Interval(Math.Min(range.Min, stored?.Min ?? 0), Math.Max(range.Max, most));
            }

            if (!writers.TrueForAll(writer => analysis.Observe(writer, RangeOf, Note) && isKnown))
                return null;
            if (range == assumed)
                return range with { Max = most };

            // A bound that still moves is given up. The stores may then show one of their own, as a mask does.
            if (round > 0 && range.Max != assumed.Max)
                range = range with { Max = shape.Max };
        }

        return null;
    }
}
