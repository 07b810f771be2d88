using ArraySafety.Numbers;

namespace ArraySafety.Ir;

internal enum ShapeKind
{
    Void,
    Integer,
    Boolean,
    Float,
    Pointer,
    Array,
    Text,

    /// <summary>A span, memory, segment or immutable array: a window on a buffer.</summary>
    Span,

    /// <summary>A collection whose count can change.</summary>
    List,
    Object,
    Nullable,
    Struct,
    TypeParameter,
}

/// <summary>What the engine needs to know of a type. There is one instance for each type in a compilation.</summary>
internal sealed class Shape(ShapeKind kind, string name)
{
    public static Shape Void { get; } = new(ShapeKind.Void, "void");

    public static Shape Boolean { get; } = new(ShapeKind.Boolean, "bool") { Max = 1, Min = 0, Layouts = Layout.Scalar(1) };

    public static Shape Byte { get; } = Integer("byte", 1, isSigned: false);

    public static Shape Char { get; } = Integer("char", 2, isSigned: false);

    public static Shape Int32 { get; } = Integer("int", 4, isSigned: true);

    public static Shape Int64 { get; } = Integer("long", 8, isSigned: true);

    public static Shape Object { get; } = new(ShapeKind.Object, "object") { Layouts = Layout.Reference };

    /// <summary>A <c>ref</c>, or a pointer to anything.</summary>
    public static Shape Address { get; } = new(ShapeKind.Pointer, "void*") { Layouts = Layout.NativeInteger };

    public ShapeKind Kind => kind;

    public string Name => name;

    public long Min { get; init; } = -Linear.Unbounded;

    public long Max { get; init; } = Linear.Unbounded;

    public int Bits { get; init; }

    /// <summary>Whether this is <c>nint</c> or <c>nuint</c>, which may hold an address.</summary>
    public bool IsNative { get; init; }

    public bool IsReadOnly { get; init; }

    public bool IsEnum { get; init; }

    /// <summary>Whether this is <c>Vector&lt;T&gt;</c>, whose size the processor decides.</summary>
    public bool IsVariableVector { get; init; }

    /// <summary>For a class or an array: whether no object can have both this type and another.</summary>
    public Func<Shape, bool>? Excludes { get; init; }

    /// <summary>The compiler's symbol, for lowering to find again.</summary>
    public object? Type { get; init; }

    public int Rank { get; init; } = 1;

    /// <summary>The number of elements of an inline array; 0 for any other type.</summary>
    public int InlineLength { get; init; }

    /// <summary>The least and greatest member of an enum whose members are all meant as values.</summary>
    public Lazy<(long Min, long Max)?>? Members { get; init; }

    /// <summary>Lazy, since <c>struct Node { Node* Next; }</c> reaches itself.</summary>
    public Lazy<Shape>? Elements { get; init; }

    public Lazy<(Layout? Narrow, Layout? Wide)>? Layouts { get; init; }

    /// <summary>The type of the elements, or of what is pointed to. Bytes where there is none.</summary>
    public Shape Element => Elements?.Value is { Kind: not ShapeKind.Void } element ? element : Byte;

    public bool IsUnsigned => Kind == ShapeKind.Integer && Min == 0;

    public bool IsSequence => Kind is ShapeKind.Array or ShapeKind.Text or ShapeKind.Span;

    public bool IsIndexable => IsSequence || Kind == ShapeKind.List;

    public bool IsNumber => Kind is ShapeKind.Integer or ShapeKind.Boolean or ShapeKind.Float;

    public static Shape Integer(string name, int size, bool isSigned, bool isNative = false) => new(ShapeKind.Integer, name)
    {
        Bits = size * 8,
        IsNative = isNative,
        Min = !isSigned ? 0 : size == 8 ? -Linear.Unbounded : -(1L << (size * 8 - 1)),
        Max = size == 8 ? Linear.Unbounded : (1L << (size * 8 - (isSigned ? 1 : 0))) - 1,
        Layouts = isNative ? Layout.NativeInteger : Layout.Scalar(size),
    };

    /// <summary>The layout where a pointer has <paramref name="pointerSize"/> bytes, or null if it is unknown.</summary>
    public Layout? LayoutFor(int pointerSize) => pointerSize == 4 ? Layouts?.Value.Narrow : Layouts?.Value.Wide;

    public override string ToString() => name;
}
