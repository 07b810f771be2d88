using System.Collections.Immutable;
using ArraySafety.CodeFixes.Modernize;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>
/// The base of the fixes for faults. A subclass only proposes repairs. The menu shows those that pass their trial,
/// and Fix All applies the ones among them that need nobody watching, whichever action it was started from.
/// </summary>
public abstract class RepairProvider : CodeFixProvider
{
    private const int MaxTrials = 48;
    private const int MaxOffers = 4;
    private const int MaxDepth = 6;

    private protected RepairProvider(params DiagnosticDescriptor[] rules) => FixableDiagnosticIds = rules.Select(rule => rule.Id).ToImmutableArray();

    /// <inheritdoc/>
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; }

    /// <inheritdoc/>
    public sealed override FixAllProvider GetFixAllProvider() =>
        FixAllProvider.Create(async (context, document, diagnostics) => await RepairAll(document, diagnostics, context.CancellationToken).ConfigureAwait(false));

    /// <inheritdoc/>
    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        var (document, cancellation) = (context.Document, context.CancellationToken);
        var draft = await Draft.Of(document, cancellation).ConfigureAwait(false);
        foreach (var diagnostic in context.Diagnostics)
        {
            var isOurs = FixableDiagnosticIds.Contains(diagnostic.Id);
            var trials = isOurs && draft is not null ? Trials(draft, diagnostic.Id, diagnostic.Location.SourceSpan, _ => true, 0, cancellation).Take(MaxOffers).ToList() : [];
            foreach (var (repair, changes, _) in trials)
                context.RegisterCodeFix(CodeAction.Create(repair.Title, token => Finish(document, draft!.Text.WithChanges(changes), repair.NeedsTidying, token), repair.Title), diagnostic);

            // 'dotnet format' asks about one sample, of any rule of the analyzer, and skips Fix All unless that yields an action.
            if (trials.Count == 0 && (!isOurs || document.Project.Solution.Workspace.Kind == WorkspaceKind.MSBuild))
                context.RegisterCodeFix(CodeAction.Create("Apply the evident repairs", token => RepairAll(document, context.Diagnostics, token), nameof(RepairAll)), diagnostic);
        }
    }

    /// <summary>The repairs worth a trial, best first.</summary>
    private protected abstract IEnumerable<Repair> Propose(Scene scene);

    /// <summary>
    /// Each repair is found on the text that the one before it left, since one edit often mends several faults.
    /// Rewrites into spans come last: they would hand the other faults of their buffer to another rule, unmended.
    /// </summary>
    private async Task<Document> RepairAll(Document document, ImmutableArray<Diagnostic> diagnostics, CancellationToken cancellation)
    {
        if (await Draft.Of(document, cancellation).ConfigureAwait(false) is not { } draft || Decoding.IsLossy(draft.Text))
            return document;
        List<TextChange[]> applied = [];
        var pending = diagnostics.Where(diagnostic => FixableDiagnosticIds.Contains(diagnostic.Id)).OrderBy(diagnostic => diagnostic.Location.SourceSpan).ToList();
        foreach (var isRewriting in new[] { false, true })
        {
            var (start, deferred) = (draft, new List<Diagnostic>());
            foreach (var diagnostic in pending)
            {
                if (Evident(draft, diagnostic.Id, applied.Aggregate(diagnostic.Location.SourceSpan, Trial.Track), 0, cancellation) is not { } evident)
                    continue;
                if (evident.Repair.NeedsTidying && !isRewriting)
                {
                    deferred.Add(diagnostic);
                    continue;
                }

                applied.Add(evident.Changes);
                draft = evident.Result;
            }

            document = draft == start ? document : await Finish(document, draft.Text, isRewriting, cancellation).ConfigureAwait(false);
            pending = deferred;
        }

        return document;
    }

    private static async Task<Document> Finish(Document document, SourceText text, bool needsTidying, CancellationToken cancellation)
    {
        if (!needsTidying)
            return document.WithText(text);
        var tidied = await Tidying.After(document.Project, document.Project.Solution.WithTextEverywhere(document, text), cancellation).ConfigureAwait(false);
        var compiles = await new CompileCheck(document.Project).Passes(tidied, cancellation).ConfigureAwait(false);
        return document.WithText(compiles ? await tidied.GetDocument(document.Id)!.GetTextAsync(cancellation).ConfigureAwait(false) : text);
    }

    private Trial? Evident(Draft draft, string id, TextSpan span, int depth, CancellationToken cancellation)
    {
        List<Trial> rivals = [];
        foreach (var trial in Trials(draft, id, span, repair => repair.Unattended != Unattended.Never, depth, cancellation))
        {
            if (trial.Repair.Unattended == Unattended.Always)
                return rivals is [var only] ? only : trial;
            rivals.Add(trial);
        }

        return rivals is [var alone] ? alone : null;
    }

    private IEnumerable<Trial> Trials(Draft draft, string id, TextSpan span, Func<Repair, bool> isWanted, int depth, CancellationToken cancellation)
    {
        if (Find(draft, id, span, cancellation) is not { } fault)
            yield break;
        HashSet<string> seen = [];
        HashSet<string?> settled = [];
        var proposals = Propose(new Scene(draft, fault, cancellation)).Where(repair => isWanted(repair) && !settled.Contains(repair.Group) && seen.Add(string.Join("\n", repair.Changes)));
        foreach (var repair in proposals.Take(MaxTrials))
        {
            if (Completed(draft, Trial.Run(draft, fault, repair, cancellation), depth, cancellation) is not { } trial)
                continue;
            if (repair.Group is not null)
                settled.Add(repair.Group);
            yield return trial;
        }
    }

    /// <summary>An access that always fails hides the faults after it. A repair that uncovers some stands only if each has an evident repair too.</summary>
    private Trial? Completed(Draft draft, Trial? trial, int depth, CancellationToken cancellation)
    {
        if (trial is not { Uncovered.Count: > 0 })
            return trial;
        var (result, applied) = (trial.Result, new List<TextChange[]>());
        foreach (var report in trial.Uncovered)
        {
            if (depth == MaxDepth || !FixableDiagnosticIds.Contains(report.Rule.Id) || Evident(result, report.Rule.Id, applied.Aggregate(report.Node.Span, Trial.Track), depth + 1, cancellation) is not { } next)
                return null;
            applied.Add(next.Changes);
            result = next.Result;
        }

        return new Trial(trial.Repair with { Title = trial.Repair.Title + ", and mend the faults that this uncovers" }, [.. result.Text.GetTextChanges(draft.Text)], result);
    }

    private static Report? Find(Draft draft, string id, TextSpan span, CancellationToken cancellation)
    {
        var reports = draft.ReportsIn(draft.MemberAt(span.Start, cancellation), Trial.IsStrict(id), cancellation).FindAll(report => report.Rule.Id == id);
        return reports.Find(report => report.Node.Span == span) ?? reports.Find(report => report.Node.SpanStart == span.Start || report.Node.Span.End == span.End);
    }
}
