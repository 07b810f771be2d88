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
    public void Check(State state, Site guard, Linear refuted, bool way)
    {
        if (world.IsMuted || world.IsProof || world.Frame.Caller is not null || refuted.IsConstant || guard.Has(SiteTraits.Asserted | SiteTraits.Case))
            return;

        var survived = Reduce(-refuted - 1);
        for (var fact = state.Facts; !fact.IsEmpty && state.Facts.Count - fact.Count < 6; fact = fact.Older)
        {
            if (fact is not { Basis: Basis.Survived, Cause: Decision { Site: var access } cause } || cause.Frame != world.Frame || !Reduce(fact.Expression).Equals(survived))
                continue;
            if (!Precedes(access, guard) || access.Has(SiteTraits.Asserted) || !world.Solver.Allows(fact.Older, refuted))
                return;
            var finding = new Finding(access.Has(SiteTraits.Unchecked) ? Fault.Access : Fault.Index, access)
            {
                Proof = Proof.LateGuard,
                Side = survived.NegativeMask == 0 && survived.Symbols[0].Role != SymbolRole.Length ? Side.BeforeStart : Side.PastEnd,
                Reasons = [new Reason(ReasonKind.Guard, guard, way)],
            };

            // Within one condition the order is plainly wrong. Further apart, the test may just be redundant.
            var weakness = survived.Origin.IsFree() ? 0 : 1;
            ledger.Accuse(finding, new Doubt(weakness, weakness));
            return;
        }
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
