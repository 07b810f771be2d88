using ArraySafety.Checks;
using ArraySafety.Engine;
using ArraySafety.Ir;
using ArraySafety.Lowering;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Reporting;

/// <summary>Takes the members of one compilation through lowering and the engine. The analyzers and the code fixes all start here.</summary>
internal sealed class Inspector
{
    private readonly Catalog _catalog;
    private readonly Interest _interest;
    private readonly AnalyzerOptions _options;
    private readonly Templates _templates = new();

    public Inspector(Compilation compilation, AnalyzerOptions options)
    {
        (_catalog, _options) = (new Catalog(compilation), options);
        _interest = new Interest(_catalog);
    }

    public List<Report> FaultsAround(SyntaxNode node, SemanticModel model, CancellationToken cancellation) =>
        Members.Around(node) is var member && Members.OwnerOf(member, model, cancellation) is { } owner ? Faults(member, owner, model, cancellation) : [];

    public IEnumerable<Unproved> UnprovedAround(SyntaxNode node, SemanticModel model, CancellationToken cancellation) =>
        Members.Around(node) is var member && Members.OwnerOf(member, model, cancellation) is { } owner
            ? Procedures(member, owner, model, cancellation, isProof: true)
                .SelectMany(code => (code.Procedure is null ? null : AnalysisOf(member.SyntaxTree, cancellation).FindUnproved(code.Procedure)) ?? [])
            : [];

    public List<Report> Faults(SyntaxNode block, ISymbol owner, SemanticModel model, CancellationToken cancellation) =>
        [.. Procedures(block, owner, model, cancellation)
            .SelectMany(code => code.Procedure is null ? [] : Faults(code.Procedure, block.SyntaxTree, cancellation))];

    public IEnumerable<Report> Faults(Procedure procedure, SyntaxTree tree, CancellationToken cancellation) =>
        AnalysisOf(tree, cancellation).FindFaults(procedure).Where(finding => !Excuses.Cover(finding)).Select(Report.Of);

    public Analysis AnalysisOf(SyntaxTree tree, CancellationToken cancellation) =>
        new(Options.For(_options, _catalog.Compilation, tree), _templates, cancellation);

    /// <summary>The member and its nested functions, where they have something to check. One that is too large comes without a procedure.</summary>
    public IEnumerable<(ISymbol Symbol, Procedure? Procedure)> Procedures(SyntaxNode block, ISymbol owner,
        SemanticModel model, CancellationToken cancellation, bool isProof = false)
    {
        _catalog.Adopt(model);
        if (Members.CodeOf(block) is not { } code)
            return [];
        owner = code is ArrowExpressionClauseSyntax && owner is IPropertySymbol { GetMethod: { } getter } ? getter : owner;
        return Member.Bind(_catalog, model, code, owner, cancellation, root => _interest.CanFault(root, isProof)) is { } member
            ? member.LowerNested(cancellation).Select(nested => ((ISymbol)nested.Symbol, nested.Procedure))
            .Prepend((owner, _catalog.Callees.Lower(member, code, cancellation))).Where(lowered => lowered.Item2?.HasChecks != false)
            : [];
    }
}
