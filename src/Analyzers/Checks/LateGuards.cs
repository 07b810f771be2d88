using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>Finds <c>x = a[i]; if (i >= a.Length) return;</c>: a test that can no longer succeed, because the access before it would have failed.</summary>
internal sealed class LateGuards(World world, Ledger ledger)
{
    /// <param name="state">The path, before the branch.</param>
    /// <param name="guard">The branch.</param>
    /// <param name="refuted">The inequality that the branch's impossible way needs.</param>
    /// <param name="way">Whether that is the way for a true condition.</param>
    /// <param name="target">Where that way leads, if it is a branch.</param>
    public void Check(State state, Site guard, Linear refuted, bool way, Block? target = null)
    {
        if (world.IsMuted || world.IsProof || world.Frame.Depth > 1 || refuted.IsConstant || guard.Has(SiteTraits.Asserted | SiteTraits.Case))
            return;
        Linear? survived = null;
        for (var fact = state.Facts; !fact.IsEmpty && state.Facts.Count - fact.Count < 6; fact = fact.Older)
        {
            if (fact is not { Basis: Basis.Survived, Cause: Decision { Site: var access, Frame: { Caller: null } root } }
                || fact.Expression.Mask != refuted.Mask || !Reduce(fact.Expression).Equals(survived ??= Reduce(refuted.Opposite())))
            {
                continue;
            }

            var isWrap = target is not null && StartsOver(state, target, refuted);
            if (!(isWrap || (root == world.Frame && Precedes(access, guard))) || access.Has(SiteTraits.Asserted) || !world.Solver.Allows(fact.Older, refuted))
                return;
            var finding = new Finding(access.Has(SiteTraits.Unchecked) ? Fault.Access : Fault.Index, access)
            {
                Proof = isWrap ? Proof.LateWrap : Proof.LateGuard,
                Side = survived.NegativeMask == 0 && survived.Symbols[0].Role != SymbolRole.Length ? Side.BeforeStart : Side.PastEnd,
                Reasons = [new Reason(ReasonKind.Guard, guard, way)],
            };

            // On unseen values a late test may just be redundant, but a cursor that wraps one late stays at the length until the next call.
            var (frame, weakness) = (world.Frame, survived.Origin.IsFree() || isWrap ? 0 : 1);
            world.Frame = root;
            ledger.Accuse(finding, new Doubt(weakness, weakness));
            world.Frame = frame;
            return;
        }
    }

    /// <summary>Whether the test is on a field, and the way that cannot be taken would set it back to 0.</summary>
    private bool StartsOver(State state, Block target, Linear refuted)
    {
        var cursor = Array.Find(state.Cells, cell =>
            cell is { Field: { IsStable: false, IsGuess: false }, Initial.Number.AsSymbol: { Role: SymbolRole.None } symbol }
                && refuted.CoefficientOf(symbol) > 0)?.Field;
        bool Stores(Block? block, bool isZero) => block is not null && block.Instructions.Exists(store =>
            store is { Opcode: Opcode.Store, Operands: [var address, var value] } && (!isZero || value.Constant?.IsZero == true)
            && world.Frame.Procedure.Blocks.Exists(other =>
            other.Instructions.Exists(named => named.Other == cursor && (other != block || named.Target == address.Register))));
        return cursor is not null && (Stores(target, isZero: true)
            || (target.Instructions is [{ Opcode: Opcode.Move, Operands: [{ Constant.IsZero: true }] }] && Stores(target.Next, isZero: false)));
    }

    private static Linear Reduce(Linear inequality) =>
        inequality.WithConstant(0).Over(inequality.Stride)! + Linear.FloorDivide(inequality.Constant, inequality.Stride);

    /// <summary>Whether the guard follows the access closely, with no other way into it.</summary>
    private static bool Precedes(Site access, Site guard)
    {
        var block = guard.Block;
        for (var hops = 0; hops < 3 && block != access.Block && block.Predecessors.Count == 1; hops++)
            block = block.Predecessors[0];
        return block == access.Block && access.Start < guard.Start;
    }
}
