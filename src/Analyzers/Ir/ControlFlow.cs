namespace ArraySafety.Ir;

/// <summary>Orders a procedure's blocks and finds its dominators (Cooper, Harvey and Kennedy, 2001) and loops.</summary>
internal static class ControlFlow
{
    public static void Analyze(Procedure procedure)
    {
        Order(procedure);
        FindDominators(procedure.Blocks);
        FindReturning(procedure.Exit);
        procedure.HasLoops = FindLoops(procedure);
        Liveness.Prune(procedure);
        foreach (var block in procedure.Blocks)
            procedure.Size += block.Instructions.Count + 1;
        Relevance.Mark(procedure);
        if (procedure.HasLoops)
            FindCarried(procedure);
    }

    private static void Order(Procedure procedure)
    {
        Stack<Block> path = new([procedure.Entry]);
        while (path.Count > 0)
        {
            var block = path.Peek();
            (block.Order, block.Next, block.Otherwise) = (0, SkipEmpty(block.Next), SkipEmpty(block.Otherwise));
            if (block.Otherwise is { Order: < 0 } otherwise)
                path.Push(otherwise);
            else if (block.Next is { Order: < 0 } next)
                path.Push(next);
            else
                procedure.Blocks.Add(path.Pop());
        }

        procedure.Blocks.Reverse();
        for (var i = 0; i < procedure.Blocks.Count; i++)
        {
            var block = procedure.Blocks[i];
            block.Order = i;
            block.Next?.Predecessors.Add(block);
            block.Otherwise?.Predecessors.Add(block);
        }
    }

    private static Block? SkipEmpty(Block? block)
    {
        for (var hops = 0; hops < 8 && block is { Instructions.Count: 0, Otherwise: null, Next: not null }; hops++)
            block = block.Next;
        return block;
    }

    private static void FindReturning(Block exit)
    {
        Stack<Block> pending = new([exit]);
        Action<Block> push = pending.Push;
        while (pending.Count > 0)
        {
            var block = pending.Pop();
            if (!block.CanReturn)
                block.Predecessors.ForEach(push);
            block.CanReturn = true;
        }
    }

    private static void FindDominators(List<Block> blocks)
    {
        for (var changed = true; changed;)
        {
            changed = false;
            for (var i = 1; i < blocks.Count; i++)
            {
                Block? dominator = null;
                foreach (var predecessor in blocks[i].Predecessors)
                {
                    if (predecessor.Order == 0 || predecessor.Dominator is not null)
                        dominator = dominator is null ? predecessor : CommonDominator(dominator, predecessor);
                }

                changed |= blocks[i].Dominator != dominator;
                blocks[i].Dominator = dominator;
            }
        }
    }

    private static Block CommonDominator(Block left, Block right)
    {
        while (left != right)
        {
            if (left.Order > right.Order)
                left = left.Dominator!;
            else
                right = right.Dominator!;
        }

        return left;
    }

    // Heads are taken last to first, so inner loops exist before the loops around them.
    private static bool FindLoops(Procedure procedure)
    {
        var found = false;
        Stack<Block> pending = new();
        for (var i = procedure.Blocks.Count - 1; i >= 0; i--)
        {
            var head = procedure.Blocks[i];
            foreach (var latch in head.Predecessors)
            {
                if (latch.Order >= i && head.Dominates(latch))
                    pending.Push(latch);
                else
                    procedure.IsIrreducible |= latch.Order >= i;
            }

            if (pending.Count > 0)
            {
                found = true;
                Gather(head.Loop = new Loop(head), pending);
            }
        }

        return found;
    }

    private static void Gather(Loop loop, Stack<Block> pending)
    {
        while (pending.Count > 0)
        {
            var block = pending.Pop();
            var outermost = block.Loop;
            while (outermost?.Parent is not null)
                outermost = outermost.Parent;
            if (outermost == loop)
                continue;
            if (outermost is null)
                block.Loop = loop;
            else
                (outermost.Parent, block) = (loop, outermost.Head);
            block.Predecessors.ForEach(pending.Push);
        }
    }

    private static void FindCarried(Procedure procedure)
    {
        foreach (var block in procedure.Blocks)
        {
            for (var loop = block.Loop; loop is not null; loop = loop.Parent)
            {
                bool? isRegular = null;
                foreach (var instruction in block.Instructions)
                {
                    if (instruction.Target < 0 || !loop.Head.IsLive(instruction.Target))
                        continue;
                    isRegular ??= RunsOnEveryPass(block, loop);
                    if (!loop.Carried.Contains(instruction.Target))
                    {
                        loop.Carried.Add(instruction.Target);
                        loop.Regular.Add(instruction.Target);
                    }

                    if (isRegular == false)
                        loop.Regular.Remove(instruction.Target);
                }
            }
        }
    }

    private static bool RunsOnEveryPass(Block block, Loop loop) =>
        block.Loop == loop && loop.Head.Predecessors.All(latch => latch.Order < loop.Head.Order || block.Dominates(latch));
}
