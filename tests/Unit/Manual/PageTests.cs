using System.Text.RegularExpressions;
using ArraySafety.Tests.Configuration;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Tests.Manual;

/// <summary>The examples of the manual are true.</summary>
public class PageTests
{
    public static IEnumerable<object[]> Ids => Checkout.Descriptors.Select(rule => new object[] { rule.Id });

    [Theory]
    [MemberData(nameof(Ids))]
    public async Task RulePageShowsTheRuleAndItsAbsence(string id)
    {
        var parts = Regex.Split(Checkout.Read($"docs/rules/{id}.md"), "^## (.*)", RegexOptions.Multiline);
        var sections = parts.Skip(1).Chunk(2).ToDictionary(pair => pair[0], pair => pair[1]);
        var (flagged, clean) = id.StartsWith("ARR5", StringComparison.Ordinal) ? ("Before", "After") : ("Faulty", "Mended");

        Assert.StartsWith($"# {id}: {Checkout.Descriptors.Single(rule => rule.Id == id).Title}\n", parts[0], StringComparison.Ordinal);
        Assert.Superset(new HashSet<string> { flagged, clean, "Fixes", "Limits" }, sections.Keys.ToHashSet());
        Assert.Contains(id, await Findings(id, sections[flagged]));
        Assert.DoesNotContain(id, await Findings(id, sections[clean]));
    }

    [Fact]
    public async Task ReadmeOpensWithARealWarning()
    {
        var readme = Checkout.Read("README.md");

        var warning = Assert.Single(await Sources.Analyze(Sources.Compile(Sources.InClass(Checkout.Blocks(readme, "csharp")[0]))));

        Assert.Equal(Checkout.Blocks(readme, "text")[0], $"{warning.Id}: {warning.GetMessage(null)}\n");
    }

    private static async Task<string[]> Findings(string id, string section)
    {
        var analyzer = Checkout.Analyzers.Single(analyzer => analyzer.SupportedDiagnostics.Any(rule => rule.Id == id));
        if (analyzer is SettingsAnalyzer)
            return await new Configured(editorConfig: Assert.Single(Checkout.Blocks(section, "ini"))).Ids("");

        var compilation = Sources.Compile(Sources.InClass(Assert.Single(Checkout.Blocks(section, "csharp"))));
        Assert.Empty(compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));
        return [.. (await Sources.Analyze(compilation, analyzer)).Select(diagnostic => diagnostic.Id)];
    }
}
