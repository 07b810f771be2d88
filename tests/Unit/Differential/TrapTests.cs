namespace ArraySafety.Tests.Differential;

public class TrapTests
{
    public static IEnumerable<object[]> Kinds => Traps.ByName.Keys.Select(name => new object[] { name });

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task NoAccessThatFailsIsProved(string kind)
    {
        var failing = (await Trial.Run(Traps.ByName[kind])).Where(outcome => outcome.IsSeenToFail).ToList();
        var proved = failing.FindAll(outcome => outcome.Claim.Verdict == Verdict.Safe);

        Assert.Empty(Traps.ByName[kind].Except(failing.Select(outcome => outcome.Program)));
        Assert.True(proved.Count == 0, string.Join("\n", proved.Select(outcome => $"'{outcome.Claim.Access}' is proved, but {outcome.Contradiction()}: {outcome.Program}")));
    }
}
