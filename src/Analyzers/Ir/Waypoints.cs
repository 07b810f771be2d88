namespace ArraySafety.Ir;

/// <summary>Some instructions of one procedure, at which a proof is to show what holds, and the blocks that lead to them.</summary>
internal sealed class Waypoints
{
    private readonly HashSet<Instruction> _instructions = [];
    private readonly HashSet<Block> _leading = [];

    public Waypoints(Procedure procedure, Predicate<Instruction> isWanted)
    {
        Procedure = procedure;
        _instructions.UnionWith(procedure.Blocks.SelectMany(block => block.Instructions.FindAll(isWanted)));
        Stack<Block> pending = new(procedure.Blocks.Where(block => block.Instructions.Exists(_instructions.Contains)));
        while (pending.Count > 0)
        {
            if (pending.Pop() is var block && _leading.Add(block))
                block.Predecessors.ForEach(pending.Push);
        }
    }

    public Procedure Procedure { get; }

    public IEnumerable<Instruction> Instructions => _instructions;

    public bool Contains(Instruction instruction) => _instructions.Contains(instruction);

    public bool LieAhead(Block block) => _leading.Contains(block);
}
