using ArraySafety.Modernize.Facts;
using ArraySafety.Modernize.Text;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Modernize.Memory;

internal enum StorageKind
{
    Array,
    String,
    Span,
    ReadOnlySpan,
    InlineArray,

    /// <summary>A local or a parameter, seen as one element.</summary>
    Variable,

    /// <summary>A field or the target of a <c>ref</c>. A pointer to it may have been meant to reach its neighbours.</summary>
    Interior,
}

/// <summary>The safe expression that stands for the memory behind a pointer.</summary>
internal sealed record Storage(Code Code, ITypeSymbol Element, StorageKind Kind)
{
    /// <summary>Where it stands in the source, if it does.</summary>
    public ExpressionSyntax? Source { get; init; }

    public bool IsSingle => Kind is StorageKind.Variable or StorageKind.Interior;

    public bool IsReadOnly => Kind is StorageKind.String or StorageKind.ReadOnlySpan;

    public static StorageKind SpanKind(bool isReadOnly) => isReadOnly ? StorageKind.ReadOnlySpan : StorageKind.Span;

    /// <summary>Null for a type that is no vector, string or span.</summary>
    public static Storage? Of(Code code, ITypeSymbol? type, Compilation compilation) => type switch
    {
        IArrayTypeSymbol { IsSZArray: true } array => new(code, array.ElementType, StorageKind.Array),
        { SpecialType: SpecialType.System_String } => new(code, compilation.GetSpecialType(SpecialType.System_Char), StorageKind.String),
        _ => type.SpanElement() is { } element ? new(code, element, SpanKind(type!.Name == "ReadOnlySpan")) : null,
    };
}

/// <summary>The value of a pointer. The offset counts elements of the storage, whatever the pointer points to.</summary>
internal sealed record Address(Storage Storage, Offset Offset, ITypeSymbol Pointee)
{
    public bool IsPunned => !Pointee.Is(Storage.Element);

    public static Address Start(Storage storage) => new(storage, Offset.Zero, storage.Element);
}
