using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Modernize;
using Microsoft.CodeAnalysis;

namespace ArraySafety.CodeFixes.Modernize;

/// <summary>Applies rewrites to one project, tidies up after them, and holds back any that would not compile cleanly.</summary>
internal sealed class Rewriter(Project project, Planner planner)
{
    public static async Task<Rewriter?> For(Project project, CancellationToken cancellation) =>
        await project.GetCompilationAsync(cancellation).ConfigureAwait(false) is { } compilation ? new Rewriter(project, new Planner(compilation)) : null;

    /// <summary>The rewrite that a diagnostic of <see cref="ModernizeAnalyzer"/> stands for.</summary>
    public Rewrite? Find(Diagnostic diagnostic, CancellationToken cancellation)
    {
        if (diagnostic.AdditionalLocations is not [var anchor, ..])
            return null;
        var trees = planner.Codebase.Compilation.SyntaxTrees;
        var tree = trees.FirstOrDefault(tree => tree == anchor.SourceTree) ?? trees.FirstOrDefault(tree => tree.FilePath == anchor.GetLineSpan().Path);
        if (tree is null || anchor.SourceSpan.End > tree.Length)
            return null;
        var node = tree.GetRoot(cancellation).FindNode(anchor.SourceSpan, getInnermostNodeForTie: true);
        return node.Span == anchor.SourceSpan ? planner.At(node, cancellation).Rewrite : null;
    }

    /// <summary>The solution with as many of the rewrites as compile together, under every target framework that shares their files.</summary>
    public async Task<Solution> Apply(IReadOnlyList<Rewrite> rewrites, CancellationToken cancellation)
    {
        var check = new CompileCheck(project);
        var (solution, accepted) = (project.Solution, new List<Rewrite>());
        Stack<List<Rewrite>> pending = new([[.. rewrites.Distinct()]]);
        while (pending.Count > 0)
        {
            var batch = pending.Pop();
            if (await Print([.. accepted, .. batch], cancellation).ConfigureAwait(false) is { } changed && await check.Passes(changed, cancellation).ConfigureAwait(false))
            {
                solution = changed;
                accepted.AddRange(batch);
            }
            else if (batch.Count > 1)
            {
                pending.Push([.. batch.Skip(batch.Count / 2)]);
                pending.Push([.. batch.Take(batch.Count / 2)]);
            }
        }

        var tidied = await Tidying.After(project, solution, cancellation).ConfigureAwait(false);
        return await check.Passes(tidied, cancellation).ConfigureAwait(false) ? tidied : solution;
    }

    private async Task<Solution?> Print(List<Rewrite> rewrites, CancellationToken cancellation)
    {
        if (planner.Changes(rewrites) is not { } changes)
            return null;
        var solution = project.Solution;
        foreach (var file in changes)
        {
            if (project.GetDocument(file.Key) is not { } document || document is SourceGeneratedDocument || Decoding.IsLossy(file.Key.GetText(cancellation)))
                return null;
            solution = solution.WithTextEverywhere(document, (await document.GetTextAsync(cancellation).ConfigureAwait(false)).WithChanges(file.Value));
        }

        return solution;
    }
}
