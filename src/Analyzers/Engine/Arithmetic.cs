using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>
/// Machine arithmetic over mathematical integers. An unsigned value is kept modulo its range and may be negative;
/// <see cref="Unsigned"/> settles it where the difference shows, which is how both <c>(uint)i &lt; (uint)n</c> and a wrapped <c>n - 1</c> are seen.
/// </summary>
internal sealed class Arithmetic(Machine machine)
{
    /// <summary>Stands in for 2^64: far beyond any buffer, and small enough to compute with.</summary>
    private const long WideModulus = 1L << 40;

    private readonly World _world = machine.World;
    private readonly Division _division = new(machine.World);

    public Division Division => _division;

    public void Binary(State state, Instruction instruction, List<State> results)
    {
        Value left = state[instruction.Operands[0]], right = state[instruction.Operands[1]];
        var (op, shape, site) = (instruction.Operator, _world.Resolve(instruction.Shape), instruction.Site);
        if (op is >= Operator.Add and <= Operator.Divide)
        {
            machine.Reinterpretations.UseAsQuantity(state, left.Number ?? Linear.Zero, site);
            machine.Reinterpretations.UseAsQuantity(state, right.Number ?? Linear.Zero, site);
        }

        if (left.Number is not { } first || right.Number is not { } second || shape.Kind == ShapeKind.Float)
        {
            state.Set(instruction.Target, WithAddresses(state, instruction, left, right, shape));
        }
        else if (shape.Kind == ShapeKind.Boolean)
        {
            state.Set(instruction.Target, Logical(op, first, second));
        }
        else if (op == Operator.Remainder && !shape.IsUnsigned && !_world.IsProof && site is not null
            && NegativeCase(state, first, site, isRemainder: true) is { } negative)
        {
            var magnitude = _division.Remainder(negative, -first, second, site);
            if (magnitude is not null && _world.Allows(negative, magnitude - 1))
                _world.Assume(negative, magnitude - 1);
            negative.Set(instruction.Target, magnitude is null ? Opaque(shape, first, second) : -magnitude);
            results.Add(negative);
            if (!_world.Assume(state, first))
                return;
            state.Set(instruction.Target, Integer(state, instruction, first, second, shape));
        }
        else
        {
            state.Set(instruction.Target, Integer(state, instruction, first, second, shape));
        }

        results.Add(state);
    }

    /// <summary>The cases of an unsigned value: as it is, or wrapped around.</summary>
    public List<(State State, Linear Value)> Unsigned(State state, Linear value, Shape shape, Site site)
    {
        if (_world.Implies(state, value))
            return [(state, value)];

        List<(State, Linear)> cases = [];
        var modulus = shape.Bits == 64 ? WideModulus : 1L << shape.Bits;
        var wrapped = _world.IsProof ? state.Fork() : NegativeCase(state, value, site, isRemainder: false);
        if (wrapped is not null && _world.Assume(wrapped, value.Opposite()))
            cases.Add((wrapped, _world.IsProof && (shape.Bits == 64 || value.Lower < -modulus) ? Wrapped(value, shape) : value + modulus));
        if (_world.Assume(state, value, wrapped is null ? Basis.Unwrapped : Basis.Assumed))
            cases.Insert(0, (state, value));
        return cases;
    }

    /// <summary>Reports two addresses that are measured against each other but lie in different buffers.</summary>
    public void CheckSameBuffer(State state, View left, View right, Site site)
    {
        if (left.Region.Root != right.Region.Root && left.Region.Extent is not null && right.Region.Extent is not null && left.Pin?.IsMissing != true
            && !(left.Offset.IsZero && right.Offset.IsZero) && left.Origin != Origin.Blurred && right.Origin != Origin.Blurred
            && (left.Region.IsFresh || right.Region.IsFresh || (left.Region.Origin.IsFree() && right.Region.Origin.IsFree())))
        {
            machine.Ledger.Accuse(state, new Finding(Fault.MixedBuffers, site) { Related = left.Pin?.Site ?? left.Region.Allocation });
        }
    }

    public Linear Opaque(Shape shape, Linear left, Linear right)
    {
        var origin = left.Origin.Worst(right.Origin);
        var symbol = _world.Terms.Fresh(shape.Min, shape.Max, origin.Worst(Origin.Hidden));
        (symbol.Role, symbol.Sources) = (SymbolRole.Approximate, [.. left.Symbols, .. right.Symbols]);
        return symbol.Value;
    }

