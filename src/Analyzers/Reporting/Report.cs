using ArraySafety.Checks;
using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Reporting;

/// <summary>A finding with its rule and its place. The code fixes read this too.</summary>
internal sealed record Report(DiagnosticDescriptor Rule, SyntaxNode Node, Finding Finding)
{
    public static Report Of(Finding finding) => new(RuleOf(finding), finding.Calls.Length > 0
        ? Quotes.Argument(finding.Anchor.Node(), finding.CallArgument, finding.Callees[0].HasReceiver) ?? finding.Anchor.Node()
        : NodeOf(finding), finding);

    public string Message => (Finding.Fault <= Fault.WideView
        ? BoundsMessages.Of(Finding)
        : OtherMessages.Of(Finding)) + (Finding.IsOn32Bits ? ", in a 32-bit process" : "");

    public Diagnostic ToDiagnostic()
    {
        IEnumerable<Site?> related = [Finding.Site, .. Finding.Reasons.Select(reason => reason.Site),
            Finding.Related, Finding.Region?.Allocation, .. Finding.Calls, .. Finding.Echoes];
        var locations = related.Select(site => site?.Syntax).Append(RefBehind(Finding.Site.Node()))
            .OfType<SyntaxNode>().Where(node => node != Node).Distinct().Select(LocationOf);
        return Diagnostic.Create(Rule, LocationOf(Node), locations, Message);
    }

    /// <summary>Where the <c>ref</c> local that an access goes through got its address.</summary>
    private static ExpressionSyntax? RefBehind(SyntaxNode access) => access is not IdentifierNameSyntax name ? null : access.Ancestors().OfType<BlockSyntax>()
        .SelectMany(block => block.Statements.OfType<LocalDeclarationStatementSyntax>()).SelectMany(statement => statement.Declaration.Variables)
        .Where(variable => variable.Identifier.ValueText == name.Identifier.ValueText)
        .Select(variable => (variable.Initializer?.Value as RefExpressionSyntax)?.Expression).FirstOrDefault();

    private static Location LocationOf(SyntaxNode node) => node is FixedStatementSyntax statement ? statement.Declaration.GetLocation() : node.GetLocation();

    private static SyntaxNode NodeOf(Finding finding) =>
        finding.Site.Node() is var node && node.Parent is MemberAccessExpressionSyntax { OperatorToken.Text: "->" } ? node.Parent : node;

    private static DiagnosticDescriptor RuleOf(Finding finding) => finding.Fault switch
    {
        Fault.Index or Fault.Range when finding.Proof == Proof.OutsideInput => Rules.UncheckedInput,
        Fault.Index or Fault.Range when finding.Calls.Length > 0 => Rules.ArgumentTooShort,
        Fault.Index => finding.IsCertain ? Rules.IndexFails : Rules.IndexCanFail,
        Fault.Range => Rules.RangeExceeds,
        Fault.Access or Fault.RawRange or Fault.StrayAddress when finding.Calls.Length > 0 => Rules.CalleeOverruns,
        Fault.Access => Rules.AccessOutside,
        Fault.RawRange => Rules.RawRangeExceeds,
        Fault.StrayAddress => Rules.StrayAddress,
        Fault.ScaledTwice => Rules.ScaledTwice,
        >= Fault.UseAfterFree and <= Fault.StoredAddress => Rules.Outlives,
        Fault.MixedBuffers or Fault.CutAddress => Rules.MeaninglessAddress,
        Fault.Unwritten => finding.Region!.Initialization switch
        {
            Initialization.SkippedStack => Rules.UnwrittenStack,
            Initialization.UnpromisedStack => Rules.UnpromisedStack,
            _ => Rules.UnwrittenHeap,
        },
        Fault.StackUnbounded or Fault.StackInverted or Fault.StackTooLarge => Rules.StackOverflow,
        Fault.WideView or Fault.UnequalSizes => Rules.WideView,
        Fault.ReferencesAsData or Fault.UnrelatedCast => Rules.TypeSafety,
        Fault.Misaligned => Rules.Misaligned,
        Fault.InvalidBits or Fault.Padding or Fault.AutoLayout => Rules.InvalidBits,
        Fault.PunnedNumber => Rules.PunnedNumber,
        Fault.DroppedTail => Rules.DroppedTail,
        _ => Rules.ReadOnlyWrite,
    };
}
