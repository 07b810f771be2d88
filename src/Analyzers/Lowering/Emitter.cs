using ArraySafety.Ir;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Lowering;

/// <summary>Appends instructions and blocks, and reuses registers, since every fork of a state copies them all.</summary>
internal sealed class Emitter
{
    /// <summary>A procedure with more instructions and blocks than this is skipped.</summary>
    public const int MaxSize = 60_000;

    private readonly Stack<int> _free = new();
    private readonly List<int> _temporaries = [];
    private readonly CancellationToken _cancellation;
    private int _size;

    public Emitter(int parameters, CancellationToken cancellation)
    {
        (Result, Registers, _cancellation) = (parameters, parameters + 1, cancellation);
        Entry.Next = Current;
    }

    /// <summary>Holds what must run before all else. No jump leads to it.</summary>
    public Block Entry { get; } = new();

    public Block Current { get; set; } = new();

    public int Result { get; }

    public int Registers { get; private set; }

    public bool IsFull => _size > MaxSize;

    /// <summary>A register that nothing has used before.</summary>
    public int NewRegister() => Registers++;

    public int Acquire() => _free.Count > 0 ? _free.Pop() : NewRegister();

    public void Release(int register) => _free.Push(register);

    /// <summary>A register that lasts until <see cref="EndStatement"/>.</summary>
    public int Temporary()
    {
        _temporaries.Add(Acquire());
        return _temporaries[^1];
    }

    public void EndStatement()
    {
        _cancellation.ThrowIfCancellationRequested();
        foreach (var temporary in _temporaries)
            Release(temporary);
        _temporaries.Clear();
    }

    public Site Site(SyntaxNode syntax, SiteTraits traits = SiteTraits.None) => new(syntax, syntax.SpanStart, syntax.Span.End, Current, traits);

    public Operand Emit(Opcode opcode, Shape shape, Operand[] operands, Site? site = null, object? other = null,
        bool flag = false, Operator op = Operator.None, bool isWatched = false)
    {
        var target = opcode is Opcode.Store or Opcode.Narrow or Opcode.Keep or Opcode.Yield or Opcode.Catch or Opcode.Return ? -1 : Temporary();
        Add(new Instruction(opcode, target, shape, operands, site) { Other = other, Flag = flag, Operator = op, IsWatched = isWatched });
        return Operand.In(target);
    }

    public Operand Unknown(Shape shape, params Operand[] inputs) => Emit(Opcode.Unknown, shape, inputs);

    public Operand Compute(Operator op, Operand left, Operand right, SyntaxNode syntax) =>
        Emit(Opcode.Binary, Shape.Int32, [left, right], Site(syntax), op: op);

    public Operand Not(Operand truth) => Emit(Opcode.Binary, Shape.Boolean, [truth, Operand.Of(1)], op: Operator.Xor);

    public void Move(int register, Operand value) => Add(new Instruction(Opcode.Move, register, Shape.Void, [value], null));

    public Operand Copy(Operand value) => value.Register < 0 ? value : Emit(Opcode.Move, Shape.Void, [value]);

    public Block NewBlock()
    {
        _size++;
        return new Block();
    }

    /// <summary>Ends the current block. What is emitted next is unreachable unless <see cref="Current"/> is set.</summary>
    public void Jump(Block? target) => (Current.Next, Current) = (target, NewBlock());

    public void Branch(Operand condition, SyntaxNode syntax, Block? whenTrue, Block? whenFalse, SiteTraits? traits = null)
    {
        if (condition.Constant is { } constant)
        {
            Jump(constant.IsZero ? whenFalse : whenTrue);
            return;
        }

        Current.Condition = condition.IsNone ? Unknown(Shape.Boolean) : condition;
        (Current.Site, Current.Otherwise) = (Site(syntax, traits ?? Traits.OfTest(syntax)), whenFalse ?? NewBlock());
        Jump(whenTrue ?? NewBlock());
    }

    /// <summary>Goes on only where the condition is true.</summary>
    public void Require(Operand condition, SyntaxNode syntax, Block whenFalse)
    {
        var next = NewBlock();
        Branch(condition, syntax, next, whenFalse);
        Current = next;
    }

    private void Add(Instruction instruction)
    {
        _size++;
        Current.Instructions.Add(instruction);
    }
}
