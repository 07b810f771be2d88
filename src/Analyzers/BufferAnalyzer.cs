using System.Collections.Immutable;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety;

/// <summary>Reports indexes and pointers outside their buffers, reads of uninitialized memory, and unsafe reinterpretation.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class BufferAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(
        Rules.IndexFails, Rules.IndexCanFail, Rules.RangeExceeds, Rules.ArgumentTooShort, Rules.UncheckedInput,
        Rules.AccessOutside, Rules.StrayAddress, Rules.RawRangeExceeds, Rules.CalleeOverruns, Rules.ScaledTwice, Rules.Outlives, Rules.MeaninglessAddress,
        Rules.UnwrittenStack, Rules.UnpromisedStack, Rules.UnwrittenHeap, Rules.StackOverflow,
        Rules.WideView, Rules.TypeSafety, Rules.Misaligned, Rules.InvalidBits, Rules.PunnedNumber, Rules.DroppedTail, Rules.ReadOnlyWrite);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            var inspector = new Inspector(start.Compilation, start.Options);
            var isMinimal = Options.ModeOf(start.Options) == Mode.Minimal;
            start.RegisterSemanticModelAction(file =>
            {
                foreach (var report in Members.In(file).SelectMany(code => inspector.Faults(code.Member, code.Owner, file.SemanticModel, file.CancellationToken)))
                {
                    if (!isMinimal || MinimalMode.Keeps(report))
                        file.ReportDiagnostic(report.ToDiagnostic());
                }
            });
        });
    }
}
