namespace ArraySafety.Numbers;

/// <summary>An immutable sum <c>c0 + c1*s1 + c2*s2 + …</c> over the mathematical integers, sorted by symbol.</summary>
internal sealed class Linear : IEquatable<Linear>
{
    /// <summary>Stands for infinity in bounds.</summary>
    public const long Unbounded = 1L << 60;

    /// <summary>Larger constants and coefficients are not tracked, which keeps the arithmetic on them inside a long.</summary>
    public const long Largest = 1L << 44;

    private static readonly long[] Once = [1], MinusOnce = [-1];
    private static readonly Linear[] Small = [.. Enumerable.Range(-1, 258).Select(value => new Linear([], [], value))];

    public Linear(Symbol symbol) : this([symbol], Once, 0)
    {
    }

    private Linear(Symbol[] symbols, long[] coefficients, long constant)
    {
        Symbols = symbols;
        Coefficients = coefficients;
        Constant = constant;
        for (var i = 0; i < symbols.Length; i++)
        {
            if (coefficients[i] > 0)
                PositiveMask |= 1UL << symbols[i].Id;
            else
                NegativeMask |= 1UL << symbols[i].Id;
        }
    }

    public static Linear Zero => Small[1];

    public static Linear One => Small[2];

    public Symbol[] Symbols { get; }

    public long[] Coefficients { get; }

    public long Constant { get; }

    /// <summary>A one-word Bloom filter of the symbols that are added.</summary>
    public ulong PositiveMask { get; }

    /// <summary>A one-word Bloom filter of the symbols that are subtracted.</summary>
    public ulong NegativeMask { get; }

    public ulong Mask => PositiveMask | NegativeMask;

    public bool IsConstant => Symbols.Length == 0;

    public bool IsZero => IsConstant && Constant == 0;

    public long? AsConstant => IsConstant ? Constant : null;

    public Symbol? AsSymbol => Symbols.Length == 1 && Coefficients[0] == 1 && Constant == 0 ? Symbols[0] : null;

    /// <summary>The least value that the symbols' own ranges allow.</summary>
    public long Lower => -Extreme(-1);

    /// <summary>The greatest value that the symbols' own ranges allow.</summary>
    public long Upper => Extreme(1);

    public Origin Origin
    {
        get
        {
            var origin = Origin.Counter;
            foreach (var symbol in Symbols)
                origin = origin.Worst(symbol.Origin);
            return origin;
        }
    }

    /// <summary>The largest constant or coefficient, without its sign.</summary>
    public long Magnitude
    {
        get
        {
            var largest = Math.Abs(Constant);
            foreach (var coefficient in Coefficients)
                largest = Math.Max(largest, Math.Abs(coefficient));
            return largest;
        }
    }

    /// <summary>The greatest common divisor of the coefficients; 0 for a constant.</summary>
    public long Stride
    {
        get
        {
            long divisor = 0;
            foreach (var coefficient in Coefficients)
                divisor = Gcd(divisor, coefficient);
            return divisor;
        }
    }

    public static implicit operator Linear(long value) => value is >= -1 and <= 256 ? Small[value + 1] : new Linear([], [], value);

    public static Linear operator +(Linear left, Linear right) => left.Plus(right, 1);

    public static Linear operator -(Linear left, Linear right) => left.Plus(right, -1);

    public static Linear operator +(Linear left, long right) => left.WithConstant(checked(left.Constant + right));

    public static Linear operator -(Linear left, long right) => left.WithConstant(checked(left.Constant - right));

    public static Linear operator -(Linear value) => value * -1;

    public static Linear operator *(Linear value, long factor) => factor == 1 ? value : Zero.Plus(value, factor);

    public static long FloorDivide(long value, long divisor) => value >= 0 ? value / divisor : -((-value + divisor - 1) / divisor);

    public static long FloorModulo(long value, long divisor) => value - FloorDivide(value, divisor) * divisor;

    public static long Gcd(long left, long right)
    {
        (left, right) = (Math.Abs(left), Math.Abs(right));
        if (left == 1 || right == 1)
            return 1;
        while (right != 0)
            (left, right) = (right, left % right);
        return left;
    }

    /// <summary>This plus <paramref name="factor"/> times <paramref name="other"/>.</summary>
    public Linear Plus(Linear other, long factor)
    {
        var constant = checked(Constant + other.Constant * factor);
        if (other.IsConstant || factor == 0)
            return WithConstant(constant);
        if (IsConstant && factor == 1)
            return other.WithConstant(constant);

        if (IsConstant)
            return new Linear(other.Symbols, Scaled(other.Coefficients, factor), constant);

        var count = Merge(other, factor, null, null);
        if (count == 0)
            return constant;
        var (symbols, coefficients) = (new Symbol[count], new long[count]);
        Merge(other, factor, symbols, coefficients);
        return new Linear(symbols, coefficients, constant);
    }

