using System.Globalization;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Tests.Robustness;

public class GiantTests
{
    private const string Faulty = "void Neighbour(int[] b) { for (int i = 0; i <= b.Length; i++) b[i] = 0; }";

    public static IEnumerable<object[]> Names => Giants.ByName.Keys.Select(name => new object[] { name });

    [Theory]
    [MemberData(nameof(Names))]
    public async Task AGiantNeitherHidesOtherFaultsNorPassesForProved(string name)
    {
        var compilation = Sources.Compile(Sources.InClass(Giants.ByName[name]() + Faulty));

        var warning = Assert.Single(await Sources.Analyze(compilation));
        Assert.Equal(("ARR1001", "b[i]"), (warning.Id, TextOf(warning)));
        Assert.Contains(await Sources.Analyze(compilation, new StrictAnalyzer()), diagnostic => TextOf(diagnostic) == "a[k]" || (TextOf(diagnostic) == "Giant" && SaysSkipped(diagnostic)));
    }

    [Fact]
    public async Task StrictModeSaysOnceThatAMethodIsSkipped()
    {
        var compilation = Sources.Compile(Sources.InClass(Giants.ByName["40 nested loops"]() + "int Small(int[] c) => c[0];"));

        var diagnostics = await Sources.Analyze(compilation, new StrictAnalyzer());
        Assert.Equal([("Giant", true), ("c[0]", false)], diagnostics.Select(diagnostic => (TextOf(diagnostic), SaysSkipped(diagnostic))));
    }

    private static string TextOf(Diagnostic diagnostic) => diagnostic.Location.SourceTree!.GetText().ToString(diagnostic.Location.SourceSpan);

    private static bool SaysSkipped(Diagnostic diagnostic) => diagnostic.GetMessage(CultureInfo.InvariantCulture).Contains("skipped");
}
