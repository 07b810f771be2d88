using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Tests.Repairs;

public class TrialTests
{
    private const string Loop = "static void M(int[] a) { for (var i = 0; i <= a.Length; i++) a[i] = 0; }";

    [Fact]
    public async Task OnlyRepairsThatCompileAndClearTheFaultAreOffered()
    {
        var menu = await Proposing(Unattended.Never, "i < a.Size", "i < a.Length + 1", "i < a.Length").Menu(Loop);
        Assert.Equal("i < a.Length", Assert.Single(menu).Title);
    }

    [Fact]
    public async Task RepairThatBringsAnotherFaultIsNotOffered() => Assert.Empty(await Proposing(Unattended.Never, "i < a.Length && a[-1] > 0").Menu(Loop));

    [Fact]
    public Task FixAllAppliesTheOneEvidentRepair() => Proposing(Unattended.IfAlone, "i < a.Length + 1", "i < a.Length").Mends(Loop, "<=", "<");

    [Fact]
    public Task TwoEvidentRepairsAreAChoice() => Proposing(Unattended.IfAlone, "i < a.Length - 1", "i < a.Length").OnlyOffers(Loop, "<=", "<");

    [Fact]
    public Task FixAllLeavesAGuessAlone() => Proposing(Unattended.Never, "i < a.Length").OnlyOffers(Loop, "<=", "<");

    private static Fixes Proposing(Unattended unattended, params string[] conditions) => new(new Scripted(unattended, conditions));

    private sealed class Scripted(Unattended unattended, string[] conditions) : RepairProvider(Rules.IndexFails)
    {
        private protected override IEnumerable<Repair> Propose(Scene scene) =>
            conditions.Select(condition => new Repair(condition, unattended, new TextChange(scene.Finding.Reasons[0].Site!.Node().Span, condition)));
    }
}
