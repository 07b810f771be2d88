namespace ArraySafety.Numbers;

/// <summary>The order, join and widening of <see cref="Facts"/>. A join keeps what both sides imply, from a finite set of candidates.</summary>
internal sealed class Lattice(Solver solver)
{
    /// <summary>Whether every solution of <paramref name="narrow"/> is one of <paramref name="wide"/>.</summary>
    public bool IsWithin(Facts narrow, Facts wide) => wide.Since(wide.SharedWith(narrow)).All(fact => Holds(narrow, fact));

    /// <param name="left">One side.</param>
    /// <param name="right">The other.</param>
    /// <param name="hints">Inequalities that neither side states but both may imply.</param>
    public Facts Join(Facts left, Facts right, IEnumerable<Linear> hints)
    {
        var shared = left.SharedWith(right);
        var joined = Keep(Keep(shared, left.Since(shared), right), right.Since(shared), left);
        foreach (var hint in hints)
        {
            if (hint.Lower < 0 && !joined.State(hint) && solver.Implies(left, hint) && solver.Implies(right, hint))
                joined = joined.With(hint);
        }

        return joined;
    }

    /// <summary>The facts of <paramref name="previous"/> that still hold. None is ever added, so a chain of widenings ends.</summary>
    public Facts Widen(Facts previous, Facts next)
    {
        var shared = previous.SharedWith(next);
        return Keep(shared, previous.Since(shared), next);
    }

    private Facts Keep(Facts kept, IEnumerable<Facts> candidates, Facts other)
    {
        foreach (var fact in candidates.Reverse())
        {
            if ((fact.IsDisequality || !kept.State(fact.Expression)) && Holds(other, fact))
                kept = kept.WithCopyOf(fact);
        }

        return kept;
    }

    private bool Holds(Facts facts, Facts fact) =>
        fact.IsDisequality ? !solver.AllowsZero(facts, fact.Expression) : solver.Implies(facts, fact.Expression);
}
