using System.Text.RegularExpressions;

namespace ArraySafety.Tests.Modernize;

/// <summary>What the manual and the benchmark show as the result of a rewrite is what the fix produces.</summary>
public class ManualTests
{
    [Theory]
    [InlineData("rules/ARR5001.md")]
    [InlineData("rules/ARR5002.md")]
    [InlineData("rules/ARR5003.md")]
    [InlineData("rules/ARR5004.md")]
    [InlineData("rules/ARR5005.md")]
    [InlineData("rules/ARR5006.md")]
    [InlineData("rules/ARR5007.md")]
    [InlineData("migration.md")]
    public async Task ThePageShowsTheRealResult(string page)
    {
        var blocks = Regex.Matches(Read("docs/" + page), "```csharp\n(.*?)\n```", RegexOptions.Singleline);
        Assert.Equal(blocks[1].Groups[1].Value, await Migration.Of(blocks[0].Groups[1].Value));
    }

    [Fact]
    public async Task TheBenchmarkMeasuresTheRealResult()
    {
        const string ImplicitUsings = "global using System;\n";
        var rewritten = await Migration.Fixes.All(ImplicitUsings + Read("tests/RewriteCost/Pointers.cs"));
        Assert.Equal(ImplicitUsings + "\n" + Read("tests/RewriteCost/Rewritten.cs"), rewritten.Replace("class Pointers", "class Rewritten", StringComparison.Ordinal));
    }

    private static string Read(string path)
    {
        var root = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(root.FullName, "ArraySafety.sln")))
            root = root.Parent!;
        return File.ReadAllText(Path.Combine(root.FullName, path));
    }
}
