using System.Text.Json.Nodes;

namespace ArraySafety.Consumers;

/// <summary>The commands of <c>samples/README.md</c>, run in the clone.</summary>
[Collection(nameof(Workbench))]
public class SampleTests(Workbench bench)
{
    private string Root => bench.Clone.Folder;

    [Fact]
    public async Task SensorLogWarnsOnEveryBuildAndRunsOnceFormatted()
    {
        string[] warnings = ["Frame.cs(13) warning ARR1001", "Frame.cs(20) warning ARR4001", "Readings.cs(13) warning ARR2001", "Readings.cs(23) warning ARR3001"];
        Assert.Equal(warnings, (await Dotnet.Succeed(Root, "build", "samples/SensorLog")).Diagnostics);
        Assert.Equal(warnings, (await Dotnet.Succeed(Root, "build", "samples/SensorLog")).Diagnostics);

        await Dotnet.Succeed(Root, "format", "analyzers", "samples/SensorLog");

        var run = await Dotnet.Succeed(Root, "run", "--project", "samples/SensorLog");
        Assert.Equal("uptime    3600 s\nchecksum  117\ntop band  0\n", run.Output.ReplaceLineEndings("\n"));
    }

    [Fact]
    public async Task PacketReaderFailsWithoutItsGuardAndLinksToThePublishedPage()
    {
        var source = Path.Combine(Root, "samples", "PacketReader", "Packet.cs");
        await File.WriteAllTextAsync(source, File.ReadAllText(source).Replace("length > packet.Length - HeaderSize", "length == 0", StringComparison.Ordinal));

        var build = await Dotnet.Run(Root, "build", "samples/PacketReader", "-p:RulePagesUrl=https://example.com/rules/");

        Assert.NotEqual(0, build.ExitCode);
        var log = JsonNode.Parse(File.ReadAllText(Path.Combine(Root, "samples", "PacketReader", "obj", "findings.sarif")))!["runs"]![0]!;
        var finding = log["results"]!.AsArray().First(result => (string?)result!["ruleId"] == "ARR1003")!;
        Assert.Equal("https://example.com/rules/ARR1003.md", (string?)log["tool"]!["driver"]!["rules"]![(int)finding["ruleIndex"]!]!["helpUri"]);
    }
}
