using ArraySafety.Numbers;
using ArraySafety.Tests.Sampling;
using CsCheck;
using static ArraySafety.Tests.Numbers.SmallWorld;

namespace ArraySafety.Tests.Numbers;

/// <summary>The solver may fail to prove a truth, but never proves a falsehood. Each test also sets a floor on how much it proves.</summary>
public class SolverTests
{
    private readonly SmallWorld _world = new();

    [Theory]
    [InlineData(false, 0.9)]
    [InlineData(true, 0.25)]
    public void WhatIsImpliedHoldsOnEverySolution(bool hasProducts, double share) => AssertSound(
        hasProducts, share, (facts, goal) => _world.Solver.Implies(facts, goal), values => values.All(value => value >= 0));

    [Theory]
    [InlineData(false, 0.9)]
    [InlineData(true, 0.25)]
    public void WhatIsNotAllowedHoldsOnNoSolution(bool hasProducts, double share) => AssertSound(
        hasProducts, share, (facts, goal) => !_world.Solver.Allows(facts, goal), values => values.All(value => value < 0));

    [Theory]
    [InlineData(false, 0.8)]
    [InlineData(true, 0.25)]
    public void WhatCannotBeZeroNeverIs(bool hasProducts, double share) => AssertSound(
        hasProducts, share, (facts, goal) => !_world.Solver.AllowsZero(facts, goal), values => !values.Contains(0));

    [Fact]
    public void TheLeastValueIsNeverTooHigh()
    {
        var results = Questions(hasProducts: false).Select(question =>
            (Found: _world.Solver.Least(question.Facts, question.Goal - question.Goal.Lower), Real: question.Values.Min() - question.Goal.Lower)).ToList();
        Assert.All(results, result => Assert.InRange(result.Found.Value, 0, result.Real));
        Assert.InRange(results.Count(result => result.Found == result.Real), results.Count * 0.8, results.Count);
    }

    [Fact]
    public void AFixedValueIsTheOnlyOne()
    {
        var fixedValues = Questions(hasProducts: false).Select(question => (Found: _world.Solver.ValueOf(question.Facts, question.Goal), question.Values)).Where(result => result.Found is not null).ToList();
        Assert.All(fixedValues, result => Assert.Equal([result.Found.Value], result.Values.Distinct()));
        Assert.True(fixedValues.Count >= 10, $"Only {fixedValues.Count} values were found to be fixed.");
    }

    [Theory]
    [InlineData(false, 0.95)]
    [InlineData(true, 0.9)]
    public void AWitnessIsASolution(bool hasProducts, double share)
    {
        var results = Questions(hasProducts).Select(question => (question.Facts, Witness: Witness.Find(_world.Solver, question.Facts, _world.Variables))).ToList();
        var found = results.FindAll(result => result.Witness is not null);
        Assert.All(found, result => Assert.Contains(Solutions(result.Facts), point => point.SequenceEqual(_world.Variables.Select(result.Witness.ValueOf))));
        Assert.InRange(found.Count, results.Count * share, results.Count);
    }

    [Fact]
    public void FactsWithNoSolutionHaveNoWitness()
    {
        var impossible = SumsWithProducts.Array[4, 8].Draw(500).Select(sums => _world.Build(sums)).Where(facts => Solutions(facts).Count == 0).ToList();
        Assert.NotEmpty(impossible);
        Assert.All(impossible, facts => Assert.Null(Witness.Find(_world.Solver, facts, _world.Variables)));
    }

    private void AssertSound(bool hasProducts, double share, Func<Facts, Linear, bool> proves, Func<long[], bool> isTrue)
    {
        int truths = 0, proofs = 0;
        foreach (var (facts, goal, values) in Questions(hasProducts))
        {
            var isProved = proves(facts, goal);
            Assert.True(isTrue(values) || !isProved, $"The answer about {goal} is wrong, given {facts}.");

            // What the symbols' ranges settle alone says nothing of the solver.
            if (isTrue(values) && goal.Lower < 0 && goal.Upper >= 0)
                (truths, proofs) = (truths + 1, proofs + (isProved ? 1 : 0));
        }

        Assert.True(truths >= 50 && proofs >= truths * share, $"{proofs} of {truths} truths were proved.");
    }

    /// <summary>Facts that have solutions, a goal, and the goal's value on each solution.</summary>
    private IEnumerable<(Facts Facts, Linear Goal, long[] Values)> Questions(bool hasProducts)
    {
        var sums = hasProducts ? SumsWithProducts : LinearSums;
        return
            from drawn in Gen.Select(sums.Array[1, 6], sums).Draw(1200)
            let facts = _world.Build(drawn.Item1)
            let goal = _world.Build(drawn.Item2)
            let values = Solutions(facts).Select(point => ValueAt(goal, point)).ToArray()
            where values.Length > 0
            select (facts, goal, values);
    }
}
