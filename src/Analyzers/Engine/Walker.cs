using ArraySafety.Ir;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>What leaves one pass of a loop: the states that come round again, and those that go elsewhere.</summary>
internal sealed class Pass
{
    public List<State> Again { get; } = [];

    public List<(Block Target, State State)> Exits { get; } = [];
}

/// <summary>
/// Carries a bounded set of states through a procedure's blocks in order. What happens to a surplus of states,
/// and to loops, is the difference between the search for faults and the proof.
/// </summary>
internal abstract class Walker(Machine machine)
{
    private const int MaxNesting = 24;

    private int _nesting;

    protected Machine Machine => machine;

    protected World World => machine.World;

    /// <summary>The states in which the procedure returns.</summary>
    public List<State> Run(Procedure procedure, State entry)
    {
        var exits = Walk(procedure.Steps, null, [entry], isEarly: false).Again;
        return exits.Count > 1 ? Limit(exits, procedure.Exit) : exits;
    }

    /// <summary>Runs the body of a loop once from its head.</summary>
    protected Pass RunPass(Loop loop, List<State> states, bool isEarly = false) => Walk(loop.Steps, loop, states, isEarly);

    /// <summary>Runs a loop to its end and gives the states that leave it.</summary>
    protected abstract List<(Block Target, State State)> RunLoop(Loop loop, List<State> states);

    /// <summary>Brings the states at a block, or within one if it is null, down to a number that can be afforded.</summary>
    protected abstract List<State> Limit(List<State> states, Block? block);

    private Pass Walk(List<Block> steps, Loop? loop, List<State> entry, bool isEarly)
    {
        var pass = new Pass();
        var pending = new Dictionary<Block, List<State>> { [steps[0]] = entry };
        for (var i = 0; i < steps.Count && pending.Count > 0; i++)
        {
            var block = steps[i];
            if (!pending.TryGetValue(block, out var states))
                continue;
            pending.Remove(block);
            if (World.Budget.IsSpent || _nesting > MaxNesting)
            {
                World.Dropped++;
                break;
            }

            states = states.Count > 1 ? Limit(states, block) : states;
            _nesting++;
            if (block.Loop != loop)
                RunLoop(block.Loop!, states).ForEach(exit => Send(exit.Target, exit.State));
            else
                Execute(block, states).ForEach(state => Leave(block, state));
            _nesting--;
        }

        // A jump into the middle of a loop leaves states that no step takes up.
        World.Dropped += pending.Count;
        return pass;

        void Leave(Block block, State state)
        {
            if (block == World.Frame.Procedure.Exit)
            {
                pass.Again.Add(state);
            }
            else if (block.Otherwise is null)
            {
                Send(block.Next, state);
            }
            else if (block.Condition.IsNone)
            {
                Send(block.Otherwise, Handler(state, block));
                Send(block.Next, state);
            }
            else
            {
                var (whenTrue, whenFalse) = machine.Conditions.Branch(state, block, isEarly);
                Send(block.Next, whenTrue);
                Send(block.Otherwise, whenFalse);
            }
        }

        void Send(Block? target, State? state)
        {
            if (target is null || state is null || !World.Needs(target))
                return;
            if (target == loop?.Head)
                pass.Again.Add(state);
            else if (loop is not null && !loop.Contains(target))
                pass.Exits.Add((target, state));
            else if (pending.TryGetValue(target, out var waiting))
                waiting.Add(state);
            else
                pending[target] = [state];
        }
    }

    private State? Handler(State state, Block block)
    {
        if (!World.IsProof && (block.Otherwise!.IsUnwinding || World.Script?.ContainsKey(block.Site!) == false))
            return null;
        var caught = state.Fork();
        caught.Trail = new Decision(block.Site!, 0, DecisionKind.Choice, World.Fresh(Shape.Boolean, Numbers.Origin.Hidden).Number!,
            World.Frame, caught.Trail)
        { Target = block.Otherwise };
        return caught;
    }

    private List<State> Execute(Block block, List<State> states)
    {
        World.Budget.Spend(states.Count * (block.Instructions.Count + 1));
        List<State>? spare = null;
        foreach (var instruction in block.Instructions)
        {
            var next = spare ?? new List<State>(states.Count);
            next.Clear();
            foreach (var state in states)
                machine.Interpreter.Step(state, instruction, next);
            spare = states;
            states = next.Count > spare.Count ? Limit(next, null) : next;
            if (states.Count == 0)
                break;
        }

        return states;
    }
}
