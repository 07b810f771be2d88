using ArraySafety.CodeFixes.Repairs;
using Microsoft.CodeAnalysis;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Which numeric types have the same size, and which <c>BitConverter</c> method carries the bits between them.</summary>
internal static class Bits
{
    public static bool IsInteger(ITypeSymbol type) => type.SpecialType is (>= SpecialType.System_Char and <= SpecialType.System_UInt64) or SpecialType.System_IntPtr or SpecialType.System_UIntPtr;

    public static bool IsFloat(ITypeSymbol type) => type.SpecialType is SpecialType.System_Single or SpecialType.System_Double || type is { Name: "Half", ContainingNamespace.Name: "System" };

    public static bool IsUnsigned(ITypeSymbol type) =>
        type.SpecialType is SpecialType.System_Char or SpecialType.System_Byte or SpecialType.System_UInt16 or SpecialType.System_UInt32 or SpecialType.System_UInt64 or SpecialType.System_UIntPtr;

    /// <summary>The type of a given size that is most like another: signed, unsigned or floating point as that is.</summary>
    public static ITypeSymbol? Like(Scene scene, ITypeSymbol type, long? size)
    {
        var name = IsFloat(type) ? size switch { 2 => "Half", 4 => "Single", 8 => "Double", _ => null }
            : !IsInteger(type) || size is not (1 or 2 or 4 or 8) ? null
            : size == 1 ? IsUnsigned(type) ? "Byte" : "SByte"
            : $"{(IsUnsigned(type) ? "U" : "")}Int{size * 8}";
        return name is null ? null : scene.Model.Compilation.GetTypeByMetadataName("System." + name);
    }

    /// <summary>Null where the project's framework has no such method.</summary>
    public static string? Converter(Scene scene, ITypeSymbol from, ITypeSymbol to) =>
        (IsFloat(from) ? $"{from.Name}To{to.Name}Bits" : $"{from.Name}BitsTo{to.Name}") is var method && scene.Has("System.BitConverter", method) ? "BitConverter." + method : null;
}
