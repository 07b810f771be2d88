using System.Collections.Concurrent;
using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Lowering.Symbols;

/// <summary>Lays out structs as the runtime does. Null means unknown.</summary>
internal sealed class Layouts(Catalog catalog)
{
    private const int MaxNesting = 12;
    private const int MaxSize = 1 << 27;
    private const int ExplicitKind = 2;
    private const int AutoKind = 3;

    // The nesting is part of the key so that a result cut short by it never stands in for a whole one.
    private readonly ConcurrentDictionary<ITypeSymbol, Layout?>[] _known =
        [.. Enumerable.Range(0, 2 * (MaxNesting + 1)).Select(_ => new ConcurrentDictionary<ITypeSymbol, Layout?>(SymbolEqualityComparer.Default))];

    public static int InlineLength(INamedTypeSymbol type) => type.Attribute("InlineArrayAttribute")?.First() as int? ?? 0;

    public static string NameOf(IFieldSymbol field) => (field.AssociatedSymbol ?? field.CorrespondingTupleField ?? field).Name;

    public Layout? Of(ITypeSymbol type, int pointerSize, int nesting = 0)
    {
        if (type is not INamedTypeSymbol { TypeKind: TypeKind.Struct } named || catalog.Shapes.Of(type).IsNumber)
            return type.TypeKind == TypeKind.Error ? null : type.IsReferenceType ? Shape.Object.LayoutFor(pointerSize) : catalog.Shapes.Of(type).LayoutFor(pointerSize);
        if (nesting > MaxNesting)
            return null;
        var known = _known[2 * nesting + pointerSize / 8];
        return known.TryGetValue(type, out var layout) ? layout : known.GetOrAdd(type, Create(named, pointerSize, nesting + 1));
    }

    private static int RoundUp(int value, int alignment) => (value + alignment - 1) / alignment * alignment;

    private static Layout Arrange(List<Part> parts, int kind, int pack, int declaredSize)
    {
        var hasReferences = parts.Exists(part => part.Layout.HasReferences);
        var isAuto = kind != ExplicitKind && parts.Count > 1 && (kind == AutoKind || hasReferences || parts.Exists(part => part.Layout.IsAuto));
        Dictionary<string, int> offsets = [];
        int end = 0, alignment = 1, covered = 0;
        foreach (var part in isAuto ? parts.OrderByDescending(part => part.Layout.Alignment) : parts.OrderBy(part => part.Offset))
        {
            var own = pack > 0 ? Math.Min(pack, part.Layout.Alignment) : part.Layout.Alignment;
            var offset = offsets[part.Name] = kind == ExplicitKind ? part.Offset : RoundUp(end, own);
            covered += Math.Max(0, offset + part.Layout.Size - Math.Max(end, offset)) - (offset >= end ? part.Layout.Padding : 0);
            (end, alignment) = (Math.Max(end, offset + part.Layout.Size), Math.Max(alignment, own));
        }

        // A declared size is not rounded up, and the room that it adds is the author's own, not padding.
        var size = Math.Max(1, declaredSize > 0 && !isAuto ? Math.Max(declaredSize, end) : RoundUp(end, alignment));
        return new Layout(size, alignment)
        {
            HasReferences = hasReferences,
            IsAuto = isAuto || parts.Exists(part => part.Layout.IsAuto),
            Offsets = offsets,
            Padding = (declaredSize > 0 || parts.Count == 0 ? end : size) - covered,
        };
    }

    private Layout? Create(INamedTypeSymbol type, int pointerSize, int nesting)
    {
        if (type.ContainingType is null && type.IsInSystem())
        {
            if (FrameworkLayouts.Of(type.Name, type.Arity, pointerSize) is { } known)
                return known;
            if (type is { Name: "Vector", Arity: 1 })
                return null;
            if (type is { Name: "ValueTuple" or "KeyValuePair" or "Nullable", Arity: > 0 })
                return Generic(type, pointerSize, nesting);
        }

        // Captured parameters and events are fields that no symbol shows.
        if (!catalog.IsOwn(type) || type.GetMembers().Any(member => member is IEventSymbol { IsStatic: false })
            || (!type.IsRecord && type.DeclaringSyntaxReferences.Any(part => part.GetSyntax() is TypeDeclarationSyntax { ParameterList: not null })))
        {
            return null;
        }

        List<Part> parts = [];
        long total = 0;
        foreach (var field in type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic))
        {
            var offset = field.Attribute("FieldOffsetAttribute")?.First() as int? ?? 0;
            if (OfField(field, Math.Max(1, InlineLength(type)), pointerSize, nesting) is not { } layout || offset is < 0 or > MaxSize || (total += layout.Size) > MaxSize)
                return null;
            parts.Add(new Part(NameOf(field), layout, offset));
        }

        var attribute = type.Attribute("StructLayoutAttribute");
        return Arrange(parts, (int)(SymbolFacts.AsInteger(attribute?.First()) ?? 0), attribute?.Named("Pack") as int? ?? 0, attribute?.Named("Size") as int? ?? 0);
    }

    private Layout? Generic(INamedTypeSymbol type, int pointerSize, int nesting)
    {
        List<Part> parts = type.Name == "Nullable" ? [new Part("HasValue", new Layout(1, 1), 0)] : [];
        foreach (var argument in type.TypeArguments)
        {
            if (Of(argument, pointerSize, nesting) is not { } layout)
                return null;
            parts.Add(new Part(parts.Count == 7 ? "Rest" : "Item" + (parts.Count + 1), layout, 0));
        }

        return Arrange(parts, type.Name == "ValueTuple" ? AutoKind : 0, 0, 0);
    }

    private Layout? OfField(IFieldSymbol field, int count, int pointerSize, int nesting)
    {
        if (field.RefKind != RefKind.None)
            return Shape.Object.LayoutFor(pointerSize);
        var type = field is { IsFixedSizeBuffer: true, Type: IPointerTypeSymbol pointer } ? pointer.PointedAtType : field.Type;
        count = field.IsFixedSizeBuffer ? field.FixedSize : count;
        return Of(type, pointerSize, nesting) is { } layout && count > 0 && (long)layout.Size * count <= MaxSize
            ? layout with { Size = layout.Size * count, Padding = layout.Padding * count }
            : null;
    }

    private sealed record Part(string Name, Layout Layout, int Offset);
}
