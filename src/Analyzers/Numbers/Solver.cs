namespace ArraySafety.Numbers;

/// <summary>Answers questions about <see cref="Facts"/>, looking only at the facts that bear on each question.</summary>
/// <param name="terms">Makes the products that non-linear questions need.</param>
/// <param name="budget">Pays for the work.</param>
/// <param name="usesTypeLimits">Whether the limits of 32-bit types count. Only overflow proofs need them.</param>
internal sealed class Solver(Terms terms, Budget budget, bool usesTypeLimits)
{
    private const int MaxSplits = 3;

    private readonly Elimination _system = new();
    private readonly long _widest = usesTypeLimits ? Linear.Largest : 1 << 29;
    private readonly (Facts Facts, Linear Goal, bool IsAllowed)[] _recent = new (Facts, Linear, bool)[8];
    private Linear[] _waiting = [];
    private uint _asked;

    /// <summary>Whether <c>goal >= 0</c> on every solution of the facts.</summary>
    public bool Implies(Facts facts, Linear goal) => goal.Lower >= 0 || facts.State(goal) || !Allows(facts, goal.Opposite());

    /// <summary>False only if no solution of the facts has <c>goal >= 0</c>.</summary>
    public bool Allows(Facts facts, Linear goal)
    {
        if (goal.Upper < 0 || goal.IsConstant)
            return goal.Upper >= 0;

        // A check and the assumption after it, or a branch and the ways out of it, ask the same.
        foreach (var recent in _recent)
        {
            if (recent.Facts == facts && recent.Goal.Equals(goal))
                return recent.IsAllowed;
        }

        var isAllowed = !(Refutes(facts, goal, null) || RefutesWithProducts(facts, goal) || RefutesByCases(facts, goal));
        _recent[_asked++ % _recent.Length] = (facts, goal, isAllowed);
        return isAllowed;
    }

    public bool AllowsZero(Facts facts, Linear expression)
    {
        if (expression.IsConstant || expression.Constant % expression.Stride != 0)
            return expression.IsZero;
        var negated = -expression;
        for (var fact = facts; !fact.IsEmpty; fact = fact.Older)
        {
            if (fact.IsDisequality && (fact.Expression.Equals(expression) || fact.Expression.Equals(negated)))
                return false;
        }

        return expression.Upper >= 0 && Allows(facts.With(expression), negated);
    }

    /// <summary>The least value of an expression that is known not to be negative, or null if it is far beyond <paramref name="horizon"/>.</summary>
    public long? Least(Facts facts, Linear expression, long horizon = Linear.Largest / 4)
    {
        long tooSmall = -1, enough = 0;
        while (!Allows(facts, enough - expression))
        {
            (tooSmall, enough) = (enough, enough * 4 + 1);
            if (enough > horizon)
                return null;
        }

        while (enough - tooSmall > 1)
        {
            var middle = (tooSmall + enough) / 2;
            (tooSmall, enough) = Allows(facts, middle - expression) ? (tooSmall, middle) : (middle, enough);
        }

        return enough;
    }

    /// <summary>The one value that the facts leave an expression, if they leave just one.</summary>
    public long? ValueOf(Facts facts, Linear expression)
    {
        if (expression.IsConstant)
            return expression.Constant;
        var sign = Implies(facts, expression) ? 1 : Implies(facts, -expression) ? -1 : 0;
        return sign != 0 && Least(facts, expression * sign) is { } least && Implies(facts, least - expression * sign) ? least * sign : null;
    }

    private bool Refutes(Facts facts, Linear goal, Linear? extra)
    {
        _system.Clear();
        _system.Add(goal);
        if (extra is not null)
            _system.Add(extra);

        if (_waiting.Length < facts.Count)
            _waiting = new Linear[facts.Count * 2];
        var waiting = 0;
        for (var fact = facts; !fact.IsEmpty; fact = fact.Older)
        {
            if (fact.IsDisequality)
                continue;
            if (_system.IsOpposedBy(fact.Expression))
                _system.Add(fact.Expression);
            else
                _waiting[waiting++] = fact.Expression;
        }

        budget.Spend(facts.Count / 16);
        AddOpposing(waiting);
        return _system.Count > 1 && _system.IsContradictory(extra is null ? 1 : 2, _widest, budget);
    }

    private void AddOpposing(int waiting)
    {
        for (var before = 0; before != waiting && _system.Count > 1;)
        {
            (before, waiting) = (waiting, 0);
            for (var i = 0; i < before; i++)
            {
                if (_system.IsOpposedBy(_waiting[i]))
                    _system.Add(_waiting[i]);
                else
                    _waiting[waiting++] = _waiting[i];
            }
        }
    }

    // 'y*width + x < width*height' follows once 'y < height' is multiplied by 'width >= 0'.
    private bool RefutesWithProducts(Facts facts, Linear goal)
    {
        if (!_system.HasProducts)
            return false;
        var products = _system.Products(4);
        var lemmas = facts;
        foreach (var product in products)
        {
            foreach (var factor in Terms.Factors(product).Distinct())
            {
                var rest = terms.Without(product, factor);
                if (rest.Lower < 0 && !Refutes(facts, rest.Opposite(), null))
                    continue;
                foreach (var bound in BoundsOf(facts, factor))
                    lemmas = terms.Product(bound, rest) is { } lemma ? lemmas.With(lemma) : lemmas;
            }
        }

        return Refutes(lemmas, goal, null);
    }

    private static IEnumerable<Linear> BoundsOf(Facts facts, Symbol symbol)
    {
        if (symbol.Min >= 0)
            yield return symbol.Value - symbol.Min;
        for (var (fact, found) = (facts, 0); !fact.IsEmpty && found < 5; fact = fact.Older)
        {
            if (fact.IsDisequality || fact.Expression.Symbols.Length > 3 || fact.Expression.CoefficientOf(symbol) == 0
                || Array.Exists(fact.Expression.Symbols, other => other.Factors is not null))
            {
                continue;
            }

            found++;
            yield return fact.Expression;
        }
    }

    private bool RefutesByCases(Facts facts, Linear goal)
    {
        var splits = 0;
        for (var fact = facts; !fact.IsEmpty && splits < MaxSplits; fact = fact.Older)
        {
            if (!fact.IsDisequality || !MentionsAll(fact.Expression))
                continue;
            splits++;
            if (Refutes(facts, goal, fact.Expression - 1) && Refutes(facts, goal, fact.Expression.Opposite()))
                return true;
        }

        return false;
    }

    private bool MentionsAll(Linear expression)
    {
        foreach (var symbol in expression.Symbols)
        {
            if (!_system.Mentions(symbol))
                return false;
        }

        return true;
    }
}
