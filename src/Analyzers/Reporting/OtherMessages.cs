using ArraySafety.Checks;
using ArraySafety.Ir;

namespace ArraySafety.Reporting;

/// <summary>The messages for lifetimes, uninitialized memory and casts.</summary>
internal static class OtherMessages
{
    public static string Of(Finding finding)
    {
        var subject = Quotes.Of(finding.Site) + (finding.Calls.Length > 0 ? $" in '{finding.Callees[^1].Name}'" : "");
        var (related, buffer) = (Quotes.Of(finding.Related), Quotes.Buffer(finding));
        var (first, second, third) = finding.Example ?? default;
        return finding.Fault switch
        {
            Fault.ScaledTwice => $"{subject} moves too far: the offset counts bytes, but the address already steps {(finding.ElementSize > 0 ? finding.ElementSize + " at a time" : "by whole elements")}",
            Fault.UseAfterFree => $"{subject} uses {buffer} after {related} has released it",
            Fault.DoubleFree => $"{subject} releases {buffer} a second time: {related} already did",
            Fault.UseAfterFixed => $"{subject} uses an address after {related} has ended, when the memory may have moved",
            Fault.Unpinned => $"{subject} uses an address that {related} took from memory that is not pinned, and may have moved",
            Fault.ReturnedAddress or Fault.StoredAddress =>
                $"{subject} {(finding.Fault == Fault.StoredAddress ? "keeps" : "hands out")} an address that {Expiry(finding)}",
            Fault.MixedBuffers => $"{subject} measures between addresses in different buffers, which may lie anywhere",
            Fault.CutAddress => $"{subject} cuts an address to 32 bits, and {related} then uses it as a whole one",
            Fault.Unwritten => Unwritten(finding, subject, buffer),
            Fault.StackUnbounded => $"{subject} can overflow the stack: its size comes from outside the method, and nothing caps it",
            Fault.StackInverted => $"{subject} can overflow the stack: {Quotes.Of(finding.Reasons.FirstOrDefault()?.Site)} sends the large sizes here, not the small ones",
            Fault.StackTooLarge => $"{subject} {(finding.Reasons.Length > 0 ? "can take" : "takes")} {second} bytes of stack, and the limit is {third}",
            Fault.ReferencesAsData =>
                $"{subject} sees '{finding.From}' as '{finding.To}': only one of them holds object references, which the garbage collector must be able to find",
            Fault.UnrelatedCast => $"{subject} sees '{finding.From}' as '{finding.To}', which no object can be at once",
            Fault.Misaligned => $"{subject} needs an address that is a multiple of {second}, but {(finding.IsExact ? $"this one is {first} past a multiple of {third}" : "the loop steps by less")}",
            Fault.InvalidBits => $"{subject} makes a '{finding.To}' from the bits of '{finding.From}', and not all of them are a valid '{finding.To}'",
            Fault.Padding => $"{subject} takes in all {third} bytes of '{finding.From}', of which {second} are padding with no set value",
            Fault.AutoLayout => $"{subject} takes '{finding.From}' as bytes, but the runtime may order its fields as it likes",
            Fault.PunnedNumber => $"{subject} computes with the bits of '{finding.From}' as if they were a '{finding.To}' of the same value: {related} converts nothing",
            Fault.DroppedTail => $"{subject} drops the last {Quotes.Count(first, "byte")}: {(finding.IsExact ? third.ToString(System.Globalization.CultureInfo.InvariantCulture) : "the size")} is no multiple of {second}, the size of '{finding.To}'",
            Fault.UnequalSizes => $"{subject} always throws: '{finding.From}' has {Quotes.Count(third, "byte")} and '{finding.To}' has {second}",
            _ => $"{subject} writes into {related}, which is read-only data that the whole process shares",
        };
    }

    private static string Expiry(Finding finding) => finding.Region is { IsOnStack: true }
        ? $"dies with this method's stack frame, where {Quotes.Buffer(finding)} lies"
        : finding.Related?.Syntax is Microsoft.CodeAnalysis.CSharp.Syntax.FixedStatementSyntax
        ? $"is good only until {Quotes.Of(finding.Related)} ends"
        : $"{Quotes.Of(finding.Related)} took from memory that is not pinned";

    private static string Unwritten(Finding finding, string subject, string buffer)
    {
        var element = finding.Example!.Value.Start / Math.Max(1, finding.ElementSize);
        var part = finding.Related is null ? $"{buffer} before anything is written to it"
            : finding.IsExact ? $"{(finding.Region!.Kind is StorageKind.Native or StorageKind.Variable ? "byte " + finding.Example.Value.Start : "element " + element)} of {buffer}, which is not written"
            : $"more of {buffer} than {Quotes.Of(finding.Related)} wrote";
        var when = finding.Reasons is [{ Site: { } test } reason]
            ? " when " + (reason.Kind == ReasonKind.Case ? $"{Quotes.Of(test)} falls short" : Quotes.Outcome(reason))
            : "";
        var why = finding.Region!.Initialization switch
        {
            Initialization.SkippedStack => "under SkipLocalsInit it holds whatever was on the stack",
            Initialization.UnpromisedStack => "today's compiler zeroes stackalloc memory, but the language does not promise to",
            _ => "it holds whatever was there before",
        };
        return $"{subject} reads {part}{when}: {why}";
    }
}
