using System.Collections.Concurrent;
using ArraySafety.Ir;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Gives each type its <see cref="Shape"/>.</summary>
internal sealed class Shapes(Catalog catalog)
{
    private static readonly SymbolDisplayFormat Format = SymbolDisplayFormat.MinimallyQualifiedFormat.RemoveMiscellaneousOptions(SymbolDisplayMiscellaneousOptions.IncludeNullableReferenceTypeModifier);
    private static readonly string[] Sentinels = ["count", "max", "last", "num", "length", "size", "end", "total", "invalid", "unknown", "limit"];

    private static readonly Dictionary<SpecialType, Shape> Primitives = new()
    {
        [SpecialType.System_Void] = Shape.Void,
        [SpecialType.System_Boolean] = Shape.Boolean,
        [SpecialType.System_Byte] = Shape.Byte,
        [SpecialType.System_Char] = Shape.Char,
        [SpecialType.System_Int32] = Shape.Int32,
        [SpecialType.System_SByte] = Shape.Integer("sbyte", 1, isSigned: true),
        [SpecialType.System_Int16] = Shape.Integer("short", 2, isSigned: true),
        [SpecialType.System_UInt16] = Shape.Integer("ushort", 2, isSigned: false),
        [SpecialType.System_UInt32] = Shape.Integer("uint", 4, isSigned: false),
        [SpecialType.System_Int64] = Shape.Int64,
        [SpecialType.System_UInt64] = Shape.Integer("ulong", 8, isSigned: false),
        [SpecialType.System_IntPtr] = Shape.Integer("nint", 8, isSigned: true, isNative: true),
        [SpecialType.System_UIntPtr] = Shape.Integer("nuint", 8, isSigned: false, isNative: true),
        [SpecialType.System_Single] = new(ShapeKind.Float, "float") { Layouts = Layout.Scalar(4) },
        [SpecialType.System_Double] = new(ShapeKind.Float, "double") { Layouts = Layout.Scalar(8) },
    };

    private readonly ConcurrentDictionary<ITypeSymbol, Shape> _shapes = new(SymbolEqualityComparer.Default);
    private readonly Layouts _layouts = new(catalog);

    public Shape Of(ITypeSymbol? type)
    {
        if (type is null)
            return Shape.Object;
        if (type.SpecialType != SpecialType.None && Primitives.TryGetValue(type.SpecialType, out var primitive))
            return primitive;
        type = type.IsTupleType ? (type as INamedTypeSymbol)?.TupleUnderlyingType ?? type : type;
        return _shapes.TryGetValue(type, out var shape) ? shape : _shapes.GetOrAdd(type, Create(type));
    }

    private static string NameOf(ITypeSymbol type) => type is INamedTypeSymbol { Arity: 0, SpecialType: SpecialType.None } or ITypeParameterSymbol
        ? type.Name
        : type.ToDisplayString(Format);

    private static ShapeKind? FrameworkKind(INamedTypeSymbol type) => (type.Name, type.Arity) switch
    {
        ("String", 0) => ShapeKind.Text,
        ("Span" or "ReadOnlySpan" or "Memory" or "ReadOnlyMemory" or "ArraySegment" or "ImmutableArray", 1) => ShapeKind.Span,
        ("List" or "IList" or "IReadOnlyList" or "ICollection" or "IReadOnlyCollection" or "ReadOnlyCollection", 1) or ("StringBuilder", 0) => ShapeKind.List,
        ("Nullable", 1) => ShapeKind.Nullable,
        _ => null,
    };

    /// <summary>The range of an enum's members, without a trailing <c>Count</c> or a leading <c>None = -1</c>.</summary>
    private static (long, long)? MembersOf(INamedTypeSymbol type)
    {
        var members = type.GetMembers().OfType<IFieldSymbol>().Select(field => (field.Name, Value: SymbolFacts.AsInteger(field.ConstantValue) ?? -1))
            .Where(member => member.Value >= 0).OrderBy(member => member.Value).ToList();
        while (members.Count > 0 && Array.Exists(Sentinels, word => members[^1].Name.IndexOf(word, StringComparison.OrdinalIgnoreCase) >= 0))
            members.RemoveAt(members.Count - 1);
        return members.Count > 1 && members[^1].Value < 1 << 16 && type.Attribute("FlagsAttribute") is null ? (members[0].Value, members[^1].Value) : null;
    }