    /// <summary>The inequality <c>e >= 0</c> that holds just where this one does not.</summary>
    public Linear Opposite() => IsConstant ? checked(-Constant - 1) : new Linear(Symbols, Scaled(Coefficients, -1), checked(-Constant - 1));

    public Linear WithConstant(long constant) =>
        constant == Constant ? this : IsConstant ? constant : new Linear(Symbols, Coefficients, constant);

    /// <summary>The exact quotient, or null if some part is not a multiple of <paramref name="divisor"/>.</summary>
    public Linear? Over(long divisor)
    {
        if (divisor == 1)
            return this;
        if (Constant % divisor != 0 || Stride % divisor != 0)
            return null;
        return IsConstant ? Constant / divisor : new Linear(Symbols, Array.ConvertAll(Coefficients, c => c / divisor), Constant / divisor);
    }

    public long CoefficientOf(Symbol symbol)
    {
        for (var i = 0; i < Symbols.Length; i++)
        {
            if (Symbols[i] == symbol)
                return Coefficients[i];
        }

        return 0;
    }

    public Linear Replace(Symbol symbol, Linear replacement) =>
        CoefficientOf(symbol) is not 0 and var coefficient ? Plus(symbol.Value, -coefficient).Plus(replacement, coefficient) : this;

    /// <summary>Whether the two differ by a constant at most.</summary>
    public bool IsParallelTo(Linear other)
    {
        if (PositiveMask != other.PositiveMask || NegativeMask != other.NegativeMask || Symbols.Length != other.Symbols.Length)
            return false;
        for (var i = 0; i < Symbols.Length; i++)
        {
            if (Symbols[i] != other.Symbols[i] || Coefficients[i] != other.Coefficients[i])
                return false;
        }

        return true;
    }

    /// <summary>Adds this expression's symbols, and those that define them, to <paramref name="symbols"/>.</summary>
    public void CollectInto(HashSet<Symbol> symbols)
    {
        foreach (var symbol in Symbols)
        {
            if (symbols.Add(symbol) && symbol.Definition is { } term)
            {
                term.Left.CollectInto(symbols);
                term.Right.CollectInto(symbols);
            }
        }
    }

    public bool Equals(Linear? other) => ReferenceEquals(this, other) || (other is not null && Constant == other.Constant && IsParallelTo(other));

    public override bool Equals(object? obj) => Equals(obj as Linear);

    public override int GetHashCode() => (PositiveMask * 31 + NegativeMask * 17 + (ulong)Constant).GetHashCode();

    public override string ToString() => string.Concat(Symbols.Select((symbol, i) => $"{Coefficients[i]:+0;-0}*{symbol} ")) + $"{Constant:+0;-0}";

    private static long[] Scaled(long[] coefficients, long factor)
    {
        if (coefficients is [var only] && checked(only * factor) is (1 or -1) and var unit)
            return unit == 1 ? Once : MinusOnce;
        var scaled = new long[coefficients.Length];
        for (var i = 0; i < scaled.Length; i++)
            scaled[i] = checked(coefficients[i] * factor);
        return scaled;
    }

    /// <summary>Counts the terms of a sum, and writes them out if it is given room.</summary>
    private int Merge(Linear other, long factor, Symbol[]? symbols, long[]? coefficients)
    {
        int mine = 0, theirs = 0, count = 0;
        while (mine < Symbols.Length || theirs < other.Symbols.Length)
        {
            var order = mine == Symbols.Length ? 1 : theirs == other.Symbols.Length ? -1 : Symbols[mine].Id - other.Symbols[theirs].Id;
            var symbol = order <= 0 ? Symbols[mine] : other.Symbols[theirs];
            var sum = checked((order <= 0 ? Coefficients[mine++] : 0) + (order >= 0 ? other.Coefficients[theirs++] * factor : 0));
            if (sum != 0 && symbols is not null)
                (symbols[count], coefficients![count]) = (symbol, sum);
            count += sum != 0 ? 1 : 0;
        }

        return count;
    }

    private long Extreme(int sign)
    {
        var total = Constant * sign;
        for (var i = 0; i < Symbols.Length; i++)
        {
            var coefficient = Coefficients[i] * sign;
            var bound = coefficient > 0 ? Symbols[i].Max : Symbols[i].Min;
            if (Math.Abs((double)bound * coefficient) >= Unbounded / 64)
                return Unbounded;
            total += bound * coefficient;
        }

        return total;
    }
}
