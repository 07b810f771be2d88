using ArraySafety.Checks;
using ArraySafety.Lowering;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Reporting;

/// <summary>Says of an access outside its buffer what happens, when, and why.</summary>
internal static class BoundsMessages
{
    public static string Of(Finding finding)
    {
        var subject = Quotes.Of(finding.Site) + (finding.Calls.Length > 0 ? $" in '{finding.Callees[^1].Name}'" : "");
        if (finding is { Fault: Fault.WideView, From: { } from, To: { } to, Example: var (start, end, limit) })
            return $"{subject} {Quotes.Verb(finding.Site.Node())} up to byte {end - 1} of {Quotes.Buffer(finding)}, which has {limit}: the cast makes '{from}' look like '{to}'{(start == 0 ? "" : $" at byte {start}")}";
        var why = Why(finding);
        return $"{subject} {What(finding)}{When(finding)}{(why is null ? "" : ": " + why)}";
    }

    private static string What(Finding finding)
    {
        var verb = finding.Fault == Fault.StrayAddress ? "points" : Quotes.Verb(finding.Site.Node());
        var isBytes = finding.Fault is not (Fault.Index or Fault.Range);
        if (finding.Side == Side.NegativeLength)
            return finding.IsCertain ? "asks for a negative length" : "can ask for a negative length";
        verb = finding.IsCertain ? verb : "can " + (verb == "reaches" ? "reach" : verb.TrimEnd('s'));
        if (finding is not { IsExact: true, Example: var (start, end, limit) })
            return $"{verb} {(finding.Side == Side.BeforeStart ? "before the start" : "past the end")}{(isBytes || finding.Region?.Allocation is not null ? " of " + Quotes.Buffer(finding) : "")}";
        var unit = isBytes ? "byte" : finding.Fault == Fault.Range ? "position" : "index";
        var reach = finding.Side == Side.BeforeStart || end - start <= 1
            ? $"{(finding.Fault == Fault.StrayAddress ? "at " : "")}{unit} {start}"
            : $"up to {unit} {end - 1}";
        return $"{verb} {reach} of {Quotes.Buffer(finding)}, which has {Quotes.Count(limit, isBytes ? "byte" : "element")}";
    }

    private static string When(Finding finding) =>
        finding.Reasons is [{ Kind: ReasonKind.LoopCondition }, ..] && finding.Proof == Proof.Boundary ? " on the last pass"
        : finding is { IsOnFirstPass: true, IsExact: false, Proof: Proof.Path, Reasons: [] } ? " on the first pass"
        : "";

    private static string? Why(Finding finding) => finding.Proof switch
    {
        Proof.Growth => "it grows with the input, and nothing stops it at the end of the buffer",
        Proof.Scale => "both are sized from the same count, but in different units" + Example(finding),
        Proof.Scan => "only the data stops the loop, and it need not hold what the loop looks for",
        Proof.Shape => "the index is bounded by another dimension than the one that it runs along",
        Proof.OtherCounter => "the index follows an outer loop, and the counter of the loop over this buffer is never used",
        Proof.OutsideInput => "the value comes from outside, and is not checked on this side",
        Proof.LateWrap => $"{Quotes.Of(finding.Reasons[0].Site)} starts over one step late, so the next call finds the cursor at the length",
        Proof.Inverted => $"{Quotes.Of(finding.Reasons[^1].Site)} lets through the very sizes that fail" + Example(finding),
        Proof.LateGuard => $"{Quotes.Of(finding.Reasons[0].Site)} is tested only afterwards",
        _ => finding.Reasons.Length > 0 ? string.Join(", and ", finding.Reasons.Select(Explain).Distinct().Take(2)) + Example(finding) : Unprompted(finding),
    };

    private static string? Unprompted(Finding finding) => finding switch
    {
        { Calls.Length: > 0 } => $"{Quotes.Of(finding.Anchor)} leads there",
        { IsExact: true } => null,
        { Fault: Fault.Index, Side: Side.PastEnd } => "the last index is one less than the length",
        { Example: var (start, end, limit) } => $"with a size of {limit}, it runs from {start} to {end}",
        _ => null,
    };

    private static string Example(Finding finding) => finding switch
    {
        { IsExact: true } or { Example: null } => "",
        { Fault: Fault.Index, Example: var (index, _, length) } => $" (index {index} of {length})",
        { Fault: Fault.Range, Example: var (start, end, length) } => $" ({start}..{end} of {length})",
        { Example: var (start, end, length) } => $" (bytes {start}..{end} of {length})",
    };

    private static string Explain(Reason reason) => (reason.Kind, Quotes.Of(reason.Site)) switch
    {
        (ReasonKind.LoopCondition, _) when reason.Site!.Node().Parent is CommonForEachStatementSyntax => $"the loop runs over all of {Quotes.Of(reason.Site)}",
        (ReasonKind.LoopCondition, var test) => reason.IsTrue ? $"the loop runs while {test}" : $"the loop ends only when {test} is false",
        (ReasonKind.Guard, var test) =>
            reason.IsTrue || reason.Site!.Node() is InvocationExpressionSyntax ? $"{test} admits it" : $"{test} does not rule it out",
        (ReasonKind.Range, var source) => $"{source} can give such a value",
        (ReasonKind.Branch, _) => $"it happens when {Quotes.Outcome(reason)}",
        (ReasonKind.Case, var call) => Uses.NameOf(reason.Site!.Node()) is var name && (name.Contains("Index") || name == "BinarySearch")
            ? $"{call} is negative when it finds nothing"
            : $"{call} can give such a value",
        _ => "the value's type allows it",
    };
}
