using ArraySafety.Numbers;
using ArraySafety.Tests.Sampling;
using CsCheck;
using static ArraySafety.Tests.Numbers.SmallWorld;

namespace ArraySafety.Tests.Numbers;

public class LinearTests
{
    private readonly SmallWorld _world = new();

    [Fact]
    public void SumsAndMultiplesHaveTheValuesOfTheirParts() => ForPairs((left, right, factor) =>
        AssertValues(left.Plus(right, factor) - 3, point => ValueAt(left, point) + factor * ValueAt(right, point) - 3));

    [Fact]
    public void EqualSumsAreEqualHoweverTheyWereBuilt() => ForPairs((left, right, factor) =>
    {
        Linear one = (left + right) * factor, other = right * factor + left * factor;
        Assert.Equal(one, other);
        Assert.Equal(one.GetHashCode(), other.GetHashCode());
        Assert.True((one - other).IsZero);
    });

    [Fact]
    public void BoundsAreTheLeastAndGreatestValue() => ForPairs((left, _, _) =>
        Assert.Equal((Points.Min(point => ValueAt(left, point)), Points.Max(point => ValueAt(left, point))), (left.Lower, left.Upper)));

    [Fact]
    public void ReplacingASymbolSubstitutesItsValue() => ForPairs((left, right, _) =>
        AssertValues(left.Replace(_world.Variables[0].AsSymbol, right), point => ValueAt(left, [ValueAt(right, point), point[1], point[2]])));

    [Fact]
    public void ProductsMultiplyOutAndStayInTheirBounds() => ForPairs((left, right, _) =>
    {
        var product = _world.Terms.Product(left, right);
        AssertValues(product, point => ValueAt(left, point) * ValueAt(right, point));
        Assert.Equal(product, _world.Terms.Product(right, left));
    });

    [Fact]
    public void QuotientsRoundDownAndStayInTheirBounds() => ForPairs((left, _, factor) =>
    {
        var divisor = Math.Abs(factor) + 1;
        AssertValues(_world.Terms.FloorQuotient(left, divisor), point => (long)Math.Floor((double)ValueAt(left, point) / divisor));
    });

    [Fact]
    public void ExactDivisionUndoesAProduct() => ForPairs((left, _, factor) =>
    {
        var (variable, divisor) = (_world.Variables[2], Math.Abs(factor) + 2);
        Assert.Equal(left, _world.Terms.Over(_world.Terms.Product(left, variable), variable));
        Assert.Equal(left, (left * divisor).Over(divisor));
        Assert.Null((left * divisor + 1).Over(divisor));
    });

    private static void AssertValues(Linear expression, Func<long[], long> expected) => Assert.All(Points, point =>
    {
        Assert.Equal(expected(point), ValueAt(expression, point));
        Assert.InRange(expected(point), expression.Lower, expression.Upper);
    });

    private void ForPairs(Action<Linear, Linear, int> check)
    {
        foreach (var (left, right, factor) in Gen.Select(LinearSums, LinearSums, Gen.Int[-4, 4]).Draw(150))
            check(_world.Build(left), _world.Build(right), factor);
    }
}
