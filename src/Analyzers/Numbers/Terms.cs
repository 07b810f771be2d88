namespace ArraySafety.Numbers;

/// <summary>Makes the symbols of one analysis. The same non-linear operation on the same operands gets the same symbol.</summary>
internal sealed class Terms
{
    private const int MaxFactors = 4;

    private readonly Dictionary<Term, Symbol> _named = [];
    private readonly Dictionary<(int, int), Symbol> _products = [];

    public int Count { get; private set; }

    public static Symbol[] Factors(Symbol symbol) => symbol.Factors ?? symbol.Value.Symbols;

    public Symbol Fresh(long min, long max, Origin origin) => new(Count++, min, max, origin);

    public Symbol Fresh(Origin origin) => Fresh(-Linear.Unbounded, Linear.Unbounded, origin);

    public Symbol Name(Term term, long min, long max)
    {
        if (!_named.TryGetValue(term, out var symbol))
            _named[term] = symbol = Define(term, min, max);
        return symbol;
    }

    /// <summary>A symbol of its own for a term, so that each occurrence can be blamed apart.</summary>
    public Symbol Define(Term term, long min, long max) => new(Count++, min, max, term.Left.Origin.Worst(term.Right.Origin)) { Definition = term };

    /// <summary>The product multiplied out into monomials, or null if it is too large to be of use.</summary>
    public Linear? Product(Linear left, Linear right)
    {
        if ((double)left.Magnitude * right.Magnitude >= Linear.Largest || left.Symbols.Length * right.Symbols.Length > 9)
            return null;
        if (left.IsConstant || right.IsConstant)
            return left.IsConstant ? right * left.Constant : left * right.Constant;

        var sum = (left * right.Constant).Plus(right.WithConstant(0), left.Constant);
        for (var i = 0; i < left.Symbols.Length; i++)
        {
            for (var j = 0; j < right.Symbols.Length; j++)
            {
                if (Factors(left.Symbols[i]).Length + Factors(right.Symbols[j]).Length > MaxFactors)
                    return null;
                sum = sum.Plus(Times(left.Symbols[i], right.Symbols[j]).Value, left.Coefficients[i] * right.Coefficients[j]);
            }
        }

        return sum;
    }

    /// <summary>A product with one of its factors left out.</summary>
    public Linear Without(Symbol product, Symbol factor)
    {
        var factors = Factors(product);
        var position = Array.IndexOf(factors, factor);
        Symbol? rest = null;
        for (var i = 0; i < factors.Length; i++)
            rest = i == position ? rest : rest is null ? factors[i] : Times(rest, factors[i]);
        return rest?.Value ?? Linear.One;
    }

    /// <summary>The exact quotient by a constant or a single symbol, or null if some term lacks that factor.</summary>
    public Linear? Over(Linear value, Linear divisor)
    {
        if (divisor.IsConstant)
            return divisor.Constant > 0 ? value.Over(divisor.Constant) : null;
        if (divisor.AsSymbol is not { } symbol || value.Constant != 0)
            return null;

        var quotient = Linear.Zero;
        for (var i = 0; i < value.Symbols.Length; i++)
        {
            if (Array.IndexOf(Factors(value.Symbols[i]), symbol) < 0)
                return null;
            quotient = quotient.Plus(Without(value.Symbols[i], symbol), value.Coefficients[i]);
        }

        return quotient;
    }

    /// <summary>The quotient rounded down. The caller states that the remainder lies in <c>[0, divisor)</c>.</summary>
    public Linear FloorQuotient(Linear value, long divisor)
    {
        Linear whole = Linear.FloorDivide(value.Constant, divisor);
        for (var i = 0; i < value.Symbols.Length; i++)
        {
            if (value.Coefficients[i] % divisor == 0)
                whole = whole.Plus(value.Symbols[i].Value, value.Coefficients[i] / divisor);
        }

        var rest = value.Plus(whole, -divisor);
        var min = rest.Lower <= -Linear.Unbounded ? -Linear.Unbounded : Linear.FloorDivide(rest.Lower, divisor);
        var max = rest.Upper >= Linear.Unbounded ? Linear.Unbounded : Linear.FloorDivide(rest.Upper, divisor);
        return min == max ? whole + min : whole + Name(new Term(TermKind.FloorQuotient, rest, divisor), min, max).Value;
    }

    /// <summary>A product is always built up from its oldest factor, so that it has one symbol in whatever order it was written.</summary>
    private Symbol Times(Symbol product, Symbol other)
    {
        if (other.Definition is { Kind: TermKind.Product } outer)
            return Times(Times(product, outer.Left.Symbols[0]), outer.Right.Symbols[0]);
        if (Factors(product)[^1] is var newest && newest.Id > other.Id)
            return Times(product == newest ? other : Times(product.Definition!.Left.Symbols[0], other), newest);
        if (_products.TryGetValue((product.Id, other.Id), out var known))
            return known;

        var isNatural = product.Min >= 0 && other.Min >= 0;
        var max = isNatural && (double)product.Max * other.Max < Linear.Largest ? product.Max * other.Max : Linear.Unbounded;
        var min = isNatural ? Math.Min(product.Min, 1) * Math.Min(other.Min, 1) : -Linear.Unbounded;
        var symbol = _products[(product.Id, other.Id)] = Define(new Term(TermKind.Product, product.Value, other.Value), min, max);
        symbol.Factors = [.. Factors(product), other];
        return symbol;
    }
}
