using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Questions about symbols that Roslyn has no direct answer to.</summary>
internal static class SymbolFacts
{
    public static bool IsInSystem(this ISymbol symbol)
    {
        var space = symbol.ContainingNamespace;
        while (space is { ContainingNamespace.IsGlobalNamespace: false })
            space = space.ContainingNamespace;
        return space?.Name == "System";
    }

    public static bool IsSystem(this ITypeSymbol? type, string name) => type?.Name == name && type.ContainingType is null && type.IsInSystem();

    public static AttributeData? Attribute(this ISymbol symbol, string name)
    {
        foreach (var attribute in symbol.GetAttributes())
        {
            if (attribute.AttributeClass?.Name == name)
                return attribute;
        }

        return null;
    }

    public static object? Named(this AttributeData attribute, string name) =>
        attribute.NamedArguments.FirstOrDefault(argument => argument.Key == name).Value.Value;

    public static object? First(this AttributeData attribute) =>
        attribute.ConstructorArguments is [{ Kind: not TypedConstantKind.Array } first, ..] ? first.Value : null;

    public static SyntaxNode? Declaration(this ISymbol symbol) => symbol.DeclaringSyntaxReferences is [var first, ..] ? first.GetSyntax() : null;

    public static bool IsPrimaryConstructor(this ISymbol symbol) =>
        symbol is IMethodSymbol { MethodKind: MethodKind.Constructor } && symbol.Declaration() is TypeDeclarationSyntax;

    public static bool IsOverridable(this ISymbol symbol) =>
        (symbol.IsVirtual || symbol.IsAbstract || symbol.IsOverride) && !symbol.IsSealed && symbol.ContainingType is not { IsSealed: true };

    public static bool IsDeclaredPublic(this ISymbol symbol) =>
        symbol.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;

    public static bool SkipsLocalsInit(this ISymbol symbol)
    {
        for (var scope = symbol; scope is not null; scope = (scope as IMethodSymbol)?.AssociatedSymbol ?? scope.ContainingSymbol)
        {
            if (scope.Attribute("SkipLocalsInitAttribute") is not null)
                return true;
        }

        return false;
    }

    /// <summary>A constant of an integral type, <c>char</c> or <c>bool</c>. A large <c>ulong</c> comes out negative.</summary>
    public static long? AsInteger(object? constant) => constant switch
    {
        int value => value,
        bool value => value ? 1 : 0,
        char value => value,
        byte value => value,
        uint value => value,
        long value => value,
        ulong value => unchecked((long)value),
        short value => value,
        ushort value => value,
        sbyte value => value,
        _ => null,
    };
}
