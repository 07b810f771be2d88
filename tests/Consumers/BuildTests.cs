using System.Text.Json.Nodes;

namespace ArraySafety.Consumers;

[Collection(nameof(Workbench))]
public class BuildTests(Workbench bench)
{
    private const string Sarif = "<ErrorLog>log.sarif,version=2.1</ErrorLog>";

    [Theory]
    [InlineData("net10.0")]
    [InlineData("net8.0")]
    [InlineData("netstandard2.0")]
    [InlineData("net48")]
    public async Task EachFaultGetsOneWarning(string framework)
    {
        var project = new Project(bench.NewFolder(), $"<TargetFramework>{framework}</TargetFramework>").Write("Faults.cs", Code.FourFaults);

        Assert.Equal(Code.FourWarnings, (await project.Build()).Diagnostics);
    }

    [Fact]
    public async Task EachTargetOfAProjectIsAnalyzedWithItsOwnCode()
    {
        var project = new Project(bench.NewFolder(), "<TargetFrameworks>net10.0;net48</TargetFrameworks>")
            .Write("Both.cs", Code.Overrun("Both"))
            .Write("Old.cs", $"#if NETFRAMEWORK\n{Code.Overrun("Old")}#endif\n");

        Assert.Equal(
            ["net10.0 Both.cs(6) warning ARR1001", "net48 Both.cs(6) warning ARR1001", "net48 Old.cs(7) warning ARR1001"],
            (await project.Build()).Diagnostics);
    }

    [Theory]
    [InlineData("4.14.0")]
    [InlineData("5.12.0")]
    public async Task OtherCompilersGiveTheSameWarnings(string version)
    {
        var compiler = $"""<PackageReference Include="Microsoft.Net.Compilers.Toolset" Version="{version}" PrivateAssets="all" />""";
        var project = new Project(bench.NewFolder(), "<TargetFramework>net8.0</TargetFramework>" + Sarif, Project.Reference + compiler).Write("Faults.cs", Code.FourFaults);

        var build = await project.Build("-p:RoslynCompilerType=Custom", "-p:UseSharedCompilation=false");

        Assert.Equal(version, (string?)RunOf(project)["tool"]!["driver"]!["semanticVersion"]);

        // The SDK's own analyzers may be too new for that compiler, which then says so.
        Assert.Equal(Code.FourWarnings, build.Diagnostics.Where(line => line != "warning CS9057"));
    }

    /// <summary>The unit tests run on the oldest compiler that is supported, which cannot parse these.</summary>
    [Fact]
    public async Task ExtensionBlocksKeepTheirReceivers()
    {
        var project = new Project(bench.NewFolder(), Project.Net10).Write("Blocks.cs", """
            using System.Runtime.CompilerServices;
            public static class Blocks
            {
                extension(int[] values)
                {
                    public int At(int index) => values[index];
                }

                extension(ref int number)
                {
                    public void Reset() => number = 0;
                    public ref int Same() => ref Unsafe.Add(ref number, 0);
                    public static ref int Next(ref int first) => ref Unsafe.Add(ref first, 1);
                }

                public static int Faulty() => new int[3].At(3);
                public static int Static() => At(new int[3], 2) + Next(ref (new int[3])[0]);
                public static int Correct() { var index = 3; index.Reset(); return (new int[3])[index]; }
            }
            """);

        Assert.Equal(["Blocks.cs(16) warning ARR1004"], (await project.Build()).Diagnostics);
    }

    [Fact]
    public async Task SarifHasTheRelatedLocations()
    {
        var project = new Project(bench.NewFolder(), Project.Net10 + Sarif).Write("Faults.cs", Code.FourFaults);

        await project.Build();

        var results = RunOf(project)["results"]!.AsArray();
        Assert.Contains("i <= values.Length", RelatedCode(results.Single(result => (string?)result!["ruleId"] == "ARR1001")!));
        Assert.Contains("stackalloc int[4]", RelatedCode(results.Single(result => (string?)result!["ruleId"] == "ARR3002")!));
    }

    [Fact]
    public async Task WarningsAsErrorsFailTheBuild()
    {
        var project = new Project(bench.NewFolder(), Project.Net10 + "<TreatWarningsAsErrors>true</TreatWarningsAsErrors>").Write("Plain.cs", Code.Overrun("Plain"));

        var build = await Dotnet.Run(project.Folder, "build");

        Assert.NotEqual(0, build.ExitCode);
        Assert.Equal(["Plain.cs(6) error ARR1001"], build.Diagnostics);
    }

    [Fact]
    public async Task SuppressedAndGeneratedCodeIsQuiet()
    {
        var project = new Project(bench.NewFolder())
            .Write("Pragma.cs", $"#pragma warning disable ARR1001\n{Code.Overrun("Disabled")}#pragma warning restore ARR1001\n{Code.Overrun("Restored")}")
            .Write("Attribute.cs", $"""[System.Diagnostics.CodeAnalysis.SuppressMessage("ArraySafety.Indexing", "ARR1001")] {Code.Overrun("Suppressed")}""")
            .Write("Old/.editorconfig", "[*.cs]\ndotnet_diagnostic.ARR1001.severity = none\n")
            .Write("Old/ByRule.cs", Code.Overrun("ByRule"))
            .Write("Vendor/.editorconfig", "[*.cs]\ndotnet_analyzer_diagnostic.category-ArraySafety.Indexing.severity = none\n")
            .Write("Vendor/ByCategory.cs", Code.Overrun("ByCategory"))
            .Write("Named.g.cs", Code.Overrun("ByName"))
            .Write("Headed.cs", "// <auto-generated/>\n" + Code.Overrun("ByHeader"))
            .Write("Marked.cs", $"""[System.CodeDom.Compiler.GeneratedCode("tool", "1")] {Code.Overrun("ByAttribute")}""");

        Assert.Equal(["Pragma.cs(16) warning ARR1001"], (await project.Build()).Diagnostics);
    }

    private static JsonNode RunOf(Project project) => JsonNode.Parse(project.Read("log.sarif"))!["runs"]![0]!;

    private static IEnumerable<string> RelatedCode(JsonNode result) =>
        from location in result["relatedLocations"]!.AsArray()
        let region = location["physicalLocation"]!["region"]!
        select Code.FourFaults.Split('\n')[(int)region["startLine"]! - 1][((int)region["startColumn"]! - 1)..((int)region["endColumn"]! - 1)];
}
