using ArraySafety.Ir;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Lowering;

internal enum PlaceKind
{
    /// <summary>A discard, or a target that is not followed.</summary>
    Nowhere,
    Register,
    Memory,

    /// <summary>An element whose indexes have been evaluated but not yet checked.</summary>
    Element,
    Property,
}

/// <summary>Something that can be assigned, with its receiver and indexes evaluated once.</summary>
internal sealed record Place(PlaceKind Kind, Shape Shape, Operand[] Operands, SyntaxNode? Syntax)
{
    /// <summary>Whether a read can be a fault, and so needs a site.</summary>
    public bool IsWatched { get; init; }

    public bool IsPointer { get; init; }

    /// <summary>Whether the register can change before the expression that reads it is done.</summary>
    public bool IsVolatile { get; init; }

    public IPropertySymbol? Property { get; init; }

    public static Place Nowhere(Shape shape) => new(PlaceKind.Nowhere, shape, [], null);

    public static Place InRegister(Shape shape, int register, bool isVolatile = false) =>
        new(PlaceKind.Register, shape, [Operand.In(register)], null) { IsVolatile = isVolatile };

    public static Place InMemory(Shape shape, Operand address, SyntaxNode? syntax, bool isWatched = false) =>
        new(PlaceKind.Memory, shape, [address], syntax) { IsWatched = isWatched };
}
