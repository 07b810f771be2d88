using ArraySafety.Numbers;
using CsCheck;

namespace ArraySafety.Tests.Numbers;

/// <summary>The coefficients of a sum over the symbols of a <see cref="SmallWorld"/>, the constant first.</summary>
internal sealed record Sum(int[] Parts, bool IsDisequality = false)
{
    /// <summary>A sum that mentions at least one of the first <paramref name="symbols"/> symbols.</summary>
    public static Gen<Sum> Over(int symbols) => Gen.Select(Gen.Int[-6, 8], Gen.OneOfConst(0, 0, 0, 0, 1, 1, -1, -1, 2, -2, 3, -4).Array[symbols], Gen.Int[0, 5])
        .Where((_, coefficients, _) => coefficients.Any(coefficient => coefficient != 0))
        .Select((constant, coefficients, kind) => new Sum([constant, .. coefficients], IsDisequality: kind == 0));
}

/// <summary>A few symbols with so few values that every question about them can be settled by trying them all.</summary>
internal sealed class SmallWorld
{
    private readonly Symbol[] _free;
    private readonly Linear[] _units;

    public SmallWorld()
    {
        _free = [Terms.Fresh(0, 5, Origin.Input), Terms.Fresh(-3, 3, Origin.Input), Terms.Fresh(0, 4, Origin.Input)];
        var (x, y, z) = (_free[0].Value, _free[1].Value, _free[2].Value);
        _units = [Linear.One, x, y, z, Terms.Product(x, z), Terms.Product(y, z)];
        Solver = new Solver(Terms, new Budget(long.MaxValue, CancellationToken.None), usesTypeLimits: true);
    }

    /// <summary>Sums of <c>x</c>, <c>y</c> and <c>z</c>.</summary>
    public static Gen<Sum> LinearSums { get; } = Sum.Over(3);

    /// <summary>Sums that may also have <c>x * z</c> and <c>y * z</c>.</summary>
    public static Gen<Sum> SumsWithProducts { get; } = Sum.Over(5);

    public static long[][] Points { get; } =
        [.. from x in Enumerable.Range(0, 6) from y in Enumerable.Range(-3, 7) from z in Enumerable.Range(0, 5) select new long[] { x, y, z }];

    public Terms Terms { get; } = new();

    public Solver Solver { get; }

    public Linear[] Variables => _units[1..4];

    public static long ValueAt(Linear expression, long[] point) =>
        expression.Constant + expression.Symbols.Select((symbol, i) => expression.Coefficients[i] * ValueAt(symbol, point)).Sum();

    public static HashSet<long[]> Solutions(Facts facts) => [.. Points.Where(point =>
        facts.Since(Facts.None).All(fact => fact.IsDisequality ? ValueAt(fact.Expression, point) != 0 : ValueAt(fact.Expression, point) >= 0))];

    public Linear Build(Sum sum) => sum.Parts.Select((part, i) => _units[i] * part).Aggregate((left, right) => left + right);

    public Facts Build(IEnumerable<Sum> sums, Facts? older = null) =>
        sums.Aggregate(older ?? Facts.None, (facts, sum) => sum.IsDisequality ? facts.WithNonZero(Build(sum)) : facts.With(Build(sum)));

    private static long ValueAt(Symbol symbol, long[] point) => symbol.Definition switch
    {
        null => point[symbol.Id],
        { Kind: TermKind.Product } term => ValueAt(term.Left, point) * ValueAt(term.Right, point),
        { Kind: TermKind.FloorQuotient } term => (long)Math.Floor((double)ValueAt(term.Left, point) / ValueAt(term.Right, point)),
        var term => throw new NotSupportedException(term.Kind.ToString()),
    };
}
