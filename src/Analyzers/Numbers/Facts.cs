namespace ArraySafety.Numbers;

/// <summary>Why a fact holds, which decides whether its boundary is evidence of a fault.</summary>
internal enum Basis
{
    /// <summary>True here, but it says nothing of what the author expects: an assertion, a library's promise.</summary>
    Assumed,

    /// <summary>The search has left out the executions in which an unsigned value wraps.</summary>
    Unwrapped,

    /// <summary>An earlier access would have failed without it.</summary>
    Survived,

    /// <summary>Ties a derived symbol to its operands.</summary>
    Definition,

    /// <summary>Holds only because the search went this way, as "the loop makes no pass" does.</summary>
    Incidental,

    /// <summary>A test in the code, which admits its own boundary.</summary>
    Guard,

    /// <summary>An end of the range of a mask, a remainder or a library call.</summary>
    Range,
}

/// <summary>
/// A conjunction of facts <c>e >= 0</c> and <c>e != 0</c>, as a list that paths share. An instance is its newest fact.
/// It cannot express a disjunction: <c>x == 0 || y == 0</c> needs two of them.
/// </summary>
internal sealed class Facts
{
    private Facts(Linear expression, bool isDisequality, Basis basis, object? cause, Facts? older)
    {
        Expression = expression;
        IsDisequality = isDisequality;
        Basis = basis;
        Cause = cause;
        Older = older ?? this;
        Count = older is null ? 0 : older.Count + 1;
    }

    public static Facts None { get; } = new(Linear.Zero, false, Basis.Assumed, null, null);

    public Linear Expression { get; }

    public bool IsDisequality { get; }

    public Basis Basis { get; }

    /// <summary>What brought the fact in, for the layers above to blame.</summary>
    public object? Cause { get; }

    public Facts Older { get; }

    public int Count { get; }

    public bool IsEmpty => Count == 0;

    /// <summary>Adds <c>expression >= 0</c> without asking whether that is possible.</summary>
    public Facts With(Linear expression, Basis basis = Basis.Assumed, object? cause = null) =>
        expression.IsConstant || (basis != Basis.Range && expression.Lower >= 0) ? this : new Facts(expression, false, basis, cause, this);

    public Facts WithZero(Linear expression, Basis basis = Basis.Assumed, object? cause = null) =>
        With(expression, basis, cause).With(-expression, basis, cause);

    public Facts WithNonZero(Linear expression, Basis basis = Basis.Assumed, object? cause = null) =>
        expression.IsConstant ? this : new Facts(expression, true, basis, cause, this);

    /// <summary>Adds the newest fact of another list.</summary>
    public Facts WithCopyOf(Facts fact, Basis? basis = null) => new(fact.Expression, fact.IsDisequality, basis ?? fact.Basis, fact.Cause, this);

    /// <summary>Whether one single fact gives <c>expression >= 0</c>.</summary>
    public bool State(Linear expression)
    {
        for (var fact = this; !fact.IsEmpty; fact = fact.Older)
        {
            if (!fact.IsDisequality && fact.Expression.Constant <= expression.Constant && fact.Expression.IsParallelTo(expression))
                return true;
        }

        return false;
    }

    /// <summary>The part that two lists share.</summary>
    public Facts SharedWith(Facts other)
    {
        var mine = this;
        while (mine != other)
        {
            if (mine.Count >= other.Count)
                mine = mine.Older;
            else
                other = other.Older;
        }

        return mine;
    }

    /// <summary>The facts added after <paramref name="older"/>, newest first.</summary>
    public IEnumerable<Facts> Since(Facts older)
    {
        for (var fact = this; fact.Count > older.Count; fact = fact.Older)
            yield return fact;
    }

    public Facts Where(Func<Facts, bool> keep) => Since(None).Where(keep).Reverse().Aggregate(None, (kept, fact) => kept.WithCopyOf(fact));

    /// <summary>Grows <paramref name="symbols"/> by every symbol that a chain of facts ties to one of them.</summary>
    public void Connect(HashSet<Symbol> symbols)
    {
        int before;
        do
        {
            before = symbols.Count;
            for (var fact = this; !fact.IsEmpty; fact = fact.Older)
            {
                if (Array.Exists(fact.Expression.Symbols, symbol => Touches(symbol, symbols)))
                    fact.Expression.CollectInto(symbols);
            }
        }
        while (symbols.Count != before);
    }

    public override string ToString() =>
        string.Join("; ", Since(None).Select(fact => $"{fact.Expression} {(fact.IsDisequality ? "!=" : ">=")} 0 {fact.Basis}"));

    private static bool Touches(Symbol symbol, HashSet<Symbol> symbols) =>
        symbols.Contains(symbol) || (symbol.Definition is { } term && (term.Left.Symbols.Any(symbols.Contains) || term.Right.Symbols.Any(symbols.Contains)));
}
