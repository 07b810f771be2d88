namespace ArraySafety.Numbers;

/// <summary>
/// Concrete values that satisfy a path's facts, with every non-linear term computed exactly.
/// The solver only fails to refute; a witness shows that the path can happen.
/// </summary>
internal sealed class Witness
{
    private const int MaxSymbols = 48;
    private const int MaxGuesses = 300;
    private const int GuessesPerSign = 4;

    private readonly Solver _solver;
    private readonly Symbol[] _symbols;
    private readonly Facts _facts;
    private readonly Dictionary<Symbol, long> _values = [];
    private int _guesses;

    private Witness(Solver solver, Facts facts, HashSet<Symbol> symbols)
    {
        _solver = solver;
        _symbols = [.. symbols.OrderBy(symbol => symbol.Id)];
        _facts = facts.Where(fact => symbols.Contains(fact.Expression.Symbols[0]));
    }

    /// <summary>Small values for the symbols of <paramref name="subjects"/> and all that the facts tie to them.</summary>
    public static Witness? Find(Solver solver, Facts facts, params Linear[] subjects)
    {
        HashSet<Symbol> symbols = [];
        foreach (var subject in subjects)
            subject.CollectInto(symbols);
        facts.Connect(symbols);
        if (symbols.Count > MaxSymbols)
            return null;
        var witness = new Witness(solver, facts, symbols);
        return witness.Assign(0, witness._facts) ? witness : null;
    }

    public long ValueOf(Linear expression)
    {
        var value = expression.Constant;
        for (var i = 0; i < expression.Symbols.Length; i++)
            value += expression.Coefficients[i] * _values[expression.Symbols[i]];
        return value;
    }

    private bool Assign(int index, Facts facts)
    {
        if (index == _symbols.Length)
            return _facts.Since(Facts.None).All(fact => fact.IsDisequality ? ValueOf(fact.Expression) != 0 : ValueOf(fact.Expression) >= 0);

        var symbol = _symbols[index];
        foreach (var value in Guesses(symbol, facts))
        {
            if (++_guesses > MaxGuesses)
                return false;
            _values[symbol] = value;
            if (Assign(index + 1, Fix(facts, symbol, value)))
                return true;
        }

        return false;
    }

    private IEnumerable<long> Guesses(Symbol symbol, Facts facts)
    {
        if (symbol.Definition is { } term)
        {
            if (term.Evaluate(ValueOf(term.Left), ValueOf(term.Right)) is { } exact && IsPossible(symbol, exact, facts))
                yield return exact;
            yield break;
        }

        foreach (var sign in (int[])[1, -1])
        {
            var distance = sign > 0 ? symbol.Value : -symbol.Value - 1;
            if (!_solver.Allows(facts, distance) || _solver.Least(facts.With(distance), distance) is not { } least)
                continue;
            for (long next = least, tried = 0; next < least + 17 && tried < GuessesPerSign; next++)
            {
                var value = sign > 0 ? next : -next - 1;
                if (!IsPossible(symbol, value, facts))
                    continue;
                tried++;
                yield return value;
            }
        }
    }

    private bool IsPossible(Symbol symbol, long value, Facts facts) =>
        value >= symbol.Min && value <= symbol.Max && _solver.AllowsZero(facts, symbol.Value - value);

    // A product with one factor fixed is linear, which steers the choice of the other.
    private Facts Fix(Facts facts, Symbol symbol, long value)
    {
        facts = facts.WithZero(symbol.Value - value);
        foreach (var other in _symbols)
        {
            if (other.Definition is { Kind: TermKind.Product } product && (product.Left.AsSymbol == symbol || product.Right.AsSymbol == symbol))
                facts = facts.WithZero(other.Value.Plus(product.Left.AsSymbol == symbol ? product.Right : product.Left, -value));
        }

        return facts;
    }
}
