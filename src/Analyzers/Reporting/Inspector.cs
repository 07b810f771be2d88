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
    private readonly Interest _interest;
    private readonly AnalyzerOptions _options;
    private readonly Templates _templates = new();

    public Inspector(Compilation compilation, AnalyzerOptions options)
    {
        (Catalog, _options) = (new Catalog(compilation), options);
        _interest = new Interest(Catalog);
    }

    public Catalog Catalog { get; }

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

    public Analysis AnalysisOf(SyntaxTree tree, CancellationToken cancellation, FieldRanges? ranges = null) =>
        new(Options.For(_options, Catalog.Compilation, tree), _templates, cancellation, ranges);

    /// <summary>The member and its nested functions, where they have something to check. One that is too large comes without a procedure.</summary>
    public IEnumerable<(ISymbol Symbol, Procedure? Procedure)> Procedures(SyntaxNode block, ISymbol owner,
        SemanticModel model, CancellationToken cancellation, bool isProof = false) =>
        Lower(block, owner, model, root => _interest.CanFault(root, isProof), cancellation).Where(lowered => lowered.Procedure?.HasChecks != false);

    /// <summary>The member and all its nested functions; nothing if it does not compile or is not <paramref name="wanted"/>.</summary>
    public IEnumerable<(ISymbol Symbol, Procedure? Procedure)> Lower(SyntaxNode block, ISymbol owner,
        SemanticModel model, Func<IOperation, bool>? wanted, CancellationToken cancellation)
    {
        Catalog.Adopt(model);
        if (Members.CodeOf(block) is not { } code)
            return [];
        owner = code is ArrowExpressionClauseSyntax && owner is IPropertySymbol { GetMethod: { } getter } ? getter : owner;
        return Member.Bind(Catalog, model, code, owner, cancellation, wanted) is { } member
            ? member.LowerNested(cancellation).Select(nested => ((ISymbol)nested.Symbol, nested.Procedure))
            .Prepend((owner, Catalog.Callees.Lower(member, code, cancellation)))
            : [];
    }
}
