namespace ArraySafety.Numbers;

/// <summary>An integer that is unknown but never changes. Variables change by holding other expressions.</summary>
internal sealed class Symbol
{
    public Symbol(int id, long min, long max, Origin origin)
    {
        Id = id;
        Min = min;
        Max = max;
        Origin = origin;
        Value = new Linear(this);
    }

    /// <summary>Order of creation: a symbol's definition mentions only smaller ids.</summary>
    public int Id { get; }

    public long Min { get; }

    public long Max { get; }

    public Origin Origin { get; }

    /// <summary>The expression that is just this symbol.</summary>
    public Linear Value { get; }

    public Term? Definition { get; init; }

    /// <summary>For a product: the symbols that it multiplies, oldest first.</summary>
    public Symbol[]? Factors { get; set; }

    public SymbolRole Role { get; set; }

    /// <summary>Whether it was read from raw bytes, so that its sign bit is as likely set as not.</summary>
    public bool IsDecoded { get; set; }

    /// <summary>What an unmodelled computation made this symbol from.</summary>
    public Symbol[] Sources { get; set; } = [];

    /// <summary>Where the value was made, for the layers above to blame.</summary>
    public object? Source { get; set; }

    /// <summary>For a length: a test that was meant to keep it from 0 but cannot, as <c>s.Length >= 0</c> cannot.</summary>
    public object? IdleTest { get; set; }

    /// <summary>Scratch space of <see cref="Elimination"/>, which saves it a dictionary on every query.</summary>
    public int Stamp { get; set; }

    /// <inheritdoc cref="Stamp"/>
    public int Column { get; set; }

    public override string ToString() => "s" + Id;
}

/// <summary>What a symbol measures, where that changes what counts as evidence.</summary>
internal enum SymbolRole
{
    None,
    Length,

    /// <summary>The size of a type parameter.</summary>
    TypeSize,

    /// <summary>An element of a buffer.</summary>
    Data,

    /// <summary>Known only to lie in a range.</summary>
    Approximate,

    /// <summary>The low half of an address.</summary>
    CutAddress,

    /// <summary>An integer's bits seen as floating point, or the reverse.</summary>
    Punned,
}

internal enum TermKind
{
    Product,
    FloorQuotient,
    Quotient,
    Remainder,

    /// <summary>1 if <c>Left >= 0</c>, else 0.</summary>
    NotNegative,

    /// <summary>1 if <c>Left == 0</c>, else 0.</summary>
    IsZero,

    /// <summary>The conjunction of two truth values.</summary>
    Both,

    /// <summary>The element of <see cref="Term.Table"/> at <c>Left</c>.</summary>
    Lookup,
}

/// <summary>The non-linear operation that a symbol names.</summary>
internal sealed record Term(TermKind Kind, Linear Left, Linear Right, long[]? Table = null)
{
    /// <summary>The exact result, or null where the operation has none.</summary>
    public long? Evaluate(long left, long right) => Kind switch
    {
        TermKind.Product when Math.Abs((double)left * right) < Linear.Largest => left * right,
        TermKind.FloorQuotient => Linear.FloorDivide(left, right),
        TermKind.Quotient when right != 0 => left / right,
        TermKind.Remainder when right != 0 => left % right,
        TermKind.NotNegative => left >= 0 ? 1 : 0,
        TermKind.IsZero => left == 0 ? 1 : 0,
        TermKind.Both => left & right,
        TermKind.Lookup when Table is not null && left >= 0 && left < Table.Length => Table[left],
        _ => null,
    };
}
