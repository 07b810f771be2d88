using ArraySafety.Ir;
using ArraySafety.Numbers;

namespace ArraySafety.States;

/// <summary>A buffer, an object or a variable. This is what never changes about it; <see cref="Status"/> has the rest.</summary>
internal sealed class Region(StorageKind kind, Origin origin)
{
    private const int MaxChained = 12;

    // Most regions have a child or two, which a chain holds for less than a dictionary.
    private Child? _chained;
    private Dictionary<(Linear, Field), Region>? _children;

    public StorageKind Kind => kind;

    /// <summary>Who chooses its contents.</summary>
    public Origin Origin => origin;

    /// <summary>The size in bytes, where it is known.</summary>
    public Linear? Extent { get; init; }

    /// <summary>The lengths of an array of more than one dimension.</summary>
    public Linear[]? Dimensions { get; init; }

    /// <summary>The type of the elements, or of the variable, that it was made for.</summary>
    public Shape? Element { get; init; }

    /// <summary>The most derived type that the object is known to have.</summary>
    public Shape? Type { get; init; }

    public Site? Allocation { get; init; }

    /// <summary>The call that made it; null if it existed before the analyzed method began.</summary>
    public Frame? Frame { get; init; }

    public long[]? Contents { get; init; }

    public Initialization Initialization { get; set; }

    /// <summary>A power of two that its address is a multiple of.</summary>
    public long Alignment { get; set; } = 1;

    /// <summary>Whether it is an array that the garbage collector is known to be free to move.</summary>
    public bool IsMovable { get; init; }

    /// <summary>Whether its stable fields may still be unassigned.</summary>
    public bool IsUnderConstruction { get; set; }

    /// <summary>Whether it is an argument of the analyzed method.</summary>
    public bool IsArgument { get; set; }

    public Region? Parent { get; init; }

    /// <summary>1 if the reference is null; made when the code first asks.</summary>
    public Symbol? Nullness { get; set; }

    public Region Root => Parent?.Root ?? this;

    public bool IsFresh => Root.Frame is not null;

    /// <summary>Whether the allocation that sized it can be seen.</summary>
    public bool IsSizedInView => Allocation is not null || kind == StorageKind.FixedBuffer;

    public bool IsOnStack => Root.Kind is StorageKind.Stack or StorageKind.Variable;

    public Region? ChildAt(Linear offset, Field field)
    {
        for (var child = _chained; child is not null; child = child.Older)
        {
            if (child.Field == field && child.Offset.Equals(offset))
                return child.Region;
        }

        return _children is not null && _children.TryGetValue((offset, field), out var region) ? region : null;
    }

    public Region Adopt(Linear offset, Field field, Region child)
    {
        if (_chained?.Count is null or < MaxChained)
            _chained = new Child(offset, field, child, _chained, (_chained?.Count ?? 0) + 1);
        else
            (_children ??= [])[(offset, field)] = child;
        return child;
    }

    private sealed record Child(Linear Offset, Field Field, Region Region, Child? Older, int Count);
}

[Flags]
internal enum Marks
{
    None = 0,

    /// <summary>Code that is not followed can reach it.</summary>
    Escaped = 1,

    /// <summary>Its elements may differ from those it began with.</summary>
    Changed = 2,

    /// <summary>Its elements were looked at, and so may have been validated.</summary>
    Examined = 4,

    /// <summary>Any of its bytes may have been written.</summary>
    Filled = 8,
    Pinned = 16,

    /// <summary>It holds data from outside the process.</summary>
    Outside = 32,

    /// <summary>A library search has looked at its elements.</summary>
    Searched = 64,

    /// <summary>A <c>fixed</c> statement has pinned it, and may still do so.</summary>
    Fixed = 128,

    /// <summary>The path has put a zero in it, which a search for the end of a text may be meant to find.</summary>
    Terminated = 256,
}

/// <summary>What one path has done to a region.</summary>
internal sealed record Status(Region Region, Marks Marks = Marks.None)
{
    public Decision? FreedAt { get; init; }

    /// <summary>The type that a test on this path has shown it to have.</summary>
    public Shape? Type { get; init; }

    /// <summary>The pinned handle that has been freed, and where.</summary>
    public (Pin Pin, Decision At)? Unpinned { get; init; }

    /// <summary>The ranges written so far, newest first. Kept only for regions that start uninitialized.</summary>
    public WrittenRange? Writes { get; init; }

    /// <summary>A struct with padding or automatic layout whose bytes were stored here.</summary>
    public Recast? Holds { get; init; }

    public bool Has(Marks marks) => (Marks & marks) != 0;
}

/// <summary>The bytes <c>[Start, End)</c>; with a stride, only the first <see cref="Width"/> bytes of each stride.</summary>
internal sealed record WrittenRange(Linear Start, Linear End, Site Site, WrittenRange? Older)
{
    public int Count { get; } = (Older?.Count ?? 0) + 1;

    public long Stride { get; init; }

    public long Width { get; init; }

    /// <summary>Whether it is known to be text without a terminator.</summary>
    public bool IsText { get; init; }
}

/// <summary>A value known to be in memory.</summary>
internal sealed record Cell(Region Region, Linear Offset, Shape Shape, Field? Field, Value Value)
{
    /// <summary>What was first loaded from it, if it was read before it was written.</summary>
    public Value Initial { get; init; }

    /// <summary>Whether the code stored the value, rather than found it there.</summary>
    public bool IsStored { get; init; }

    /// <summary>Whether it is a field or a variable, as opposed to an element.</summary>
    public bool IsNamed => Field is not null || Region.Kind == StorageKind.Variable;

    public bool IsAt(Region region, Linear offset) => Region == region && Offset.Equals(offset);
}
