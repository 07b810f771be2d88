using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;

namespace ArraySafety.CodeFixes.Repairs;

/// <summary>Asks the engine's layout model how large a type is.</summary>
internal static class Sizes
{
    /// <summary>The size in a 64-bit process, or null if it is not known.</summary>
    public static int? Of(Scene scene, ITypeSymbol? type) => type is null ? null : new Catalog(scene.Model.Compilation).Shapes.Of(type).LayoutFor(8)?.Size;
}
