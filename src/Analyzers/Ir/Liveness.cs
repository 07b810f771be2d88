namespace ArraySafety.Ir;

/// <summary>Finds the registers that feed a branch, a call or an access, and drops the instructions that feed none.</summary>
internal static class Liveness
{
    public static void Prune(Procedure procedure)
    {
        var words = procedure.Registers / 64 + 1;
        var live = new ulong[words];
        foreach (var block in procedure.Blocks)
            block.Live = new ulong[words];

        for (var changed = true; changed;)
        {
            changed = false;
            for (var i = procedure.Blocks.Count - 1; i >= 0; i--)
            {
                var block = procedure.Blocks[i];
                Flow(procedure, block, live, prune: false);
                for (var word = 0; word < words; word++)
                {
                    changed |= block.Live[word] != live[word];
                    block.Live[word] = live[word];
                }
            }
        }

        foreach (var block in procedure.Blocks)
            Flow(procedure, block, live, prune: true);
    }

    private static void Flow(Procedure procedure, Block block, ulong[] live, bool prune)
    {
        for (var word = 0; word < live.Length; word++)
            live[word] = (block.Next?.Live[word] ?? 0) | (block.Otherwise?.Live[word] ?? 0);
        Mark(live, block == procedure.Exit ? procedure.Result : block.Condition.Register);

        for (var i = block.Instructions.Count - 1; i >= 0; i--)
        {
            var instruction = block.Instructions[i];
            var target = instruction.Target;
            if (target >= 0 && (live[target >> 6] & (1UL << target)) != 0)
            {
                live[target >> 6] &= ~(1UL << target);
            }
            else if (instruction.IsPure)
            {
                if (prune)
                    block.Instructions.RemoveAt(i);
                continue;
            }
            else if (prune)
            {
                instruction.Target = -1;
            }

            foreach (var operand in instruction.Operands)
                Mark(live, operand.Register);
        }
    }

    private static void Mark(ulong[] live, int register)
    {
        if (register >= 0)
            live[register >> 6] |= 1UL << register;
    }
}
