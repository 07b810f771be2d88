using ArraySafety.Lowering;
using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Reporting;

/// <summary>
/// The units that are analyzed: members, accessors and initializers. The analyzers take them a file at a time, because a build
/// hands over files only after it has bound every body. To look into a callee any sooner is to make the compiler bind it twice.
/// </summary>
internal static class Members
{
    public static SyntaxNode Around(SyntaxNode node) => node.AncestorsAndSelf().First(IsMember);

    /// <summary>Those of a file that the host asks about, and whose text has something to check. Generated ones are left out.</summary>
    public static IEnumerable<(SyntaxNode Member, ISymbol Owner)> In(SemanticModelAnalysisContext context)
    {
        var root = context.FilterTree.GetRoot(context.CancellationToken);
        var declarations = root.DescendantNodesAndSelf(context.FilterSpan ?? root.FullSpan, node => node is CompilationUnitSyntax or BaseNamespaceDeclarationSyntax
            or TypeDeclarationSyntax or BasePropertyDeclarationSyntax or AccessorListSyntax or BaseFieldDeclarationSyntax or VariableDeclarationSyntax);
        foreach (var member in declarations.Where(IsMember))
        {
            if (CodeOf(member) is { } code && MayFault((code as TypeDeclarationSyntax)?.BaseList ?? code)
                && OwnerOf(member, context.SemanticModel, context.CancellationToken) is { } owner && !IsGenerated(owner))
                yield return (member, owner);
        }
    }

    /// <summary>The part of a member that is bound as a whole; null if it has no code of its own.</summary>
    public static SyntaxNode? CodeOf(SyntaxNode member) => member switch
    {
        VariableDeclaratorSyntax variable => variable.Initializer,
        PropertyDeclarationSyntax property => (SyntaxNode?)property.ExpressionBody ?? property.Initializer,
        IndexerDeclarationSyntax indexer => indexer.ExpressionBody,
        CompilationUnitSyntax file => file.Members.Any(SyntaxKind.GlobalStatement) ? file : null,
        BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or TypeDeclarationSyntax { BaseList.Types: [PrimaryConstructorBaseTypeSyntax, ..] } => member,
        _ => null,
    };

    public static ISymbol? OwnerOf(SyntaxNode member, SemanticModel model, CancellationToken cancellation) =>
        model.GetDeclaredSymbol(member, cancellation) is var owner && owner is INamedTypeSymbol type
            ? type.InstanceConstructors.FirstOrDefault(SymbolFacts.IsPrimaryConstructor)
            : owner;

    private static bool IsMember(SyntaxNode node) => node is BaseMethodDeclarationSyntax or AccessorDeclarationSyntax or BasePropertyDeclarationSyntax
        or TypeDeclarationSyntax or VariableDeclaratorSyntax { Parent.Parent: BaseFieldDeclarationSyntax } or { Parent: null };

    private static bool MayFault(SyntaxNode code) =>
        code.DescendantNodes().Any(node => node is BaseArgumentListSyntax { Arguments.Count: > 0 } or InvocationExpressionSyntax || Interest.IsCheck(node));

    // As in the compiler, the attribute does not count on a partial type, of which only a part may be generated.
    private static bool IsGenerated(ISymbol? symbol) => symbol is not (null or INamespaceSymbol)
        && ((symbol.Attribute("GeneratedCodeAttribute") is not null && symbol.DeclaringSyntaxReferences.Length <= 1) || IsGenerated(symbol.ContainingSymbol));
}