    private static long Wrap(long value, Shape shape) =>
        shape.Bits >= 64 ? value : shape.IsUnsigned ? value & shape.Max : value << (64 - shape.Bits) >> (64 - shape.Bits);

    private Linear Wrapped(Linear value, Shape shape) =>
        _world.Remember((value, shape), () => _world.Terms.Fresh(shape.Bits == 64 ? WideModulus : 0, shape.Max, Origin.Hidden).Value).Number!;

    /// <summary>A copy of the state in which the value is negative, if the code gives reason to think that it can be.</summary>
    private State? NegativeCase(State state, Linear value, Site site, bool isRemainder)
    {
        var negative = value.Opposite();
        if (value.Origin == Origin.Blurred || !_world.Allows(state, negative))
            return null;

        // 'length - 8' of any input, and the step back of a ring: '(head - 1) % n'.
        var isShort = value.Constant < 0 && value.NegativeMask == 0 && (isRemainder
            ? value is { Constant: -1, Symbols: [{ Definition: null }] }
            : value.Origin.IsFree() && Array.TrueForAll(value.Symbols, symbol => symbol.Min >= 0));
        var isSigned = isRemainder && value.Symbols.Any(symbol => symbol.Min < 0 && symbol is { Origin: Origin.Hash or Origin.Outside } or { Origin: Origin.Input, IsDecoded: true });
        var facts = isShort || isSigned
            ? state.Facts.With(isShort ? value.WithConstant(0) : Linear.Zero)
            : Evidence.Gather(_world, state.Facts, negative).Sure?.Facts;
        if (facts is null || !_world.Solver.Allows(facts, negative) || (!_world.Permits(site, 2) && _world.Allows(state, value)))
            return null;

        var fork = state.Fork();
        fork.Facts = facts.With(negative);
        if (_world.Allows(state, value))
            fork.Trail = new Decision(site, 2, DecisionKind.Choice, value, _world.Frame, fork.Trail);
        return fork;
    }

    private Linear Logical(Operator op, Linear left, Linear right) => op switch
    {
        Operator.And => machine.Conditions.Both(left, right),
        Operator.Or => 1 - machine.Conditions.Both(1 - left, 1 - right),
        _ => right.IsConstant ? (right.IsZero ? left : 1 - left) : 1 - machine.Conditions.Relate(Operator.Equal, left - right, null),
    };

    private Value WithAddresses(State state, Instruction instruction, Value left, Value right, Shape shape)
    {
        var (op, site) = (instruction.Operator, instruction.Site);
        if (shape.Kind == ShapeKind.Integer && left.View?.Region.Kind != StorageKind.Object && right.View?.Region.Kind != StorageKind.Object)
        {
            if (op == Operator.Subtract && left.View is { } end && right.View is { } start)
                return Distance(state, end, start, instruction.Other is Shape element ? _world.SizeOf(element) : Linear.One, site)
                    ?? machine.Calls.Computed(shape, [left, right], isPure: false);
            if (op is Operator.Add or Operator.Subtract && left.View is { Region.Kind: not StorageKind.Null } view && right.Number is { } bytes)
                return view.At(op == Operator.Add ? view.Offset + bytes : view.Offset - bytes, isLoose: true);
            if (op == Operator.Add && right.View is { Region.Kind: not StorageKind.Null } other && left.Number is { } more)
                return other.At(other.Offset + more, isLoose: true);
        }

        Heap.Lose(state, left);
        Heap.Lose(state, right);
        return machine.Calls.Computed(shape, [left, right], isPure: shape.Kind == ShapeKind.Float);
    }

    /// <summary>The number of elements between two addresses, if they are in one buffer.</summary>
    public Linear? Distance(State state, View end, View start, Linear unit, Site? site)
    {
        if (end.Region == start.Region)
            return _world.Terms.Over(end.Offset - start.Offset, unit) ?? _division.Quotient(state, end.Offset - start.Offset, unit);
        if (site is not null && !site.Has(SiteTraits.OnlyCompared))
            CheckSameBuffer(state, end, start, site);
        return null;
    }

