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
        var isInputShown = Options.ModeOf(context.Options) == Mode.Strict;
        foreach (var (symbol, procedure) in inspector.Procedures(block, owner, context.SemanticModel, cancellation, isProof: true))
        {
            if (procedure is null || prover.FindUnproved(symbol, procedure, block.SyntaxTree, cancellation) is not { } unproved)
            {
                if (Interest.HasChecks(block))
                    context.ReportDiagnostic(StrictMessages.Skipped(symbol, block));
                continue;
            }

            HashSet<SyntaxNode> reported = unproved.Count == 0 ? [] : [.. inspector.Faults(procedure, block.SyntaxTree, cancellation)
                .Where(report => isInputShown || report.Rule != Rules.UncheckedInput).Select(report => report.Finding.Anchor.Node())];
            foreach (var access in unproved.Where(access => reported.Add(access.Site.Node())))
                context.ReportDiagnostic(StrictMessages.Unproved(access));
        }
    }
}
