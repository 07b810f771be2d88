using System.Collections.Immutable;
using ArraySafety.Modernize;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace ArraySafety.CodeFixes.Modernize;

/// <summary>Prints all the rewrites of a project in one go. They nest and cross files, so their changes cannot be merged afterwards.</summary>
internal sealed class ModernizeFixAll : FixAllProvider
{
    public override Task<CodeAction?> GetFixAsync(FixAllContext fixAllContext) =>
        Task.FromResult<CodeAction?>(CodeAction.Create("Rewrite as safe code", cancellation => Fix(fixAllContext.WithCancellationToken(cancellation))));

    private static async Task<Solution> Fix(FixAllContext context)
    {
        var (solution, cancellation) = (context.Solution, context.CancellationToken);
        foreach (var project in context.Scope == FixAllScope.Solution ? solution.Projects.Where(project => project.Language == LanguageNames.CSharp) : [context.Project])
        {
            var diagnostics = await (context is { Scope: FixAllScope.Document, Document: { } document } ? context.GetDocumentDiagnosticsAsync(document) : context.GetAllDiagnosticsAsync(project)).ConfigureAwait(false);
            if (diagnostics.IsEmpty || await Rewriter.For(project, cancellation).ConfigureAwait(false) is not { } rewriter)
                continue;
            var rewrites = diagnostics.Select(diagnostic => rewriter.Find(diagnostic, cancellation)).OfType<Rewrite>().Distinct().ToList();
            var fixedAlone = await rewriter.Apply(rewrites, cancellation).ConfigureAwait(false);
            var changed = fixedAlone.GetChanges(context.Solution).GetProjectChanges().SelectMany(changes => changes.GetChangedDocuments()).ToImmutableArray();

            // The project of another target framework has the same files, and the first to change them stands.
            if (solution.GetChanges(context.Solution).GetProjectChanges().SelectMany(changes => changes.GetChangedDocuments()).Intersect(changed).Any())
                continue;
            foreach (var id in changed)
                solution = solution.WithDocumentText(id, await fixedAlone.GetDocument(id)!.GetTextAsync(cancellation).ConfigureAwait(false));
        }

        return solution;
    }
}
