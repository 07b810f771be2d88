using ArraySafety.Ir;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>The kinds of fault. Reporting maps each to a rule and a message.</summary>
internal enum Fault
{
    Index,

    /// <summary>A checked slice, copy or fixed-width read.</summary>
    Range,

    /// <summary>An unchecked access.</summary>
    Access,

    /// <summary>A span over, or a bulk operation on, unchecked memory.</summary>
    RawRange,

    /// <summary>A pointer or ref kept outside its buffer.</summary>
    StrayAddress,
    WideView,
    ScaledTwice,
    UseAfterFree,
    DoubleFree,
    UseAfterFixed,
    Unpinned,
    ReturnedAddress,
    StoredAddress,
    MixedBuffers,
    CutAddress,
    Unwritten,
    StackUnbounded,
    StackInverted,
    StackTooLarge,
    ReferencesAsData,
    UnrelatedCast,
    Misaligned,
    InvalidBits,
    Padding,
    AutoLayout,
    PunnedNumber,
    DroppedTail,
    UnequalSizes,
    ReadOnlyWrite,
}

internal enum Side
{
    None,
    BeforeStart,
    PastEnd,
    NegativeLength,
}

/// <summary>What shows that an access can be outside its buffer.</summary>
internal enum Proof
{
    /// <summary>The path leaves it no other choice.</summary>
    Path,

    /// <summary>It is outside when the guards in <see cref="Finding.Reasons"/> are at their limits.</summary>
    Boundary,

    /// <summary>It grows with the input, and nothing stops it at the end of the buffer.</summary>
    Growth,

    /// <summary>It and its buffer are sized from the same count, in different units.</summary>
    Scale,

    /// <summary>A scan that only the data can stop.</summary>
    Scan,

    /// <summary>It grows with another of the buffer's dimensions.</summary>
    Shape,

    /// <summary>A loop runs over the buffer and never uses its counter, while an outer loop's counter indexes the buffer.</summary>
    OtherCounter,
    OutsideInput,

    /// <summary>The code tests for it, but only after the access.</summary>
    LateGuard,

    /// <summary>A cursor in a field is set back to 0 only after it has been at the length.</summary>
    LateWrap,

    /// <summary>A guard compares the right two sizes the wrong way round.</summary>
    Inverted,
}

internal enum ReasonKind
{
    Guard,
    LoopCondition,

    /// <summary>The range of a mask, a remainder or a library call.</summary>
    Range,

    /// <summary>The range of the value's type.</summary>
    Type,

    /// <summary>A branch or a case of a call that the failing path takes.</summary>
    Branch,

    /// <summary>A case of a library call, as a search that finds nothing.</summary>
    Case,
}

/// <summary>One thing in the code that lets the fault happen.</summary>
internal sealed record Reason(ReasonKind Kind, Site? Site, bool IsTrue = true);

/// <summary>A confirmed fault, with all that its message and its fixes need.</summary>
internal sealed record Finding(Fault Fault, Site Site)
{
    /// <summary>The calls that lead from the analyzed method to <see cref="Site"/>, outermost first.</summary>
    public Site[] Calls { get; init; } = [];

    /// <summary>The procedures that those calls enter.</summary>
    public Procedure[] Callees { get; init; } = [];

    /// <summary>The argument of the outermost call that is to blame, counting a receiver; -1 if that is not plain.</summary>
    public int CallArgument { get; init; } = -1;

    /// <summary>Whether it takes 32-bit pointers to make it a fault.</summary>
    public bool IsOn32Bits { get; init; }

    public Side Side { get; init; }

    public Proof Proof { get; init; }

    /// <summary>Whether it fails whenever it is reached, or on a pass that its loop always makes.</summary>
    public bool IsCertain { get; init; }

    public bool IsOnFirstPass { get; init; }

    public Reason[] Reasons { get; init; } = [];

    public Region? Region { get; init; }

    /// <summary>The other place that matters: the free, the <c>fixed</c>, the cast, the last write.</summary>
    public Site? Related { get; init; }

    /// <summary>Other accesses that fail for the same cause.</summary>
    public Site[] Echoes { get; init; } = [];

    /// <summary>Which argument of a call is the buffer, counting a receiver; for an element, which index.</summary>
    public int Argument { get; init; } = -1;

    /// <summary>From the witness: where the access starts and ends, and where the buffer ends.</summary>
    public (long Start, long End, long Limit)? Example { get; init; }

    /// <summary>Whether the example is the only possibility.</summary>
    public bool IsExact { get; init; }

    /// <summary>The size of an element, where the example counts bytes.</summary>
    public long ElementSize { get; init; } = 1;

    public Shape? From { get; init; }

    public Shape? To { get; init; }

    /// <summary>Where the analyzed method shows it.</summary>
    public Site Anchor => Calls.Length > 0 ? Calls[0] : Site;
}

/// <summary>An access that the proof could not show to be inside its buffer.</summary>
internal sealed record Unproved(Fault Fault, Site Site, Side Side, int Argument, bool IsList = false);
