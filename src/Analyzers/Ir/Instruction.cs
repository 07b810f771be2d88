using ArraySafety.Numbers;

namespace ArraySafety.Ir;

/// <summary>A register, a constant, or nothing.</summary>
internal readonly struct Operand
{
    private readonly int _registerPlusOne;

    private Operand(int register, Linear? constant) => (_registerPlusOne, Constant) = (register + 1, constant);

    public static Operand None => default;

    /// <summary>The register's number, or -1.</summary>
    public int Register => _registerPlusOne - 1;

    public Linear? Constant { get; }

    public bool IsNone => Register < 0 && Constant is null;

    public static Operand In(int register) => new(register, null);

    public static Operand Of(long constant) => new(-1, constant);
}

internal enum Opcode
{
    /// <summary>Copies operand 0.</summary>
    Move,

    /// <summary>Any value of the shape, computed from the operands without side effects.</summary>
    Unknown,
    Null,

    /// <summary>Applies an <see cref="Operator"/> to two numbers or addresses of the shape.</summary>
    Binary,

    /// <summary>Compares two values of the shape by an <see cref="Operator"/>.</summary>
    Compare,
    IsNull,

    /// <summary>Converts operand 0 from <see cref="Instruction.Other"/> to the shape.</summary>
    Convert,
    SizeOf,

    /// <summary>Whether the shape and <see cref="Instruction.Other"/> are the same type.</summary>
    SameType,

    /// <summary>Notes that a test has shown the object in operand 0 to be of the shape.</summary>
    Narrow,

    /// <summary>Makes the storage that an <see cref="Allocation"/> describes; the operands are its lengths.</summary>
    Allocate,

    /// <summary>The length of operand 0 in the dimension that operand 1 gives, if there is one.</summary>
    Length,

    /// <summary>Where the <c>Index</c> in operand 0 points in a sequence whose length is operand 1.</summary>
    Position,

    /// <summary>The address of an element of operand 0. The runtime checks the indexes unless there is no site.</summary>
    Element,

    /// <summary>The checked window on operand 0 that has operand 1 as its start and operand 2 as its length.</summary>
    Slice,

    /// <summary>Moves the address in operand 0 by operand 1 elements of the shape, unchecked.</summary>
    Offset,

    /// <summary>The address of a <see cref="Field"/> of operand 0, or of a static one.</summary>
    FieldAddress,

    /// <summary>An inline array, at the address in operand 0, as a span.</summary>
    InlineSpan,
    Load,

    /// <summary>Stores operand 1 at the address in operand 0.</summary>
    Store,

    /// <summary>The pointer that a <c>fixed</c> statement takes to operand 0.</summary>
    Pin,

    /// <summary>Notes that a pointer or ref is kept in a variable.</summary>
    Keep,
    Call,

    /// <summary>Other code runs here, as at <c>await</c>, and may change whatever it can reach. With the flag, it seldom does.</summary>
    Yield,

    /// <summary>An exception arrives from anywhere in a <c>try</c>: nothing is known of memory.</summary>
    Catch,

    /// <summary>Notes that operand 0 is handed to the caller.</summary>
    Return,
}

internal enum Operator
{
    None,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    ShiftRightUnsigned,

    /// <summary>A step of a hash function, such as <c>h * 31 + c</c>, that is meant to overflow.</summary>
    Scramble,
    Less,
    LessOrEqual,
    Equal,
}

/// <summary>One step of a <see cref="Block"/>. <see cref="Opcode"/> says which members it uses.</summary>
internal sealed class Instruction(Opcode opcode, int target, Shape shape, Operand[] operands, Site? site)
{
    public Opcode Opcode => opcode;

    /// <summary>The register that gets the result, or -1.</summary>
    public int Target { get; set; } = target;

    public Shape Shape => shape;

    public Operand[] Operands => operands;

    public Site? Site => site;

    public Operator Operator { get; init; }

    /// <summary>Whether overflow throws; on a load or store, whether the address is a pointer that nothing checks.</summary>
    public bool Flag { get; init; }

    /// <summary>A second shape, a <see cref="Field"/>, a <see cref="Callee"/> or an <see cref="Allocation"/>.</summary>
    public object? Other { get; init; }

    /// <summary>Whether a check must see it even if nothing reads its result.</summary>
    public bool IsWatched { get; init; }

    /// <summary>Whether it can be dropped when nothing reads its result.</summary>
    public bool IsPure => opcode switch
    {
        Opcode.Move or Opcode.Position or Opcode.Null or Opcode.Compare or Opcode.IsNull or Opcode.SizeOf or Opcode.SameType => true,
        Opcode.Length or Opcode.FieldAddress or Opcode.InlineSpan => true,
        Opcode.Binary or Opcode.Convert or Opcode.Allocate or Opcode.Unknown => !IsWatched,
        Opcode.Element or Opcode.Load => site is null,
        _ => false,
    };

    public override string ToString() =>
        $"r{Target} = {opcode} {Operator} {shape} {Other} {string.Join(", ", operands.Select(o => o.Constant?.ToString() ?? "r" + o.Register))}";
}

internal enum StorageKind
{
    /// <summary>Memory behind a pointer, ref or span that came from elsewhere.</summary>
    Unknown,
    Array,
    Text,
    List,
    Object,
    Stack,
    Native,
    Pooled,
    Variable,
    Field,
    FixedBuffer,

    /// <summary>A string literal, a UTF-8 literal or constant data that the compiler puts in the image.</summary>
    Literal,
    Null,
}

/// <summary>What an <see cref="Opcode.Allocate"/> makes.</summary>
internal sealed record Allocation(StorageKind Kind, Shape Element)
{
    /// <summary>The elements, where all are integer constants.</summary>
    public long[]? Contents { get; init; }

    public Initialization Initialization { get; init; }
}

internal enum Initialization
{
    Written,

    /// <summary>A <c>stackalloc</c> under <c>SkipLocalsInit</c>.</summary>
    SkippedStack,

    /// <summary>A <c>stackalloc</c> that today's compiler happens to zero.</summary>
    UnpromisedStack,
    RawHeap,
}
