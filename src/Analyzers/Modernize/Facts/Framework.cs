using System.Collections.Concurrent;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Modernize.Facts;

/// <summary>What the project's target framework offers.</summary>
internal sealed class Framework(Compilation compilation)
{
    public const string Span = "System.Span`1";
    public const string ReadOnlySpan = "System.ReadOnlySpan`1";
    public const string MemoryExtensions = "System.MemoryExtensions";
    public const string BitConverter = "System.BitConverter";
    public const string MemoryMarshal = "System.Runtime.InteropServices.MemoryMarshal";
    public const string InlineArray = "System.Runtime.CompilerServices.InlineArrayAttribute";

    private readonly ConcurrentDictionary<string, INamedTypeSymbol?> _types = new();

    public ITypeSymbol Byte => compilation.GetSpecialType(SpecialType.System_Byte);

    public INamedTypeSymbol? Type(string metadataName) => _types.GetOrAdd(metadataName, name =>
        compilation.GetTypesByMetadataName(name).FirstOrDefault(type => compilation.IsSymbolAccessibleWithin(type, compilation.Assembly)));

    public bool Has(string type, string method, Func<IMethodSymbol, bool>? fits = null) =>
        Type(type)?.GetMembers(method).OfType<IMethodSymbol>().Any(found => found.DeclaredAccessibility == Accessibility.Public && fits?.Invoke(found) != false) == true;

    public bool HasSpanOverload(string type, string method) => Has(type, method, found => found.Parameters is [{ Type.IsRefLikeType: true }, ..]);
}
