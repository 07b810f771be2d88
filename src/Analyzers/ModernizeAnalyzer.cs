using System.Collections.Immutable;
using ArraySafety.Modernize;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety;

/// <summary>Reports unsafe code that can be rewritten as safe code with the same behaviour.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ModernizeAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(
        Rules.FixedToSpan, Rules.StackAllocToSpan, Rules.PunToConversion, Rules.RefToIndexer, Rules.ParametersToSpan, Rules.BufferToInlineArray, Rules.BlockToSpan);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            var planner = new Planner(start.Compilation);
            start.RegisterSemanticModelAction(file => Report(file, planner));
        });
    }

    // The anchor is the first additional location, from which the fix finds the rewrite again.
    private static void Report(SemanticModelAnalysisContext context, Planner planner)
    {
        foreach (var candidate in Planner.CandidatesIn(context.FilterTree, context.FilterSpan ?? new TextSpan(0, context.FilterTree.Length)))
        {
            planner.Codebase.Adopt(context.SemanticModel);
            if (planner.At(candidate, context.CancellationToken).Rewrite is { } rewrite && rewrite.Anchor == candidate)
                context.ReportDiagnostic(Diagnostic.Create(rewrite.Rule, rewrite.Location, [candidate.GetLocation()], rewrite.Message));
        }
    }
}
