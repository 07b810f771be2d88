using System.Collections.Immutable;
using System.Diagnostics.CodeAnalysis;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Tests.Configuration;

/// <summary>A mode and an <c>.editorconfig</c> for all files, read by the compiler's own parser.</summary>
internal sealed class Configured(string mode = "", string editorConfig = "") : AnalyzerConfigOptionsProvider
{
    private static readonly string Folder = Path.GetTempPath();

    private readonly AnalyzerConfigSet _files = AnalyzerConfigSet.Create(ImmutableArray.Create(
        AnalyzerConfig.Parse($"is_global = true\nbuild_property.ArraySafetyMode = {mode}", Path.Combine(Folder, "build.globalconfig")),
        AnalyzerConfig.Parse($"root = true\n[*]\n{editorConfig}", Path.Combine(Folder, ".editorconfig"))));

    public override AnalyzerConfigOptions GlobalOptions => new Values(_files.GlobalConfigOptions);

    public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => new Values(_files.GetOptionsForSourcePath(Path.Combine(Folder, tree.FilePath)));

    public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;

    /// <summary>What the fault and settings analyzers say of a class, in a project that has a second file.</summary>
    public async Task<ImmutableArray<Diagnostic>> Analyze(string members = "") => await Sources.Compile(Sources.InClass(members))
        .WithAnalyzers(ImmutableArray.Create<DiagnosticAnalyzer>(new BufferAnalyzer(), new SettingsAnalyzer()), new AnalyzerOptions([], this))
        .GetAnalyzerDiagnosticsAsync();

    public async Task<string[]> Ids(string members) => [.. (await Analyze(members)).Select(diagnostic => diagnostic.Id).Order()];

    private sealed class Values(AnalyzerConfigOptionsResult result) : AnalyzerConfigOptions
    {
        public override IEnumerable<string> Keys => result.AnalyzerOptions.Keys;

        public override bool TryGetValue(string key, [NotNullWhen(true)] out string? value) => result.AnalyzerOptions.TryGetValue(key, out value);
    }
}