    private static bool DerivesFrom(ITypeSymbol type, ITypeSymbol ancestor)
    {
        for (var next = type; next is not null; next = next.BaseType)
        {
            if (SymbolEqualityComparer.Default.Equals(next.OriginalDefinition, ancestor.OriginalDefinition))
                return true;
        }

        return false;
    }

    private Shape Create(ITypeSymbol type)
    {
        var name = NameOf(type);
        return type switch
        {
            IArrayTypeSymbol array =>
                new(ShapeKind.Array, name) { Type = type, Rank = array.Rank, Elements = Lazily(array.ElementType), Layouts = Layout.Reference, Excludes = other => Excludes(type, other) },
            IPointerTypeSymbol pointer =>
                new(ShapeKind.Pointer, name) { Type = type, Elements = Lazily(pointer.PointedAtType), Layouts = Layout.NativeInteger },
            IFunctionPointerTypeSymbol => new(ShapeKind.Object, name) { Layouts = Layout.NativeInteger },
            ITypeParameterSymbol => new(ShapeKind.TypeParameter, name) { Type = type },
            INamedTypeSymbol { EnumUnderlyingType: { } underlying } named => Enum(named, name, Of(underlying)),
            INamedTypeSymbol named => Named(named, name),
            _ => new(ShapeKind.Object, name) { Layouts = Layout.Reference },
        };
    }

    private static Shape Enum(INamedTypeSymbol type, string name, Shape underlying) =>
        new(ShapeKind.Integer, name) { Min = underlying.Min, Max = underlying.Max, Bits = underlying.Bits, Layouts = underlying.Layouts, IsEnum = true, Members = new(() => MembersOf(type)) };

    private Shape Named(INamedTypeSymbol type, string name)
    {
        var isSystem = type.ContainingType is null && type.IsInSystem();
        if (isSystem && type is { Name: "Index", IsValueType: true })
            return new(ShapeKind.Integer, name) { Min = int.MinValue, Max = int.MaxValue, Bits = 32, Layouts = Layout.Scalar(4) };
        var layouts = type.IsValueType ? new Lazy<(Layout?, Layout?)>(() => (_layouts.Of(type, 4), _layouts.Of(type, 8))) : Layout.Reference;
        if (type is { Name: "Builder", ContainingType: { Name: "ImmutableArray", TypeArguments: [var built] } } && type.IsInSystem())
            return new(ShapeKind.List, name) { Type = type, Layouts = layouts, Elements = Lazily(built) };
        if (isSystem && FrameworkKind(type) is { } kind)
        {
            return new(kind, name)
            {
                Type = type,
                Layouts = layouts,
                Elements = type.Arity == 0 ? new(() => Shape.Char) : Lazily(type.TypeArguments[0]),
                IsReadOnly = type.Name.Contains("ReadOnly") || type.Name == "ImmutableArray",
                Excludes = type.IsValueType ? null : other => Excludes(type, other),
            };
        }

        if (!type.IsValueType)
            return new(ShapeKind.Object, name) { Type = type, Layouts = layouts, Excludes = other => Excludes(type, other) };
        var element = (!isSystem || type.Name.StartsWith("Inline", StringComparison.Ordinal) || catalog.IsOwn(type)) && Layouts.InlineLength(type) > 0
            ? type.GetMembers().OfType<IFieldSymbol>().FirstOrDefault(field => !field.IsStatic)?.Type
            : null;
        return new(ShapeKind.Struct, name)
        {
            Type = type,
            Layouts = layouts,
            InlineLength = element is null ? 0 : Layouts.InlineLength(type),
            Elements = element is null ? null : Lazily(element),
            IsVariableVector = isSystem && type is { Name: "Vector", Arity: 1 },
        };
    }

    private Lazy<Shape> Lazily(ITypeSymbol type) => new(() => Of(type));

    private bool Excludes(ITypeSymbol type, Shape other)
    {
        if (other.Type is not ITypeSymbol { TypeKind: TypeKind.Class or TypeKind.Array } target || type.TypeKind is not (TypeKind.Class or TypeKind.Array))
            return false;
        if (type is not IArrayTypeSymbol array || target is not IArrayTypeSymbol targetArray)
            return !DerivesFrom(type, target) && !DerivesFrom(target, type);
        return Of(array.ElementType).LayoutFor(8) is { IsAuto: false } mine && Of(targetArray.ElementType).LayoutFor(8) is { IsAuto: false } theirs
            && (mine.Size != theirs.Size || mine.HasReferences != theirs.HasReferences || array.Rank != targetArray.Rank);
    }
}
