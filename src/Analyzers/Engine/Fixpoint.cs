using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Covers every execution: surplus states are joined, and each loop is run until its invariant is stable.</summary>
internal sealed class Fixpoint(Machine machine) : Walker(machine)
{
    private const int MaxRounds = 12;

    private readonly Joining _joining = new(machine.World);

    /// <summary>One state that covers all of these.</summary>
    public State Join(List<State> states, Block? block) => states.Aggregate((left, right) => _joining.Join(left, right, block));

    protected override List<State> Limit(List<State> states, Block? block)
    {
        if (block is not null)
            PathMerging.MergeSiblings(states, block);
        return states.Count <= (World.Budget.IsLow ? 1 : World.MaxStates) ? states : [Join(states, block)];
    }

    protected override List<(Block Target, State State)> RunLoop(Loop loop, List<State> states)
    {
        var invariant = new LoopInvariant(World, loop, Join(states, loop.Head));
        var (wasMuted, wasProposing) = (World.IsMuted, World.IsProposing);
        for (var round = 0; round < MaxRounds; round++)
        {
            // Until the candidates are chosen the head is too weak, and a failed proof means nothing.
            // After that it only gets weaker, so what fails in one round fails in the last.
            World.IsMuted = wasMuted || !invariant.HasCandidates;
            World.IsProposing = wasProposing || !invariant.HasCandidates;
            var pass = RunPass(loop, [invariant.Head()]);
            (World.IsMuted, World.IsProposing) = (wasMuted, wasProposing);
            if (invariant.IsStable(pass.Again))
                return pass.Exits;
        }

        World.Dropped++;
        return [];
    }
}
