using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace ArraySafety.Tests.Models;

/// <summary>The public types of .NET, as the compiler sees them.</summary>
internal static class Framework
{
    public static CSharpCompilation Compilation { get; } = Sources.Compile();

    public static INamedTypeSymbol[] Types { get; } =
        [.. TypesIn(Compilation.GlobalNamespace).Where(type => type.DeclaredAccessibility == Accessibility.Public).OrderBy(type => type.ToString(), StringComparer.Ordinal)];

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) =>
        container.GetTypeMembers().Concat((container is INamespaceSymbol space ? space.GetMembers() : container.GetTypeMembers()).SelectMany(TypesIn));
}
