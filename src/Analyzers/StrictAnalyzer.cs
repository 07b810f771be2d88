using System.Collections.Immutable;
using ArraySafety.Lowering;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety;

/// <summary>Reports each access that is not proved. It is an analyzer of its own so that the compiler skips it while its rules are off.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class StrictAnalyzer : DiagnosticAnalyzer
{
    /// <inheritdoc/>
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = ImmutableArray.Create(Rules.IndexUnproved, Rules.AccessUnproved);

    /// <inheritdoc/>
    public override void Initialize(AnalysisContext context)
    {
        context.EnableConcurrentExecution();
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.RegisterCompilationStartAction(start =>
        {
            var inspector = new Inspector(start.Compilation, start.Options);
            var prover = new Prover(inspector);
            start.RegisterSemanticModelAction(file =>
            {
                foreach (var (member, owner) in Members.In(file))
                    Analyze(inspector, prover, file, member, owner);
            });
        });
    }

    private static void Analyze(Inspector inspector, Prover prover, SemanticModelAnalysisContext context, SyntaxNode block, ISymbol owner)
    {
        var cancellation = context.CancellationToken;
        HashSet<SyntaxNode>? reported = null;
        foreach (var (symbol, procedure) in inspector.Procedures(block, owner, context.SemanticModel, cancellation, isProof: true))
        {
            if (procedure is null || prover.FindUnproved(symbol, procedure, block.SyntaxTree, cancellation) is not { } unproved)
            {
                if (Interest.HasChecks(block))
                    context.ReportDiagnostic(StrictMessages.Skipped(symbol, block));
                continue;
            }

            foreach (var access in unproved.Where(access => (reported ??= Warned(inspector, context, block, owner)).Add(access.Site.Node())))
                context.ReportDiagnostic(StrictMessages.Unproved(access));
        }
    }

    /// <summary>The accesses that get a warning from <see cref="BufferAnalyzer"/>, and so need no second one.</summary>
    private static HashSet<SyntaxNode> Warned(Inspector inspector, SemanticModelAnalysisContext context, SyntaxNode block, ISymbol owner)
    {
        var mode = Options.ModeOf(context.Options);
        return [.. inspector.Faults(block, owner, context.SemanticModel, context.CancellationToken)
            .Where(report => mode == Mode.Minimal ? report.Finding.IsCertain && MinimalMode.Keeps(report)
                : mode == Mode.Strict || report.Rule != Rules.UncheckedInput)
            .Select(report => report.Finding.Anchor.Node())];
    }
}
