using ArraySafety.Tests.Sampling;
using Xunit.Abstractions;

namespace ArraySafety.Tests.Differential;

public class GeneratedProgramTests(ITestOutputHelper output)
{
    private const int Programs = 100;

    public static IEnumerable<object[]> DialectNames => Dialects.ByName.Keys.Select(name => new object[] { name });

    [Theory]
    [MemberData(nameof(DialectNames))]
    public async Task ExecutionBearsOutEveryVerdict(string dialect)
    {
        Dictionary<Verdict, int> reached = [];
        foreach (var batch in Dialects.ByName[dialect].Draw(Programs).Chunk(Programs))
        {
            foreach (var outcome in await Trial.Run(batch))
            {
                if (outcome.Contradiction() is not null)
                    Assert.Fail(await Shrinker.Describe(outcome));
                reached[outcome.Claim.Verdict] = reached.GetValueOrDefault(outcome.Claim.Verdict) + (outcome.IsReached ? 1 : 0);
            }
        }

        output.WriteLine(string.Join(", ", reached));
        Assert.All([Verdict.Safe, Verdict.CanFail, Verdict.Unknown], verdict => Assert.True(reached.GetValueOrDefault(verdict) >= Programs / 5, $"Too few accesses are judged {verdict}."));
        Assert.True(reached.GetValueOrDefault(Verdict.Fails) + reached.GetValueOrDefault(Verdict.FailsInLoop) >= Programs / 20, "Too few accesses are certain to fail.");
    }
}
