using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>A repair that was applied to a copy of the file, where it kept the comments, compiled, cleared its fault and brought no new one.</summary>
internal sealed record Trial(Repair Repair, TextChange[] Changes, Draft Result)
{
    /// <summary>Faults further on that owe nothing to the repair, but that no path reached before. They must be repaired with it.</summary>
    public List<Report> Uncovered { get; } = [];

    /// <summary>Null if the repair fails.</summary>
    public static Trial? Run(Draft draft, Report fault, Repair repair, CancellationToken cancellation)
    {
        var imports = Imports.Add(draft.Model, fault.Node, repair.Usings, cancellation).ToList();
        TextChange[] changes = [.. imports.Concat(repair.Changes).Select(change => Lines.WithLineEndsOf(draft.Text, change)).OrderBy(change => change.Span.Start).ThenBy(change => change.Span.Length)];
        if (repair.Changes.Length == 0 || changes.Skip(1).Where((change, i) => change.Span.Start < changes[i].Span.End).Any() || LosesComments(draft, changes, cancellation))
            return null;

        var trial = new Trial(repair, changes, draft.With(changes));
        var members = repair.Changes.Select(change => change.Span.Start).Prepend(fault.Node.SpanStart).Select(position => draft.MemberAt(position, cancellation)).Distinct().ToList();

        // A using, a declaration or a signature can break code anywhere in the file.
        var isLocal = imports.Count == 0 && members is [BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or BasePropertyDeclarationSyntax];
        var scope = isLocal ? members[0].Span : new TextSpan(0, draft.Text.Length);
        return members.TrueForAll(member => trial.Clears(draft, fault, member, cancellation)) && trial.Compiles(draft, scope, cancellation) ? trial : null;
    }

    /// <summary>Whether a rule reports what is not proved, which takes a proof to find again.</summary>
    public static bool IsStrict(string id) => id == Rules.IndexUnproved.Id || id == Rules.AccessUnproved.Id;

    /// <summary>Where a span of the old text is after some changes. An end that was itself replaced moves outwards to the end of its replacement.</summary>
    public static TextSpan Track(TextSpan span, TextChange[] changes)
    {
        var (start, end) = (span.Start, span.End);
        foreach (var change in changes)
        {
            var growth = change.NewText!.Length - change.Span.Length;
            start += change.Span.End <= span.Start && change.Span.Start < span.Start ? growth : change.Span.Contains(span.Start) ? change.Span.Start - span.Start : 0;
            end += change.Span.End <= span.End ? growth : change.Span.Start < span.End ? change.Span.End - span.End + growth : 0;
        }

        return TextSpan.FromBounds(start, Math.Max(start, end));
    }

    private static bool LosesComments(Draft draft, TextChange[] changes, CancellationToken cancellation) => changes
        .SelectMany(change => draft.Model.SyntaxTree.GetRoot(cancellation).DescendantTrivia(change.Span).Where(trivia => change.Span.Contains(trivia.Span)))
        .Where(trivia => trivia.IsDirective || trivia.Kind() is SyntaxKind.SingleLineCommentTrivia or SyntaxKind.MultiLineCommentTrivia)
        .Any(trivia => !Array.Exists(changes, change => change.NewText!.Contains(trivia.ToString().Split('\n')[0].Trim())));

    private TextSpan Track(TextSpan span) => Track(span, Changes);

    private bool Compiles(Draft draft, TextSpan scope, CancellationToken cancellation)
    {
        List<string> known = [.. draft.Complaints(scope, cancellation)];
        return Result.Complaints(Track(scope), cancellation).TrueForAll(known.Remove);
    }

    private bool Clears(Draft draft, Report fault, SyntaxNode member, CancellationToken cancellation)
    {
        var isStrict = IsStrict(fault.Rule.Id);
        var others = draft.ReportsIn(member, isStrict, cancellation).Where(report => report != fault).ToList();

        // Top-level statements and the base call of a primary constructor do not start where their declaration does.
        var anchor = member is CompilationUnitSyntax or TypeDeclarationSyntax && draft.MemberAt(fault.Node.SpanStart, cancellation) == member ? fault.Node : member;
        var edited = Result.MemberAt(Track(new TextSpan(anchor.SpanStart, 0)).Start, cancellation);
        foreach (var report in Result.ReportsIn(edited, isStrict, cancellation))
        {
            var known = others.FindIndex(other => other.Rule == report.Rule && Track(other.Node.Span).OverlapsWith(report.Node.Span));
            if (known >= 0)
                others.RemoveAt(known);
            else if (Repair.MakesChecked && report.Rule.Category == Rules.IndexFails.Category)
                continue;
            else if (!isStrict && report.Node.SpanStart > Track(fault.Node.Span).End && !IsEdited(report))
                Uncovered.Add(report);
            else
                return false;
        }

        return true;
    }

    private bool IsEdited(Report report) => report.Finding.Reasons.Select(reason => reason.Site).Append(report.Finding.Region?.Allocation).Select(site => site?.Syntax).OfType<SyntaxNode>().Append(report.Node)
        .Any(cause => cause.SyntaxTree == report.Node.SyntaxTree && Array.Exists(Changes, change => Track(change.Span).IntersectsWith(cause.Span)));
}
