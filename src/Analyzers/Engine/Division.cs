using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Quotients, remainders, shifts and masks as linear facts. A null result means that nothing useful is known.</summary>
internal sealed class Division(World world)
{
    /// <summary>Whether the value is not negative. A search may simply choose the executions in which it is not.</summary>
    public bool IsNatural(State state, Linear value) => world.Implies(state, value) || (!world.IsProof && world.Assume(state, value, Basis.Incidental));

    public Linear Floor(State state, Linear value, long divisor, Site? mask = null)
    {
        var quotient = world.Terms.FloorQuotient(value, divisor);
        var rest = value.Plus(quotient, -divisor);
        var room = divisor - 1 - rest;
        if (mask is null && state.Facts.State(room))
            return quotient;
        var cause = world.Blame(state, mask);
        var basis = mask is null ? Basis.Definition : Basis.Range;
        state.Facts = state.Facts.With(rest, basis, cause).With(room, room.Lower > 0 ? Basis.Definition : basis, cause);
        return quotient;
    }

    public Linear? Quotient(State state, Linear value, Linear divisor)
    {
        if (value.IsConstant && divisor.IsConstant)
            return divisor.IsZero ? null : value.Constant / divisor.Constant;
        if (divisor.AsConstant is > 0 and var constant)
        {
            if (value.Over(constant) is { } exact)
                return exact;
            return IsNatural(state, value) ? Floor(state, value, constant) : world.Implies(state, -value) ? -Floor(state, -value, constant) : null;
        }

        if (!IsNatural(state, value) || !IsNatural(state, divisor) || !world.Assume(state, divisor - 1))
            return null;
        if (world.Terms.Over(value, divisor) is { } whole)
            return whole;
        var quotient = world.Terms.Name(new Term(TermKind.Quotient, value, divisor), 0, Linear.Unbounded).Value;
        state.Facts = state.Facts.With(value - quotient);
        if (world.Terms.Product(quotient, divisor) is { } covered)
            state.Facts = state.Facts.With(value - covered).With(covered + divisor - 1 - value);
        return quotient;
    }

    public Linear? Remainder(State state, Linear value, Linear divisor, Site? site)
    {
        if (value.IsConstant && divisor.IsConstant)
            return divisor.IsZero ? null : value.Constant % divisor.Constant;
        if (!IsNatural(state, divisor) || !world.Assume(state, divisor - 1))
            return null;

        var isNatural = IsNatural(state, value);
        if (isNatural && divisor.IsConstant)
            return value.Plus(Floor(state, value, divisor.Constant, site), -divisor.Constant);
        if (isNatural && world.Implies(state, divisor - 1 - value))
            return value;

        var remainder = world.Terms.Name(new Term(TermKind.Remainder, value, divisor), isNatural && value.Lower >= 0
            ? 0
            : -Linear.Unbounded, Linear.Unbounded).Value;
        state.Facts = state.Facts.With(divisor - 1 - remainder, Basis.Range, world.Blame(state, site));
        state.Facts = isNatural ? state.Facts.With(remainder).With(value - remainder) : state.Facts.With(remainder + divisor - 1);
        return remainder;
    }

    /// <summary>An unsigned remainder of a value that may have wrapped.</summary>
    public Linear? Below(State state, Linear divisor, Linear value) =>
        world.Implies(state, divisor) && world.Assume(state, divisor - 1) ? AtMost(state, divisor - 1, value) : null;

    public Linear? And(State state, Linear left, Linear right, Site? site)
    {
        if (left.IsConstant)
            (left, right) = (right, left);
        if (left.IsConstant)
            return left.Constant & right.Constant;
        if (right.AsConstant is not { } mask)
            return world.Implies(state, right) ? AtMost(state, right, left, world.Implies(state, left) ? left : null) : world.Implies(state, left)
                ? AtMost(state, left, right)
                : null;
        if (mask == 0)
            return 0;

        // One run of bits is a remainder of a quotient; a run to the top rounds down.
        var unit = mask & -mask;
        var span = mask / unit + 1;
        if (span == 0 || mask + unit == 1L << 32 && world.Implies(state, left) && left.Upper <= uint.MaxValue && unit <= 1 << 16)
            return Floor(state, left, unit) * unit;
        if (span > 0 && (span & (span - 1)) == 0)
        {
            var high = unit == 1 ? left : Floor(state, left, unit);
            return high.Plus(Floor(state, high, span, span * unit <= 1 << 20 ? site : null), -span) * unit;
        }

        return mask > 0 ? Bounded(0, mask / unit, left, right) * unit : world.Implies(state, left) ? AtMost(state, left, right) : null;
    }

    /// <summary><c>|</c> and <c>^</c>: a sum where the bits cannot meet, else only bounded.</summary>
    public Linear? Or(State state, Operator op, Linear left, Linear right)
    {
        if (left.IsConstant && right.IsConstant)
            return op == Operator.Or ? left.Constant | right.Constant : left.Constant ^ right.Constant;
        if (AreDisjoint(state, left, right) || AreDisjoint(state, right, left))
            return left + right;
        if (left.Lower < 0 || right.Lower < 0 || Math.Max(left.Upper, right.Upper) >= Linear.Largest)
            return null;

        var max = 0L;
        while (max < Math.Max(left.Upper, right.Upper))
            max = max * 2 + 1;
        var result = Bounded(0, max, left, right);
        state.Facts = state.Facts.With(left + right - result);
        if (op == Operator.Or)
            state.Facts = state.Facts.With(result - left).With(result - right);
        return result;
    }

    /// <summary><c>1 &lt;&lt; n</c>, which is the same number each time that it is computed.</summary>
    public Linear? PowerOfTwo(State state, Linear factor, Linear count)
    {
        if (factor.AsConstant != 1 || (world.IsProof && !(world.Implies(state, count) && world.Implies(state, 30 - count))))
            return null;
        return world.Remember((Operator.ShiftLeft, count), () => Bounded(1, Linear.Unbounded, factor, count)).Number;
    }

    public Linear AtMost(State state, Linear bound, Linear other, Linear? secondBound = null)
    {
        var result = Bounded(0, bound.Upper, bound, other);
        state.Facts = state.Facts.With(bound - result).With((secondBound ?? result) - result);
        return result;
    }

    /// <summary>Some value in a range. Not every value of the range need occur, so it is hidden.</summary>
    public Linear Bounded(long min, long max, Linear left, Linear right)
    {
        var symbol = world.Terms.Fresh(min, max, left.Origin.Worst(right.Origin).Worst(Origin.Hidden));
        symbol.Sources = [.. left.Symbols, .. right.Symbols];
        symbol.Role = SymbolRole.Approximate;
        return symbol.Value;
    }

    private bool AreDisjoint(State state, Linear high, Linear low)
    {
        var step = Linear.Gcd(high.Stride, high.Constant);
        var unit = step & -step;
        return high.IsZero || (unit > 1 && (low.Upper < unit && low.Lower >= 0 || world.Implies(state, unit - 1 - low) && world.Implies(state, low)));
    }
}
