using Microsoft.CodeAnalysis;

namespace ArraySafety.CodeFixes.Modernize;

/// <summary>
/// Asks the compiler whether a change brought new errors or warnings. A rewrite is planned for one compilation, and this is
/// what keeps a span out of a file that another target framework, which has none, compiles as well.
/// </summary>
internal sealed class CompileCheck(Project original)
{
    private readonly Dictionary<DocumentId, List<string>> _before = [];

    public async Task<bool> Passes(Solution changed, CancellationToken cancellation)
    {
        foreach (var changes in changed.GetChanges(original.Solution).GetProjectChanges())
        {
            // A project that merely links a file may call its methods from files of its own.
            var isTwin = changes.OldProject.FilePath == original.FilePath && changes.OldProject.DocumentIds.Count == original.DocumentIds.Count;
            foreach (var id in isTwin ? changes.GetChangedDocuments() : changes.OldProject.DocumentIds)
            {
                var after = await Complaints(changed.GetDocument(id)!, cancellation).ConfigureAwait(false);
                if (after.Count == 0)
                    continue;
                if (!_before.TryGetValue(id, out var before))
                    _before[id] = before = await Complaints(original.Solution.GetDocument(id)!, cancellation).ConfigureAwait(false);
                if (after.GroupBy(complaint => complaint).Any(same => same.Count() > before.Count(complaint => complaint == same.Key)))
                    return false;
            }
        }

        return true;
    }

    private static async Task<List<string>> Complaints(Document document, CancellationToken cancellation) =>
        await document.GetSemanticModelAsync(cancellation).ConfigureAwait(false) is { } model
            ? [.. model.GetDiagnostics(cancellationToken: cancellation).Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning).Select(diagnostic => diagnostic.Id)]
            : [];
}
