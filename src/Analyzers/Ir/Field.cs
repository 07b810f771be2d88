namespace ArraySafety.Ir;

/// <summary>A field, an auto-property, or a variable that a nested function shares with its parent.</summary>
internal sealed class Field(string name, Shape shape)
{
    public string Name => name;

    public Shape Shape => shape;

    /// <summary>The struct that holds the field; null for a class, a static or a shared variable.</summary>
    public Shape? Struct { get; init; }

    /// <summary>Whether only construction writes it, so that no call can change it.</summary>
    public bool IsStable { get; init; }

    /// <summary>Whether nothing visible writes the elements of the array that it holds.</summary>
    public bool HasStableElements { get; init; }

    /// <summary>Whether it belongs to a string, a span or a number, inside .NET itself, where data follows the field.</summary>
    public bool IsHead { get; init; }

    public bool IsSharedVariable { get; init; }

    /// <summary>Whether it is an unknown property, which only the search for faults takes to keep its value.</summary>
    public bool IsGuess { get; init; }

    /// <summary>The number of elements of a fixed-size buffer; 0 for any other field.</summary>
    public int FixedLength { get; init; }

    /// <summary>The code that gives a stable field its value.</summary>
    public Construction? Construction { get; init; }

    /// <summary>The declaration of a number, an array or a string in this compilation, by which its stores can be found.</summary>
    public object? Definition { get; init; }

    public override string ToString() => name;
}

/// <summary>Every way in which an object, or a static field, gets its first values.</summary>
/// <param name="isStatic">Whether the procedures have no receiver.</param>
/// <param name="lower">Lowers the constructors; null if one of them cannot be lowered.</param>
internal sealed class Construction(bool isStatic, Func<CancellationToken, Procedure[]?> lower)
{
    public bool IsStatic => isStatic;

    /// <summary>Whether it is the initializer of one field, which has run before any constructor body.</summary>
    public bool IsInitializer { get; init; }

    /// <summary>For a static initializer: its type, and its place among that type's initializers.</summary>
    public (Shape Type, int Position)? Turn { get; init; }

    /// <summary>Whether this has not run yet while the other does.</summary>
    public bool Follows(Construction? other) =>
        Turn is var (type, position) && other?.Turn is var (otherType, otherPosition) && type == otherType && position > otherPosition;

    public Procedure[]? Constructors(CancellationToken cancellation) => lower(cancellation);
}
