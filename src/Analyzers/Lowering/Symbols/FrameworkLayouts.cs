using ArraySafety.Ir;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Well-known structs of .NET, whose private fields the reference assemblies hide.</summary>
internal static class FrameworkLayouts
{
    // The namespace matters: System.Drawing.Point has two ints, System.Windows.Point two doubles.
    private static readonly (string Namespace, string Types, Func<int, Layout> ForPointerSize)[] Rows =
    [
        ("System", "Half", _ => new(2, 2)),
        ("System", "DateOnly", _ => new(4, 4)),
        ("System", "Range", _ => new(8, 4)),
        ("System", "DateTime TimeSpan TimeOnly", _ => new(8, 8)),
        ("System", "Guid", _ => new(16, 4)),
        ("System", "Decimal", _ => new(16, 8)),
        ("System", "Int128 UInt128", _ => new(16, 16)),
        ("System", "DateTimeOffset", pointer => new(pointer + 8, pointer) { IsAuto = true }),
        ("System", "Span`1 ReadOnlySpan`1", pointer => new(2 * pointer, pointer) { HasReferences = true }),
        ("System", "Memory`1 ReadOnlyMemory`1 ArraySegment`1", pointer => new(pointer + 8, pointer) { HasReferences = true }),
        ("System.Collections.Immutable", "ImmutableArray`1", pointer => new(pointer, pointer) { HasReferences = true }),
        ("System.Drawing", "Point PointF Size SizeF", _ => new(8, 4)),
        ("System.Drawing", "Rectangle RectangleF", _ => new(16, 4)),
        ("System.Numerics", "Vector2", _ => new(8, 4)),
        ("System.Numerics", "Vector3", _ => new(12, 4)),
        ("System.Numerics", "Vector4 Quaternion Plane", _ => new(16, 4)),
        ("System.Numerics", "Complex", _ => new(16, 8)),
        ("System.Numerics", "Matrix3x2", _ => new(24, 4)),
        ("System.Numerics", "Matrix4x4", _ => new(64, 4)),
        ("System.Runtime.InteropServices", "GCHandle", pointer => new(pointer, pointer)),
        ("System.Runtime.Intrinsics", "Vector64`1", _ => new(8, 8)),
        ("System.Runtime.Intrinsics", "Vector128`1", _ => new(16, 16)),
        ("System.Runtime.Intrinsics", "Vector256`1", _ => new(32, 32)),
        ("System.Runtime.Intrinsics", "Vector512`1", _ => new(64, 64)),
        ("System.Text", "Rune", _ => new(4, 4)),
        ("System.Threading", "CancellationToken", pointer => new(pointer, pointer) { HasReferences = true }),
    ];

    private static readonly Dictionary<string, Func<int, Layout>> ByName = Rows
        .SelectMany(row => row.Types.Split(' ').Select(type => (Name: $"{row.Namespace}.{type}", row.ForPointerSize)))
        .ToDictionary(entry => entry.Name, entry => entry.ForPointerSize);

    public static IEnumerable<string> Names => ByName.Keys;

    public static Layout? Of(INamedTypeSymbol type, int pointerSize) =>
        ByName.TryGetValue($"{type.ContainingNamespace}.{type.MetadataName}", out var forPointerSize) ? forPointerSize(pointerSize) : null;
}
