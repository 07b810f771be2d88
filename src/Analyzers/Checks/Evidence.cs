using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>A path's facts with some of them held at their limits.</summary>
/// <param name="Facts">The facts, with the limits as equalities.</param>
/// <param name="Limits">The facts that are held.</param>
/// <param name="Residue">The violation with the symbols that the limits bound replaced by their bounds.</param>
internal sealed record Extreme(Facts Facts, Facts[] Limits, Linear Residue);

/// <summary>
/// Tells "can fail" from "unknown". An access that merely may be outside is unknown. It can fail if it is sure to be
/// outside once the code's own guards and ranges are at the limits that they admit, as <c>i == a.Length</c> under <c>i &lt;= a.Length</c>.
/// </summary>
internal sealed class Evidence
{
    private const int MaxLimits = 4;
    private const int MaxTries = 10;
    private const int MaxSlack = 128;

    private readonly World _world;
    private readonly Linear _violation;
    private readonly Facts _facts;
    private int _tries;

    private Evidence(World world, Facts facts, Linear violation) => (_world, _facts, _violation) = (world, facts, violation);

    /// <summary>The extreme at which the violation is sure, if there is one.</summary>
    public Extreme? Sure { get; private set; }

    /// <summary>The extremes at which it is only possible.</summary>
    public List<Extreme> Possible { get; } = [];

    /// <summary>Looks for evidence of <c>violation >= 0</c>, which the facts must allow.</summary>
    public static Evidence Gather(World world, Facts facts, Linear violation)
    {
        var evidence = new Evidence(world, facts, violation);
        evidence.Try(new Extreme(facts, [], violation));
        return evidence;
    }

    /// <summary>The symbol of <paramref name="residue"/> whose growth the inequality stops.</summary>
    public static Symbol? Bounded(Linear residue, Linear inequality)
    {
        if ((residue.PositiveMask & inequality.NegativeMask) == 0 && (residue.NegativeMask & inequality.PositiveMask) == 0)
            return null;
        for (var i = residue.Symbols.Length - 1; i >= 0; i--)
        {
            if (Math.Sign(inequality.CoefficientOf(residue.Symbols[i])) == -Math.Sign(residue.Coefficients[i]))
                return residue.Symbols[i];
        }

        return null;
    }

    /// <summary>Whether a guard only keeps one number from being small.</summary>
    public static bool IsMinimum(Facts limit) => limit is { Basis: Basis.Guard, Expression: { Symbols.Length: 1, NegativeMask: 0 } };

    // 'n / 3' groups may fill 'n' exactly. '(n + 7) / 8' words overhang unless 'n' is a multiple of 8, and rounding up shows that it need not be.
    private static bool IsExpectedRounding(Linear rest) => rest.Origin.IsFree() && rest.Symbols[^1].Definition is { } quotient
        && (quotient.Left.Constant > 0 || (rest.Coefficients[^1] < 0 && quotient.Left.Symbols is [{ Role: SymbolRole.Length }]));

    private static Facts WithoutIncidental(Facts facts)
    {
        for (var fact = facts; !fact.IsEmpty; fact = fact.Older)
        {
            if (fact.Basis == Basis.Incidental)
                return facts.Where(kept => kept.Basis != Basis.Incidental);
        }

        return facts;
    }

    // That a buffer is not empty says that 'a[0]' is safe, not that the author expects every other index to be.
    private static bool IsContrived(Extreme extreme) => !extreme.Residue.IsConstant && Array.Exists(extreme.Limits, IsMinimum);

    private bool Try(Extreme extreme)
    {
        if (_world.Solver.Implies(extreme.Facts, _violation))
        {
            var essential = WithoutIncidental(extreme.Facts);
            if (!IsContrived(extreme) && (essential == extreme.Facts || _world.Solver.Implies(essential, _violation)))
                Sure = extreme;
            return Sure is not null;
        }

        Possible.Add(extreme);
        return extreme.Limits.Length < MaxLimits && Extend(extreme, 0);
    }

    private bool Extend(Extreme extreme, int definitions)
    {
        List<(long Slack, Extreme Next)>? loose = null;
        foreach (var (fact, residue) in Candidates(extreme))
        {
            if (fact.Basis == Basis.Definition)
            {
                if (definitions < 2 && Extend(extreme with { Residue = residue }, definitions + 1))
                    return true;

                if (extreme.Limits.Length != 1 || !residue.IsConstant || !IsExpectedRounding(fact.Expression))
                    continue;
            }

            // A stride may keep a guard from its very limit: 'i < n' with 'i += 4' and an even 'n'.
            if (++_tries > MaxTries)
                break;
            if (_world.Solver.Least(extreme.Facts.With(_violation), fact.Expression, MaxSlack + 4 * Math.Abs(residue.Constant)) is not { } slack)
                continue;
            var next = new Extreme(extreme.Facts.With(slack - fact.Expression).With(fact.Expression - slack), [.. extreme.Limits, fact], residue);
            if (slack > 0)
                (loose ??= []).Add((slack, next));
            else if (Try(next))
                return true;
        }

        return loose is not null && loose.OrderBy(candidate => candidate.Slack).Any(candidate => Try(candidate.Next));
    }

