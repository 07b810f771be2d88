using ArraySafety.Ir;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Well-known structs of .NET, whose private fields the reference assemblies hide.</summary>
internal static class FrameworkLayouts
{
    public static Layout? Of(string name, int arity, int pointerSize) => (name, arity) switch
    {
        ("Half", 0) => new(2, 2),
        ("Rune" or "DateOnly", 0) => new(4, 4),
        ("DateTime" or "TimeSpan" or "TimeOnly", 0) or ("Vector64", 1) => new(8, 8),
        ("Range" or "Vector2" or "Point" or "PointF" or "Size" or "SizeF", 0) => new(8, 4),
        ("Vector3", 0) => new(12, 4),
        ("Guid" or "Vector4" or "Quaternion" or "Plane" or "Rectangle" or "RectangleF", 0) => new(16, 4),
        ("Decimal" or "Complex", 0) => new(16, 8),
        ("DateTimeOffset", 0) => new(pointerSize == 4 ? 12 : 16, pointerSize) { IsAuto = true },
        ("Int128" or "UInt128", 0) or ("Vector128", 1) => new(16, 16),
        ("Matrix3x2", 0) => new(24, 4),
        ("Vector256", 1) => new(32, 32),
        ("Matrix4x4", 0) => new(64, 4),
        ("Vector512", 1) => new(64, 64),
        ("GCHandle", 0) => new(pointerSize, pointerSize),
        ("CancellationToken", 0) or ("ImmutableArray", 1) => new(pointerSize, pointerSize) { HasReferences = true },
        ("Span" or "ReadOnlySpan", 1) => new(2 * pointerSize, pointerSize) { HasReferences = true },
        ("Memory" or "ReadOnlyMemory" or "ArraySegment", 1) => new(pointerSize + 8, pointerSize) { HasReferences = true },
        _ => null,
    };
}
