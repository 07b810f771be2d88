using ArraySafety.Lowering.Symbols;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Modernize.Facts;

/// <summary>What the rewrites need to know about a type.</summary>
internal static class Types
{
    public static bool Is(this ISymbol? symbol, ISymbol? other) => SymbolEqualityComparer.Default.Equals(symbol, other);

    public static bool Is(this ITypeSymbol? type, SpecialType special) => type?.SpecialType == special;

    /// <summary>Whether a pointer to this type counts in bytes.</summary>
    public static bool IsRaw(this ITypeSymbol type) => type.SpecialType is SpecialType.System_Byte or SpecialType.System_Void;

    public static bool IsInteger(this ITypeSymbol type) => type.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_UInt64;

    public static bool IsUnsigned(this ITypeSymbol? type) => type?.SpecialType
        is SpecialType.System_Byte or SpecialType.System_Char or SpecialType.System_UInt16 or SpecialType.System_UInt32 or SpecialType.System_UInt64 or SpecialType.System_UIntPtr;

    public static bool FitsInt(this ITypeSymbol? type) => type?.SpecialType is >= SpecialType.System_Char and <= SpecialType.System_Int32;

    public static ITypeSymbol? Pointee(this ITypeSymbol? type) => (type as IPointerTypeSymbol)?.PointedAtType;

    public static bool IsUnsafe(this ITypeSymbol? type) =>
        type is IPointerTypeSymbol or IFunctionPointerTypeSymbol || (type is IArrayTypeSymbol array && array.ElementType.IsUnsafe());

    public static ITypeSymbol? SpanElement(this ITypeSymbol? type) =>
        type is INamedTypeSymbol { Name: "Span" or "ReadOnlySpan", TypeArguments: [var element] } && type.IsInSystem() ? element : null;

    /// <summary>The size of a number, which is the same on every platform.</summary>
    public static int? Size(this ITypeSymbol type) => ((type as INamedTypeSymbol)?.EnumUnderlyingType ?? type).SpecialType switch
    {
        SpecialType.System_Void or SpecialType.System_Boolean or SpecialType.System_Byte or SpecialType.System_SByte => 1,
        SpecialType.System_Char or SpecialType.System_Int16 or SpecialType.System_UInt16 => 2,
        SpecialType.System_Int32 or SpecialType.System_UInt32 or SpecialType.System_Single => 4,
        SpecialType.System_Int64 or SpecialType.System_UInt64 or SpecialType.System_Double => 8,
        _ => null,
    };
}
