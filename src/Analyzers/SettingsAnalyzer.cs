using System.Collections.Immutable;
using ArraySafety.Engine;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety;

/// <summary>Reports each wrong setting once for the project, however many files it applies to.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class SettingsAnalyzer : DiagnosticAnalyzer
{
    private const string Modes = "Minimal, Default or Strict";

    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(Rules.WrongSetting);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationAction(end =>
        {
            foreach (var complaint in Complaints(end.Options, end.Compilation).Distinct().OrderBy(text => text, StringComparer.Ordinal))
                end.ReportDiagnostic(Diagnostic.Create(Rules.WrongSetting, Location.None, complaint));
        });
    }

    private static IEnumerable<string> Complaints(AnalyzerOptions options, Compilation compilation)
    {
        var mode = Options.ModeText(options);
        if (Options.ParseMode(mode) is null)
            yield return $"'{mode}' is not a valid {Options.ModeProperty}, so Default applies: use {Modes}";

        foreach (var file in compilation.SyntaxTrees.Select(options.AnalyzerConfigOptionsProvider.GetOptions).Distinct())
        {
            // 'unset' is how any .editorconfig takes back what a parent folder set.
            if (file.TryGetValue(Options.StackLimitKey, out var limit) && Options.ParseStackLimit(limit) is null && !limit.Equals("unset", StringComparison.OrdinalIgnoreCase))
                yield return $"'{limit}' is not a valid {Options.StackLimitKey}, so {Settings.Default.StackLimit} applies: use a number of bytes from 1 to {int.MaxValue}, in digits only";

            foreach (var key in KeysOf(file).Where(IsMisspelled))
                yield return $"'{key}' is not an option: the only one is {Options.StackLimitKey}, and the mode is the MSBuild property {Options.ModeProperty} ({Modes})";
        }
    }

    private static bool IsMisspelled(string key) =>
        key.StartsWith(Options.KeyPrefix, StringComparison.OrdinalIgnoreCase) && !AnalyzerConfigOptions.KeyComparer.Equals(key, Options.StackLimitKey);

    private static List<string> KeysOf(AnalyzerConfigOptions options)
    {
        try
        {
            return [.. options.Keys];
        }
        catch (NotImplementedException)
        {
            // Roslyn lets a host answer for single keys without listing them.
            return [];
        }
    }
}
