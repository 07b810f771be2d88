using ArraySafety.Ir;
using ArraySafety.Numbers;

namespace ArraySafety.States;

/// <summary>What a register or a cell holds: a number, a view of memory, or nothing known.</summary>
internal readonly record struct Value
{
    // One field, since every fork of a state copies all its registers.
    private readonly object? _content;

    private Value(object? content) => _content = content;

    public Linear? Number => _content as Linear;

    public View? View => _content as View;

    public Origin Origin => Number?.Origin ?? View?.Origin ?? Origin.Hidden;

    public static implicit operator Value(Linear? number) => new(number);

    public static implicit operator Value(View? view) => new(view);

    public bool IsSameAs(Value other) => _content == other._content || (Number is { } number ? number.Equals(other.Number) : View?.IsSameAs(other.View) == true);
}

/// <summary>A reference, pointer, ref or span: a region and a byte offset into it.</summary>
internal sealed record View(Region Region, Linear Offset)
{
    /// <summary>The number of elements, for an array, a string or a span.</summary>
    public Linear? Length { get; init; }

    /// <summary>What the length of an array or a string is at least, unless the reference is null.</summary>
    public int LeastLength { get; init; }

    /// <summary>The field that this is the address of.</summary>
    public Field? Field { get; init; }

    /// <summary>The object or struct that holds <see cref="Field"/>.</summary>
    public View? Owner { get; init; }

    /// <summary>Whether it came from address arithmetic or a cast, so that nothing has checked it.</summary>
    public bool IsLoose { get; init; }

    public Pin? Pin { get; init; }

    public Recast? Recast { get; init; }

    public Origin Origin => Region.Origin.Worst(Offset.Origin).Worst(Length?.Origin ?? Origin.Counter);

    public bool IsSameAs(View? other) =>
        other is not null && Region == other.Region && Offset.Equals(other.Offset)
            && Equals(Length, other.Length) && Pin == other.Pin && IsLoose == other.IsLoose;

    /// <summary>The same memory from another offset, as a bare address.</summary>
    public View At(Linear offset, bool isLoose) => new(Region, offset) { IsLoose = isLoose, Pin = Pin, Recast = Recast };
}

/// <summary>The <c>fixed</c> statement that holds memory still, or the place where a pointer was taken without one.</summary>
internal sealed record Pin(Site Site, Frame Frame, bool IsMissing = false);

/// <summary>A reinterpretation that a view has been through.</summary>
/// <param name="From">The type that the memory really has.</param>
/// <param name="To">The type that it is seen as.</param>
/// <param name="Start">The offset at which the cast was made.</param>
/// <param name="Site">The cast.</param>
internal sealed record Recast(Shape From, Shape To, Linear Start, Site Site)
{
    public Frame? Frame { get; init; }
}
