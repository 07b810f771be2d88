using ArraySafety.Numbers;

namespace ArraySafety.Tests.Numbers;

/// <summary>The facts that buffer code lives on, over symbols as wide as real ones. Each bound is tight: one more is not proved.</summary>
public class BufferFactTests
{
    private readonly Terms _terms = new();
    private readonly Solver _solver;
    private readonly Linear _i, _j, _k, _length;

    public BufferFactTests()
    {
        _solver = new Solver(_terms, new Budget(long.MaxValue, CancellationToken.None), usesTypeLimits: false);
        (_i, _j, _k, _length) = (Number(int.MinValue), Number(int.MinValue), Number(int.MinValue), Number(0));
    }

    [Fact]
    public void AnIndexBelowTheLength() => AssertTight(_length - 1, Given(_i, _length - _i - 1));

    [Fact]
    public void AnIndexInAWindow() => AssertTight(_length - (_j + _i) - 1, Given(_length - _j - _k, _k - _i - 1));

    [Fact]
    public void AMirroredIndex() => AssertTight(_k - 1 - _i, Given(_k - _length, _length - _i - 1));

    [Fact]
    public void AMidpoint()
    {
        var half = _terms.FloorQuotient(_j - _i, 2);
        AssertTight(_j - (_i + half) - 1, WithRemainder(Given(_j - _i - 1), _j - _i - half * 2, 2));
    }

    [Fact]
    public void AWideElementInBytes()
    {
        var count = _terms.FloorQuotient(_length, 4);
        AssertTight(_length - (_i * 4 + 4), WithRemainder(Given(count - _i - 1), _length - count * 4, 4));
    }

    [Fact]
    public void ABlockBeforeAnEndPointer() => AssertTight(_length - (_i + 15) - 1, Given(_length - _j, _j - (_i + 16)));

    [Fact]
    public void ACounterAndWhatRemains() => AssertTight(_length - _i - 1, Given(_j - 1).WithZero(_i + _j - _length));

    [Fact]
    public void TwoMultiplesOfFourAreFourApart() => AssertTight(_length - _i - 4, Given(_length - _i - 1).WithZero(_i - _j * 4).WithZero(_length - _k * 4));

    [Fact]
    public void ACellOfAGrid()
    {
        var (x, y, width, height) = (_i, _j, _k, _length);
        AssertTight(_terms.Product(width, height) - _terms.Product(y, width) - x - 1, Given(x, width - x - 1, y, height - y - 1));
    }

    [Fact]
    public void AnIndexThatIsNotTheLength() => AssertTight(_length - _i - 1, Given(_length - _i).WithNonZero(_length - _i));

    private static Facts Given(params Linear[] naturals) => naturals.Aggregate(Facts.None, (facts, natural) => facts.With(natural));

    private static Facts WithRemainder(Facts facts, Linear remainder, int divisor) => facts.With(remainder).With(divisor - 1 - remainder);

    private Linear Number(long min) => _terms.Fresh(min, int.MaxValue, Origin.Input).Value;

    private void AssertTight(Linear goal, Facts facts)
    {
        Assert.True(_solver.Implies(facts, goal));
        Assert.False(_solver.Implies(facts, goal - 1));
    }
}
