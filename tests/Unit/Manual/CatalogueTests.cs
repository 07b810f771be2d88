using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;

namespace ArraySafety.Tests.Manual;

/// <summary>Every list of the rules agrees with the descriptors.</summary>
public class CatalogueTests
{
    private static readonly string[] Ids = [.. Checkout.Descriptors.Select(rule => rule.Id)];

    private static readonly CodeFixProvider[] Providers = [.. Assembly.Load("ArraySafety.CodeFixes").GetTypes()
        .Where(type => type.IsDefined(typeof(ExportCodeFixProviderAttribute))).Select(type => (CodeFixProvider)Activator.CreateInstance(type)!)];

    [Fact]
    public void EachRuleHasOneAnalyzer() => Assert.Equal(Ids, Checkout.Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics).Select(rule => rule.Id).Order());

    [Fact]
    public void EachRuleHasOnePage() => Assert.Equal(Ids, Directory.GetFiles(Path.Combine(Checkout.Root, "docs", "rules")).Select(Path.GetFileNameWithoutExtension).Order());

    [Fact]
    public void ReadmeListsEachRule() => Assert.Equal(
        Checkout.Descriptors.Select(rule => $"[{rule.Id}](docs/rules/{rule.Id}.md) | {rule.Title} | {DefaultOf(rule, "off").ToLowerInvariant()} | {(HasFix(rule) ? "yes" : "no")}"),
        Checkout.RuleRows("README.md").Select(cells => string.Join(" | ", cells)));

    /// <summary>Roslyn's own release tracking cannot see descriptors that a method creates. The last row for an ID counts.</summary>
    [Fact]
    public void ReleaseNotesTrackEachRule() => Assert.Equal(
        Checkout.Descriptors.Select(rule => $"{rule.Id} {rule.Category} {DefaultOf(rule, "Disabled")}"),
        Checkout.RuleRows("src/Analyzers/AnalyzerReleases.Shipped.md").Concat(Checkout.RuleRows("src/Analyzers/AnalyzerReleases.Unshipped.md"))
            .GroupBy(cells => cells[0], (_, rows) => string.Join(' ', rows.Last()[..3])).Order());

    [Fact]
    public void FixAllIsOfferedForDocumentProjectAndSolution() => Assert.All(
        Providers.Select(provider => provider.GetFixAllProvider()).OfType<FixAllProvider>(),
        all => Assert.Superset(new HashSet<FixAllScope> { FixAllScope.Document, FixAllScope.Project, FixAllScope.Solution }, all.GetSupportedFixAllScopes().ToHashSet()));

    private static bool HasFix(DiagnosticDescriptor rule) => Providers.Any(provider => provider.FixableDiagnosticIds.Contains(rule.Id));

    private static string DefaultOf(DiagnosticDescriptor rule, string disabled) => rule.IsEnabledByDefault ? rule.DefaultSeverity.ToString() : disabled;
}
