using System.Collections.Concurrent;
using ArraySafety.Ir;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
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
            return type.TypeKind == TypeKind.Error ? null : type.IsReferenceType
                ? Shape.Object.LayoutFor(pointerSize)
                : catalog.Shapes.Of(type).LayoutFor(pointerSize);
        if (nesting > MaxNesting)
            return null;
        var known = _known[2 * nesting + pointerSize / 8];
        return known.TryGetValue(type, out var layout) ? layout : known.GetOrAdd(type, Create(named, pointerSize, nesting + 1));
    }

    private static int RoundUp(int value, int alignment) => (value + alignment - 1) / alignment * alignment;

    private static bool IsPrimitive(ITypeSymbol type) => type.TypeKind != TypeKind.Struct
        || type.SpecialType is (>= SpecialType.System_Boolean and <= SpecialType.System_UIntPtr) and not SpecialType.System_Decimal;

    // The field that is being typed is missing, so the struct would seem too small. A lone 'public' parses as part of the next field.
    private static bool IsHalfTyped(SyntaxNode declaration) => declaration.GetDiagnostics().Any(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
        || declaration.ChildNodes().OfType<MemberDeclarationSyntax>()
        .Any(member => member.Modifiers.Count(modifier => SyntaxFacts.IsAccessibilityModifier(modifier.Kind())) > 1);

    private static Layout? Repeat(Layout? layout, int count) =>
        layout is not null && count > 0 && (long)layout.Size * count <= MaxSize
            ? layout with { Size = layout.Size * count, Padding = layout.Padding * count }
            : null;

    private static Layout Arrange(List<Part> parts, Directive directive, int pointerSize)
    {
        var hasReferences = parts.Exists(part => part.Layout.HasReferences);
        var isFree = directive.Kind == AutoKind || (hasReferences && directive.Kind != ExplicitKind);

        // Left to itself, the runtime puts references first, then numbers from the widest down, then structs as they are declared.
        var ordered = isFree ? parts.OrderByDescending(part => part.IsPrimitive ? part.Layout.Size + (part.Layout.HasReferences ? 1 : 0) : 0)
            : parts.OrderBy(part => part.Offset);
        Dictionary<string, int> offsets = [];
        int end = 0, alignment = 1, padding = 0;
        foreach (var part in ordered)
        {
            var own = directive.Pack > 0 && !isFree ? Math.Min(directive.Pack, part.Layout.Alignment) : part.Layout.Alignment;
            var offset = offsets[part.Name] = directive.Kind == ExplicitKind ? part.Offset : RoundUp(end, own);
            padding += Math.Max(0, offset - end) + (parts.Count == 1 || directive.Kind != ExplicitKind ? part.Layout.Padding : 0);
            (end, alignment) = (Math.Max(end, offset + part.Layout.Size), Math.Max(alignment, own));
        }

        if (hasReferences)
            alignment = pointerSize;
        else if (isFree && end <= pointerSize)
            alignment = end <= 2 ? Math.Max(1, end) : RoundUp(end, 4);
        else if (isFree && parts.Exists(part => part.IsPrimitive))
            alignment = Math.Max(alignment, pointerSize);

        // A declared size is not rounded up, and the room that it adds is the author's own, not padding.
        var isSized = directive.Size > 0 && !isFree;
        var size = Math.Max(1, isSized ? RoundUp(Math.Max(directive.Size, end), hasReferences ? pointerSize : 1) : RoundUp(end, alignment));
        return new Layout(size, alignment)
        {
            HasReferences = hasReferences,
            IsAuto = (isFree && parts.Count > 1) || parts.Exists(part => part.Layout.IsAuto),
            Offsets = offsets,
            Padding = padding + (isSized || parts.Count == 0 ? 0 : size - end),
        };
    }

    private Layout? Create(INamedTypeSymbol type, int pointerSize, int nesting)
    {
        if (type.ContainingType is null && type.IsInSystem())
        {
            if (FrameworkLayouts.Of(type, pointerSize) is { } known)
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

        if (type.DeclaringSyntaxReferences.Any(part => IsHalfTyped(part.GetSyntax())))
            return null;

        List<Part> parts = [];
        long total = 0;
        foreach (var field in type.GetMembers().OfType<IFieldSymbol>().Where(field => !field.IsStatic))
        {
            var offset = field.Attribute("FieldOffsetAttribute")?.First() as int? ?? 0;
            if (OfField(field, pointerSize, nesting) is not { } layout || offset is < 0 or > MaxSize || (total += layout.Size) > MaxSize)
                return null;
            parts.Add(new Part(NameOf(field), layout, field.RefKind != RefKind.None || (!field.IsFixedSizeBuffer && IsPrimitive(field.Type)), offset));
        }

        var attribute = type.Attribute("StructLayoutAttribute");
        var directive = new Directive((int)(SymbolFacts.AsInteger(attribute?.First()) ?? 0), attribute?.Named("Pack") as int?
            ?? 0, attribute?.Named("Size") as int? ?? 0);
        return Repeat(Arrange(parts, directive, pointerSize), Math.Max(1, InlineLength(type)));
    }

    private Layout? Generic(INamedTypeSymbol type, int pointerSize, int nesting)
    {
        List<Part> parts = type.Name == "Nullable" ? [new Part("HasValue", new Layout(1, 1), IsPrimitive: true)] : [];
        foreach (var argument in type.TypeArguments)
        {
            if (Of(argument, pointerSize, nesting) is not { } layout)
                return null;
            parts.Add(new Part(parts.Count == 7 ? "Rest" : "Item" + (parts.Count + 1), layout, IsPrimitive(argument)));
        }

        return Arrange(parts, new Directive(type is { Name: "ValueTuple", Arity: > 1 } ? AutoKind : 0), pointerSize);
    }

    private Layout? OfField(IFieldSymbol field, int pointerSize, int nesting) => field switch
    {
        { RefKind: not RefKind.None } => Shape.Object.LayoutFor(pointerSize),
        { IsFixedSizeBuffer: true, Type: IPointerTypeSymbol pointer } => Repeat(Of(pointer.PointedAtType, pointerSize, nesting), field.FixedSize),
        _ => Of(field.Type, pointerSize, nesting),
    };

    private sealed record Part(string Name, Layout Layout, bool IsPrimitive, int Offset = 0);

    /// <summary>What a <c>StructLayout</c> attribute asks for.</summary>
    private sealed record Directive(int Kind, int Pack = 0, int Size = 0);
}
