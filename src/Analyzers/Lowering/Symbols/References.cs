using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Finds the uses of a member that no code outside the compilation can reach.</summary>
internal static class References
{
    private const int MaxNames = 1000;

    // The compiler calls these where the text does not name them.
    private static readonly string[] PatternMethods =
    [
        "Add", "AppendFormatted", "AppendLiteral", "Cast", "Create", "Deconstruct", "Dispose", "DisposeAsync", "GetAsyncEnumerator", "GetAwaiter",
        "GetEnumerator", "GetPinnableReference", "GetResult", "GroupBy", "GroupJoin", "Join", "Main", "MoveNext", "MoveNextAsync", "OrderBy",
        "OrderByDescending", "PrintMembers", "Select", "SelectMany", "Slice", "ThenBy", "ThenByDescending", "Where",
    ];

    private static readonly string[] IdleAttributes = ["MethodImplAttribute", "SkipLocalsInitAttribute", "MemberNotNullAttribute", "PureAttribute"];

    /// <summary>Every call of a method; null if it may also run in some other way, or later than its call.</summary>
    public static List<SyntaxNode>? CallsTo(Catalog catalog, IMethodSymbol method, CancellationToken cancellation)
    {
        var type = method.ContainingType;
        var mayImplement = method.DeclaredAccessibility == Accessibility.Public
            && (!(type.IsSealed || type.IsStatic) || type.AllInterfaces.Any(contract => !contract.GetMembers(method.Name).IsEmpty));
        if (method.MethodKind is not (MethodKind.Ordinary or MethodKind.LocalFunction) || method.IsOverride || method.IsVirtual || mayImplement
            || ExtensionBlocks.ReceiverOf(type) is not null || method.PartialDefinitionPart is not null
            || PatternMethods.Contains(method.Name) || method.ReturnType.Name is "IEnumerable" or "IEnumerator")
        {
            return null;
        }

        var calls = Find(catalog, method, cancellation)?.ConvertAll(use => use.Parent is InvocationExpressionSyntax call && call.Expression == use ? call : null);
        return calls is null || calls.Contains(null) ? null : [.. calls.OfType<SyntaxNode>()];
    }

    /// <summary>Every target of an assignment to a field or an auto-property, and its initializer; null if it may be written in some other way.</summary>
    public static List<SyntaxNode>? WritesTo(Catalog catalog, ISymbol member, CancellationToken cancellation)
    {
        // Serializers write what is declared public, and a struct without references can be made from raw bytes.
        var writer = (member as IPropertySymbol)?.SetMethod ?? member;
        if (writer.IsDeclaredPublic() || (!member.IsStatic && member.ContainingType.IsUnmanagedType) || member.ContainingType.IsRecord
            || Find(catalog, member, cancellation, writer) is not { } uses || uses.Exists(use => Uses.IsReferenced(use) || IsExtended(catalog, use, cancellation)))
        {
            return null;
        }

        return [.. uses.Where(Uses.IsWritten).Append(Fields.InitializerOf(member)).OfType<SyntaxNode>()];
    }

    public static bool Refers(Catalog catalog, SimpleNameSyntax name, ISymbol target, CancellationToken cancellation) =>
        catalog.ModelOf(name).GetSymbolInfo(name, cancellation) is var info && info.CandidateSymbols.Append(info.Symbol).OfType<ISymbol>().Any(symbol =>
            SymbolEqualityComparer.Default.Equals(((symbol as IMethodSymbol)?.ReducedFrom ?? symbol).OriginalDefinition, target));

    /// <summary>Whether it is the receiver of an extension, which may take it by <c>ref</c> with no keyword to show that.</summary>
    private static bool IsExtended(Catalog catalog, SyntaxNode use, CancellationToken cancellation) =>
        Uses.Outermost(use).Parent is MemberAccessExpressionSyntax access && catalog.ModelOf(use) is var model
        && model.GetTypeInfo(use, cancellation).Type is { IsValueType: true }
        && model.GetSymbolInfo(access, cancellation).Symbol?.ContainingType is not { IsValueType: true } and not { SpecialType: not SpecialType.None };

    private static List<SyntaxNode>? Find(Catalog catalog, ISymbol member, CancellationToken cancellation, ISymbol? accessor = null)
    {
        // Another attribute may be there to have a framework use the member.
        if (!member.GetAttributes().All(attribute => IdleAttributes.Contains(attribute.AttributeClass?.Name)) || ScopeOf(catalog, accessor ?? member) is not { } scope)
            return null;
        var names = scope.SelectMany(part => catalog.NamesIn(part.SyntaxTree).Uses(member.Name, part)).Take(MaxNames + 1).ToList();
        return names.Count > MaxNames ? null : [.. names.Where(name => Refers(catalog, name, member, cancellation)).Select(Uses.Qualified)];
    }

    private static IEnumerable<SyntaxNode>? ScopeOf(Catalog catalog, ISymbol member)
    {
        if (member is IMethodSymbol { MethodKind: MethodKind.LocalFunction })
            return member.Declaration() is { Parent: { } block } ? [block.IsKind(SyntaxKind.Block) ? block : block.SyntaxTree.GetRoot()] : null;
        var isInternal = false;
        for (var symbol = member; symbol is not (null or INamespaceSymbol); symbol = symbol.ContainingSymbol)
        {
            if (symbol is { DeclaredAccessibility: Accessibility.Private, ContainingType: { } type })
                return type.DeclaringSyntaxReferences.Select(part => part.GetSyntax());
            isInternal |= !symbol.IsDeclaredPublic();
        }

        return isInternal && catalog.Compilation.Assembly.Attribute("InternalsVisibleToAttribute") is null
            ? catalog.Compilation.SyntaxTrees.Select(tree => tree.GetRoot())
            : null;
    }
}