    private IEnumerable<(Facts Fact, Linear Residue)> Candidates(Extreme extreme)
    {
        var residue = extreme.Residue;
        for (var fact = _facts; !fact.IsEmpty; fact = fact.Older)
        {
            if (fact.Basis is Basis.Guard or Basis.Range or Basis.Definition && !fact.IsDisequality && Array.IndexOf(extreme.Limits, fact) < 0
                && Eliminate(residue, fact) is { } rest)
            {
                yield return (fact, rest);
            }
        }

        for (var i = 0; i < residue.Symbols.Length; i++)
        {
            if (TypeLimit(residue, residue.Symbols[i], residue.Coefficients[i] > 0) is { } limit && Eliminate(residue, limit) is { } rest)
                yield return (limit, rest);
        }
    }

    private Linear? Eliminate(Linear residue, Facts fact)
    {
        // 'y*height + x': a guard on 'y' bounds the product too.
        foreach (var product in residue.Symbols)
        {
            if (product.Definition is { Kind: TermKind.Product } && fact.Basis != Basis.Definition
                && Substitute(residue, product, fact.Expression) is { } replaced)
            {
                return replaced;
            }
        }

        if (Bounded(residue, fact.Expression) is not { } symbol || (double)residue.Magnitude * fact.Expression.Magnitude >= Linear.Largest * 1024d)
            return null;
        if ((fact.Basis == Basis.Definition || (fact.Basis == Basis.Range && symbol.Role == SymbolRole.Length)) && symbol != fact.Expression.Symbols[^1])
            return null;
        long mine = Math.Abs(residue.CoefficientOf(symbol)), theirs = Math.Abs(fact.Expression.CoefficientOf(symbol));
        var divisor = Linear.Gcd(mine, theirs);
        return (residue * (theirs / divisor)).Plus(fact.Expression, mine / divisor);
    }

    private Linear? Substitute(Linear residue, Symbol product, Linear bound)
    {
        var coefficient = residue.CoefficientOf(product);
        var factor = Array.FindLast(Terms.Factors(product), candidate => bound.CoefficientOf(candidate) == -Math.Sign(coefficient)
            && (coefficient > 0 || (candidate == bound.Symbols[^1] && candidate.Origin == Origin.Counter)));
        if (factor is null || (bound.Symbols.Length < 2 && !(coefficient > 0 && residue.Origin.IsFree())))
            return null;
        return _world.Terms.Product(bound, _world.Terms.Without(product, factor)) is { } scaled ? residue.Plus(scaled, Math.Abs(coefficient)) : null;
    }

    /// <summary>The end of a symbol's own range, where the code can be expected to meet it.</summary>
    private Facts? TypeLimit(Linear residue, Symbol symbol, bool isUpper)
    {
        if (symbol.Definition is not null || symbol.Role == SymbolRole.Length)
            return !isUpper && symbol.IdleTest is Decision test ? Facts.None.With(symbol.Value, Basis.Range, test) : null;

        // 'if (sizeof(T) < 4) throw' lets every larger type through.
        if (symbol.Role == SymbolRole.TypeSize && isUpper && HasGuard(symbol.Value)
            && !HasGuard(-symbol.Value) && residue is { Symbols.Length: 1, Constant: < -1 })
        {
            return Facts.None.With(-2 * (residue.Constant + 1) - symbol.Value, Basis.Range);
        }

        var isNarrow = symbol.Max - symbol.Min is >= byte.MaxValue and <= ushort.MaxValue && (isUpper || symbol.Min < 0 || symbol.Role == SymbolRole.Data);
        var isExpected = symbol.Origin switch
        {
            Origin.Hash => true,
            Origin.Input or Origin.Outside => isNarrow,

            // 'new int[255]' for a byte is one short, wherever the byte comes from.
            _ => (isNarrow && isUpper && residue.Symbols.Length == 1 && residue.Upper == 0)
                || (symbol.Role == SymbolRole.TypeSize && !isUpper && HasGuard(-symbol.Value)),
        };
        return isExpected ? Facts.None.With(isUpper ? symbol.Max - symbol.Value : symbol.Value - symbol.Min, Basis.Range) : null;
    }

    private bool HasGuard(Linear direction) =>
        _facts.Since(Facts.None).Any(fact => fact.Basis == Basis.Guard && !fact.IsDisequality && fact.Expression.IsParallelTo(direction));
}
