namespace ArraySafety.Ir;

/// <summary>Straight-line code that ends in a jump, a two-way branch or, with no successor, a throw.</summary>
internal sealed class Block
{
    public List<Instruction> Instructions { get; } = [];

    /// <summary>The only successor, or the one taken when <see cref="Condition"/> is true.</summary>
    public Block? Next { get; set; }

    public Block? Otherwise { get; set; }

    /// <summary>None on a branch whose <see cref="Otherwise"/> is an exception handler.</summary>
    public Operand Condition { get; set; }

    public Site? Site { get; set; }

    /// <summary>Whether this starts the copy of a <c>finally</c> that runs for an exception, which only a proof needs.</summary>
    public bool IsUnwinding { get; set; }

    /// <summary>Whether some path leads from here to the exit.</summary>
    public bool CanReturn { get; set; }

    /// <summary>Whether a fault can still come to light from here on.</summary>
    public bool CanFault { get; set; }

    /// <summary>The position in reverse postorder.</summary>
    public int Order { get; set; } = -1;

    public List<Block> Predecessors { get; } = [];

    public Block? Dominator { get; set; }

    /// <summary>The innermost loop around the block.</summary>
    public Loop? Loop { get; set; }

    /// <summary>One bit for each register that is read before it is written from here on.</summary>
    public ulong[] Live { get; set; } = [];

    public bool IsLive(int register) => (Live[register >> 6] & (1UL << register)) != 0;

    public bool Dominates(Block other)
    {
        var block = other;
        while (block is not null && block.Order > Order)
            block = block.Dominator;
        return block == this;
    }
}

/// <summary>A natural loop.</summary>
internal sealed class Loop(Block head)
{
    public Block Head => head;

    public Loop? Parent { get; set; }

    /// <summary>The registers that are live at the head and assigned in the loop.</summary>
    public List<int> Carried { get; } = [];

    /// <summary>The carried registers that every pass assigns alike, whichever way its branches go.</summary>
    public HashSet<int> Regular { get; } = [];

    public bool Contains(Block block)
    {
        var loop = block.Loop;
        while (loop is not null && loop != this)
            loop = loop.Parent;
        return loop == this;
    }
}

/// <summary>A method, accessor, initializer or nested function. Its arguments arrive in the first registers.</summary>
internal sealed class Procedure(string name, Parameter[] parameters, Block entry, Block exit, int registers)
{
    public string Name => name;

    public Parameter[] Parameters => parameters;

    public Block Entry => entry;

    public Block Exit => exit;

    public int Registers => registers;

    /// <summary>The register that holds the result at <see cref="Exit"/>.</summary>
    public int Result => parameters.Length;

    /// <summary>The same for two lowerings of the same code.</summary>
    public object? Identity { get; init; }

    public bool HasReceiver { get; init; }

    /// <summary>Whether it runs while stable fields are still being assigned.</summary>
    public bool IsConstructing { get; init; }

    /// <summary>Whether anyone may call it with anything. Asked only when it matters, as it can take a search for callers.</summary>
    public Func<CancellationToken, bool> IsOpen { get; init; } = _ => false;

    /// <summary>Whether it is declared so that <see cref="IsOpen"/> may hold.</summary>
    public bool IsPublic { get; init; }

    /// <summary>Whether it reinterprets memory whose size depends on the platform.</summary>
    public bool DependsOnPointerSize { get; init; }

    /// <summary>The reachable blocks in reverse postorder.</summary>
    public List<Block> Blocks { get; } = [];

    public int Size { get; set; }

    public bool HasLoops { get; set; }

    /// <summary>Whether a <c>goto</c> enters a loop from the side.</summary>
    public bool IsIrreducible { get; set; }

    /// <summary>Whether some instruction of its own can be a fault.</summary>
    public bool HasChecks => entry.CanFault;

    public bool NeverReturns => exit.Order < 0;

    public override string ToString() => string.Join("\n", Blocks.Select(block =>
        $"B{block.Order}:\n{string.Concat(block.Instructions.Select(i => $"  {i}\n"))}  r{block.Condition.Register} ? B{block.Next?.Order} : B{block.Otherwise?.Order}"));
}
