using ArraySafety.Checks;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Tests.Differential;

internal enum Verdict
{
    Safe,
    Fails,

    /// <summary>Certain, but only on a later pass of a loop.</summary>
    FailsInLoop,
    CanFail,
    Unknown,
}

/// <summary>What the engine says of an access. <paramref name="Anchor"/> is the call that leads to it, or the access itself.</summary>
internal sealed record Claim(Verdict Verdict, SyntaxNode Access, SyntaxNode Anchor, string Message = "")
{
    public bool IsWarning => Verdict is not (Verdict.Safe or Verdict.Unknown);
}

/// <summary>Reads the verdict on each access of a program from the analyzers.</summary>
internal static class Verdicts
{
    private static readonly string[] CheckingMethods = ["Slice", "AsSpan", "Substring", "CopyTo", "Copy", "Fill", "RemoveAt", "RemoveRange", "GetRange", "Insert"];

    public static async Task<Claim[][]> Of(Compilation compilation, int programs)
    {
        var faults = (await Sources.Analyze(compilation)).ToLookup(diagnostic => diagnostic.Location.SourceTree);
        var unproved = (await Sources.Analyze(compilation, new StrictAnalyzer())).ToLookup(diagnostic => diagnostic.Location.SourceTree);
        var inspector = new Inspector(compilation, new AnalyzerOptions([]));
        return [.. compilation.SyntaxTrees.Take(programs).Select(tree =>
            Proofs(tree, [.. faults[tree], .. unproved[tree]]).Concat(Warnings(inspector, compilation.GetSemanticModel(tree), faults[tree])).ToArray())];
    }

    private static bool IsAccess(SyntaxNode node) => node is ElementAccessExpressionSyntax || node.IsKind(SyntaxKind.PointerIndirectionExpression)
        || (node is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax method, ArgumentList.Arguments.Count: > 0 } && CheckingMethods.Contains(method.Name.Identifier.Text));

    private static IEnumerable<Claim> Proofs(SyntaxTree tree, Diagnostic[] diagnostics)
    {
        // The notice that a method was skipped is on its name, and stands for all that is in it.
        var flagged = diagnostics.Select(diagnostic => tree.GetRoot().FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true))
            .SelectMany(node => node is ExpressionSyntax ? [node] : node.DescendantNodes()).ToHashSet();
        return tree.GetRoot().DescendantNodes().Where(IsAccess).Select(access => new Claim(flagged.Contains(access) ? Verdict.Unknown : Verdict.Safe, access, access));
    }

    private static IEnumerable<Claim> Warnings(Inspector inspector, SemanticModel model, IEnumerable<Diagnostic> diagnostics) =>
        from method in model.SyntaxTree.GetRoot().DescendantNodes().OfType<MethodDeclarationSyntax>()
        where diagnostics.Any(diagnostic => method.Span.Contains(diagnostic.Location.SourceSpan))
        from report in inspector.FaultsAround(method, model, CancellationToken.None)
        let finding = report.Finding
        where finding.Fault is Fault.Index or Fault.Range or Fault.Access && (finding.IsCertain || method.Modifiers.Any(SyntaxKind.PublicKeyword))
        let verdict = !finding.IsCertain ? Verdict.CanFail : finding.Calls.Append(finding.Site).Any(site => site.Block.Loop is not null) ? Verdict.FailsInLoop : Verdict.Fails
        select new Claim(verdict, (SyntaxNode)finding.Site.Syntax, (SyntaxNode)finding.Anchor.Syntax, report.Message);
}
