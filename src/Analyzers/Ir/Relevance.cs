namespace ArraySafety.Ir;

/// <summary>Marks the blocks from which a fault can be reached, so that an analysis can stop after the last of them.</summary>
internal static class Relevance
{
    public static void Mark(Procedure procedure)
    {
        var isUnsafe = procedure.Blocks.Exists(block => block.Instructions.Exists(IsUnsafe));
        Predicate<Instruction> canFault = instruction => CanFault(instruction, isUnsafe);
        Stack<Block> pending = new();
        Action<Block> push = pending.Push;
        foreach (var block in procedure.Blocks)
        {
            if (!block.Instructions.Exists(canFault))
                continue;

            // A test that comes too late is in the blocks just after.
            pending.Push(block);
            foreach (var next in (Block?[])[block.Next, block.Otherwise])
            {
                if (next is { Predecessors.Count: 1 } && next.Instructions.Exists(instruction => instruction.Opcode is Opcode.Compare or Opcode.Call))
                    pending.Push(next);
            }
        }

        while (pending.Count > 0)
        {
            var block = pending.Pop();
            if (!block.CanFault)
                block.Predecessors.ForEach(push);
            block.CanFault = true;
        }
    }

    private static bool IsUnsafe(Instruction instruction) => instruction.Opcode switch
    {
        Opcode.Offset or Opcode.Pin => true,
        Opcode.Load or Opcode.Store => instruction.Flag,
        Opcode.Convert => instruction.Shape.Kind == ShapeKind.Pointer,
        Opcode.Allocate => instruction.IsWatched,
        Opcode.Call => instruction.Other is Callee { Model.IsUnsafe: true }
            or Callee { Model: null, Body: not null, Result: { Kind: ShapeKind.Pointer } or { Kind: ShapeKind.Span, Element.Bits: 8 } },
        _ => false,
    };

    private static bool CanFault(Instruction instruction, bool isUnsafe) => instruction.Opcode switch
    {
        Opcode.Element or Opcode.Slice => instruction.Site is not null,
        Opcode.Call => isUnsafe || (instruction.Other is Callee callee
            && (callee.Model?.HasRanges ?? (callee.Body is not null && callee.Result.Kind == ShapeKind.Span) || Array.Exists(callee.Parameters, parameter =>
            parameter.Reach is not null || (callee.Body is not null && (parameter.Shape.IsIndexable
                || parameter.Shape.Kind == ShapeKind.Pointer || (parameter.Shape is { Kind: ShapeKind.Integer } && callee.HasAccesses())
                || parameter.Passing != Passing.Value || callee.TypeArguments.Length > 0))))),
        _ => isUnsafe && instruction.Site is not null,
    };
}
