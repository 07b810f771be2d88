namespace ArraySafety.Consumers;

[Collection(nameof(Workbench))]
public class ModeTests(Workbench bench)
{
    private const string Source = """
        public static unsafe class Modes
        {
            public static int Fails(int[] a) => a[a.Length];
            public static int CanFail(int[] a, int i) => i >= 0 && i <= a.Length ? a[i] : 0;
            public static int PointerCanFail(int i) { int* p = stackalloc int[] { 1, 2 }; return i >= 0 && i <= 2 ? p[i] : 0; }
            public static int Outside(int[] a, string text) => a[int.Parse(text)];
            private static int Unknown(int[] a) => a[0];
            private static int UnknownPointer(int* p) => *p;
        }
        """;

    private const string Fails = "Modes.cs(3) warning ARR1001";
    private const string CanFail = "Modes.cs(4) warning ARR1002";
    private const string PointerCanFail = "Modes.cs(5) warning ARR2001";

    [Fact]
    public async Task MinimalReportsOnlyWhatSurelyFails() => Assert.Equal([Fails], (await InMode("minimal").Build()).Diagnostics);

    [Fact]
    public async Task DefaultAddsWhatCanFail() => Assert.Equal([Fails, CanFail, PointerCanFail], (await InMode("Default").Build()).Diagnostics);

    [Fact]
    public async Task StrictAddsOutsideInputAndWhatIsNotProved()
    {
        var build = await InMode("\n  STRICT\n").Build();

        Assert.Superset(
            new HashSet<string> { Fails, CanFail, PointerCanFail, "Modes.cs(6) warning ARR1005", "Modes.cs(7) warning ARR1900", "Modes.cs(8) warning ARR2900" },
            build.Diagnostics.ToHashSet());
    }

    [Fact]
    public async Task OwnSeverityWinsOverMinimal()
    {
        var project = InMode("Minimal").Write(".editorconfig", "[*.cs]\ndotnet_diagnostic.ARR1002.severity = warning\n");

        Assert.Equal([Fails, CanFail], (await project.Build()).Diagnostics);
    }

    [Fact]
    public async Task OwnSeverityWinsOverStrictWhereverItIsSet()
    {
        var project = new Project(bench.NewFolder(), Project.Net10 + "<NoWarn>ARR1005</NoWarn>", Project.Reference + """<GlobalAnalyzerConfigFiles Include="team.globalconfig" />""")
            .Write("Modes.cs", Source)
            .Write(".editorconfig", "[*.cs]\ndotnet_diagnostic.ARR1900.severity = none\n")
            .Write("team.globalconfig", "is_global = true\ndotnet_diagnostic.ARR2900.severity = none\n");

        Assert.Equal([Fails, CanFail, PointerCanFail], (await project.Build("-p:ArraySafetyMode=Strict")).Diagnostics);
    }

    [Theory]
    [InlineData("Paranoid")]
    [InlineData("Strict;Minimal")]
    public async Task WrongModeGetsOneWarningAndTheDefault(string mode)
    {
        var build = await InMode(mode).Write("Other.cs", "public class Other { }").Build();

        Assert.Equal([Fails, CanFail, PointerCanFail, "warning ARR0001"], build.Diagnostics);
        Assert.Contains("is not a valid ArraySafetyMode, so Default applies: use Minimal, Default or Strict", build.Output, StringComparison.Ordinal);
    }

    private Project InMode(string mode) => new Project(bench.NewFolder(), $"{Project.Net10}<ArraySafetyMode>{mode}</ArraySafetyMode>").Write("Modes.cs", Source);
}
