using ArraySafety.Numbers;
using ArraySafety.Tests.Sampling;
using CsCheck;
using static ArraySafety.Tests.Numbers.SmallWorld;

namespace ArraySafety.Tests.Numbers;

/// <summary>The laws are stated on sets of solutions. A join draws on a finite set of candidates, so it is an upper bound but not the least, and is not associative.</summary>
public class LatticeTests
{
    private readonly SmallWorld _world = new();
    private readonly Lattice _lattice;

    public LatticeTests() => _lattice = new Lattice(_world.Solver);

    [Fact]
    public void TheOrderIsReflexiveWithNoFactsAtTheTop() => ForPairs((left, _, _) =>
    {
        Assert.True(_lattice.IsWithin(left, left.Where(_ => true)));
        Assert.True(_lattice.IsWithin(left, Facts.None));
    });

    [Fact]
    public void TheOrderIsInclusionOfSolutions() => ForPairs((left, right, _) =>
    {
        Assert.True(!_lattice.IsWithin(left, right) || Solutions(left).IsSubsetOf(Solutions(right)), $"{left} is not within {right}");
        Assert.True(_lattice.IsWithin(Meet(left, right), right));
    });

    [Fact]
    public void AJoinCoversBothSides() => ForPairs((left, right, hints) =>
    {
        var joined = _lattice.Join(left, right, hints);
        Assert.Superset(Solutions(left).Union(Solutions(right)).ToHashSet(), Solutions(joined));
        Assert.True(_lattice.IsWithin(left, joined) && _lattice.IsWithin(right, joined));
    });

    [Fact]
    public void AJoinIsCommutative() => ForPairs((left, right, hints) => AssertSame(_lattice.Join(left, right, hints), _lattice.Join(right, left, hints)));

    [Fact]
    public void AJoinIsIdempotent() => ForPairs((left, _, hints) => AssertSame(left, _lattice.Join(left, left.Where(_ => true), hints)));

    [Fact]
    public void AJoinAbsorbsWhatIsWithinIt() => ForPairs((left, right, hints) => AssertSame(right, _lattice.Join(Meet(left, right), right, hints)));

    [Fact]
    public void AJoinKeepsAHintThatBothSidesImply()
    {
        var (x, z) = (_world.Variables[0], _world.Variables[2]);
        Facts left = Facts.None.WithZero(x - 1).WithZero(z - 1), right = Facts.None.WithZero(x - 3).WithZero(z - 3);
        Assert.False(_world.Solver.Implies(_lattice.Join(left, right, []), z - x));
        Assert.True(_world.Solver.Implies(_lattice.Join(left, right, [z - x]), z - x));
    }

    [Fact]
    public void AWideningCoversBothSides() => ForPairs((previous, next, _) =>
        Assert.Superset(Solutions(previous).Union(Solutions(next)).ToHashSet(), Solutions(_lattice.Widen(previous, next))));

    [Fact]
    public void AWideningThatChangesAnythingDropsAFactSoChainsEnd() => ForPairs((previous, next, _) =>
    {
        var widened = _lattice.Widen(previous, next);
        Assert.InRange(widened.Count, 0, Solutions(widened).SetEquals(Solutions(previous)) ? previous.Count : previous.Count - 1);
        AssertSame(widened, _lattice.Widen(widened, next));
    });

    private static Facts Meet(Facts left, Facts right) => right.Since(Facts.None).Aggregate(left, (facts, fact) => facts.WithCopyOf(fact));

    private static void AssertSame(Facts expected, Facts actual) => Assert.True(Solutions(expected).SetEquals(Solutions(actual)), $"{expected} differs from {actual}");

    /// <summary>Pairs that share their oldest facts, as two paths from one branch do.</summary>
    private void ForPairs(Action<Facts, Facts, Linear[]> check)
    {
        foreach (var (shared, left, right, hints) in Gen.Select(LinearSums.Array[0, 2], LinearSums.Array[0, 3], LinearSums.Array[0, 3], LinearSums.Array[4]).Draw(300))
        {
            var older = _world.Build(shared);
            check(_world.Build(left, older), _world.Build(right, older), [.. hints.Select(_world.Build)]);
        }
    }
}