    private Linear Integer(State state, Instruction instruction, Linear left, Linear right, Shape shape)
    {
        var (op, site) = (instruction.Operator, instruction.Site);
        if (op == Operator.Scramble)
            return _world.Terms.Fresh(shape.Min, shape.Max, left.Origin.Worst(right.Origin) == Origin.Blurred && left.IsConstant
                ? Origin.Blurred
                : Origin.Hash).Value;
        if (left.Symbols is [{ Role: SymbolRole.CutAddress }] && op == Operator.And && right.AsConstant is < 0 or > int.MaxValue && !_world.IsProof)
            return left;

        if (shape is { IsUnsigned: true, Bits: < 64 } && left.AsConstant < 0 && op >= Operator.Divide)
            left = Wrap(left.Constant, shape);
        long? shift = right.IsConstant ? 1L << (int)Math.Min(right.Constant & (shape.Bits == 64 ? 63 : 31), 50) : null;
        var result = op switch
        {
            Operator.Add => left + right,
            Operator.Subtract => left - right,
            Operator.Multiply => _world.Terms.Product(left, right),
            Operator.ShiftLeft => shift is { } factor ? _world.Terms.Product(left, factor) : _division.PowerOfTwo(state, left, right),
            Operator.Divide => IsSettled(state, left, shape) ? _division.Quotient(state, left, right) : null,
            Operator.Remainder => IsSettled(state, left, shape) ? _division.Remainder(state, left, right, site) : _division.Below(state, right, left),
            Operator.ShiftRight when !shape.IsUnsigned && shift < Linear.Largest => _division.Floor(state, left, shift.Value),
            Operator.ShiftRight or Operator.ShiftRightUnsigned => ShiftNatural(state, left, right, shift, shape),
            Operator.And => _division.And(state, left, right, site),
            _ => _division.Or(state, op, left, right),
        };

        if (result is null || result.Magnitude >= Linear.Largest)
            return Opaque(shape, left, right);
        if (result.IsConstant)
            return shape.IsUnsigned && result.Constant < 0 && op == Operator.Subtract ? result : Wrap(result.Constant, shape);
        var canOverflow = op is Operator.Multiply or Operator.ShiftLeft || (op == Operator.Add && shape.IsUnsigned && shape.Bits < 64);
        return !canOverflow ? result : Fitted(state, result, shape, instruction.Flag) ?? Overflowed(result, shape, left, right);
    }

    private bool IsSettled(State state, Linear value, Shape shape) => !shape.IsUnsigned || _division.IsNatural(state, value);

    private Linear? ShiftNatural(State state, Linear value, Linear count, long? divisor, Shape shape)
    {
        if (divisor >= Linear.Largest || (divisor is not null && shape.Bits == 64 && value.Upper >= Linear.Unbounded && divisor > 1L << 31))
            return _division.Bounded(0, (1L << (64 - (int)(count.Constant & 63))) - 1, value, count);
        if (_division.IsNatural(state, value))
            return divisor is { } constant ? _division.Floor(state, value, constant) : _division.AtMost(state, value, count);
        return divisor > 1 && shape.Bits == 32 ? _division.Bounded(0, uint.MaxValue / divisor.Value, value, count) : null;
    }

    /// <summary>A product, if it can be taken not to overflow.</summary>
    private Linear? Fitted(State state, Linear product, Shape shape, bool isChecked)
    {
        long max = Math.Min(shape.Max, Linear.Largest * 16), min = shape.IsUnsigned ? -max / 2 : Math.Max(shape.Min, -max);
        if (product.Upper <= max && product.Lower >= min)
            return product;
        if (!_world.IsProof)
            return product.Magnitude <= 1 << 24 && product.Origin != Origin.Hash ? product : null;

        if (_world.IsProposing)
            return product;

        // An array whose size overflowed would need more than 2 GiB.
        if (isChecked || _world.Building is not null)
            return shape.Bits == 64 || (_world.Assume(state, max - product) && _world.Assume(state, product - min)) ? product : null;
        return _world.Implies(state, max - product) && _world.Implies(state, product - min) ? product : null;
    }

    private Linear Overflowed(Linear exact, Shape shape, Linear left, Linear right) => _world.Remember((exact, shape, Operator.Multiply), () =>
        exact.Origin.IsFree() && !_world.IsProof ? _world.Terms.Fresh(shape.Min, shape.Max, Origin.Hash).Value : Opaque(shape, left, right)).Number!;
}
