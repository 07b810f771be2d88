using ArraySafety.Modernize;
using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Modernize;

/// <summary>Removes the <c>unsafe</c> and the <c>using</c> directives that a change has left without a purpose.</summary>
internal static class Tidying
{
    private const string UnnecessaryUsing = "CS8019";

    public static async Task<Solution> After(Project before, Solution changed, CancellationToken cancellation)
    {
        var project = changed.GetProject(before.Id)!;
        var codebase = new Codebase((await project.GetCompilationAsync(cancellation).ConfigureAwait(false))!);
        var original = new Codebase((await before.GetCompilationAsync(cancellation).ConfigureAwait(false))!);
        foreach (var id in project.GetChanges(before).GetChangedDocuments())
        {
            var (old, document) = (before.GetDocument(id)!, project.GetDocument(id)!);
            var oldModel = (await old.GetSemanticModelAsync(cancellation).ConfigureAwait(false))!;
            var root = (await document.GetSyntaxRootAsync(cancellation).ConfigureAwait(false))!;
            var printer = new Printer(codebase);

            // A scope that has not changed, and was not needed before either, is none of this change's business.
            var former = Scopes(await oldModel.SyntaxTree.GetRootAsync(cancellation).ConfigureAwait(false)).ToLookup(scope => scope.ToString());
            foreach (var scope in Scopes(root).Where(scope => !Unsafety.IsNeeded(scope, codebase) && former[scope.ToString()].All(same => Unsafety.IsNeeded(same, original))))
                Remove(scope, printer);
            if (InactiveCode.Tokens(root).Count == 0)
                RemoveUsings(oldModel, codebase.Model(root), printer, cancellation);
            if (Print(printer, root.SyntaxTree) is { } text)
                changed = changed.WithTextEverywhere(document, text);
        }

        return changed;
    }

    private static IEnumerable<SyntaxNode> Scopes(SyntaxNode root) => root.DescendantNodes().Where(Unsafety.IsScope);

    private static void Remove(SyntaxNode scope, Printer printer)
    {
        if (scope is UnsafeStatementSyntax statement)
        {
            Unwrapping.Register(printer, statement, () => []);
            return;
        }

        var keyword = Unsafety.Modifiers(scope).First(modifier => modifier.IsKind(SyntaxKind.UnsafeKeyword));
        var end = keyword.TrailingTrivia is [var space, ..] && space.IsKind(SyntaxKind.WhitespaceTrivia) ? space.Span.End : keyword.Span.End;
        printer.Replace(scope.SyntaxTree, TextSpan.FromBounds(keyword.SpanStart, end), () => "");
    }

    private static void RemoveUsings(SemanticModel before, SemanticModel after, Printer printer, CancellationToken cancellation)
    {
        IEnumerable<UsingDirectiveSyntax> Unused(SemanticModel model) => model.GetDiagnostics(cancellationToken: cancellation).Where(diagnostic => diagnostic.Id == UnnecessaryUsing)
            .Select(diagnostic => model.SyntaxTree.GetRoot(cancellation).FindNode(diagnostic.Location.SourceSpan)).OfType<UsingDirectiveSyntax>().Where(directive => directive.GlobalKeyword.RawKind == 0);

        var unused = Unused(after).ToList();
        var unusedBefore = unused.Count == 0 ? [] : Unused(before).Select(directive => directive.ToString()).ToList();
        unused.RemoveAll(directive => unusedBefore.Contains(directive.ToString()));
        foreach (var directive in unused)
        {
            // The blank line below the directives goes with the last of them.
            var span = Lines.Extent(directive);
            var siblings = directive.Parent!.ChildNodes().OfType<UsingDirectiveSyntax>().ToList();
            if (siblings.TrueForAll(unused.Contains) && siblings.Last() == directive && directive.GetLastToken().GetNextToken().LeadingTrivia is [var blank, ..]
                && blank.IsKind(SyntaxKind.EndOfLineTrivia) && blank.SpanStart == span.End)
            {
                span = TextSpan.FromBounds(span.Start, blank.Span.End);
            }

            printer.Replace(directive.SyntaxTree, span, () => "");
        }
    }

    private static SourceText? Print(Printer printer, SyntaxTree tree)
    {
        try
        {
            return printer.Changes().TryGetValue(tree, out var changes) ? tree.GetText().WithChanges(changes) : null;
        }
        catch (ObstacleException)
        {
            return null;
        }
    }
}
