using ArraySafety.Ir;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>
/// Carries a bounded set of states through a procedure's blocks in order. What happens to a surplus of states,
/// and to loops, is the difference between the search for faults and the proof.
/// </summary>
internal abstract class Walker(Machine machine)
{
    private const int MaxNesting = 24;

    private readonly Stack<List<State>> _spareLists = new();
    private int _nesting;

    protected Machine Machine => machine;

    protected World World => machine.World;

    /// <summary>The states in which the procedure returns.</summary>
    public List<State> Run(Procedure procedure, State entry)
    {
        var exits = Walk(procedure.Entry, null, [entry], isEarly: false).Again;
        return exits.Count > 1 ? Limit(exits, procedure.Exit) : exits;
    }

    /// <summary>Runs the body of a loop once from its head. It takes the list for its own.</summary>
    protected Pass RunPass(Loop loop, List<State> states, bool isEarly = false) => Walk(loop.Head, loop, states, isEarly);

    /// <summary>Runs a loop to its end and gives the states that leave it.</summary>
    protected abstract List<(Block Target, State State)> RunLoop(Loop loop, List<State> states);

    /// <summary>Brings the states at a block, or within one if it is null, down to a number that can be afforded.</summary>
    protected abstract List<State> Limit(List<State> states, Block? block);

    private Pass Walk(Block first, Loop? loop, List<State> entry, bool isEarly)
    {
        var pass = new Pass(loop);
        for ((Block Block, List<State> States)? step = (first, entry); step is var (block, states); step = pass.NextAfter(block))
        {
            if (World.Budget.IsSpent || _nesting > MaxNesting)
            {
                World.Dropped++;
                break;
            }

            states = states.Count > 1 ? Limit(states, block) : states;
            _nesting++;
            if (block.Loop != loop)
            {
                foreach (var (target, state) in RunLoop(block.Loop!, states))
                    Send(pass, target, state);
            }
            else
            {
                foreach (var state in Execute(block, states))
                    Leave(pass, block, state, isEarly);
            }

            _nesting--;
        }

        // A jump into the middle of a loop leaves states that no step takes up.
        World.Dropped += pass.Waiting;
        return pass;
    }

    private void Leave(Pass pass, Block block, State state, bool isEarly)
    {
        if (block == World.Frame.Procedure.Exit)
        {
            pass.Again.Add(state);
        }
        else if (block.Otherwise is null)
        {
            Send(pass, block.Next, state);
        }
        else if (block.Condition.IsNone)
        {
            Send(pass, block.Otherwise, Handler(state, block));
            Send(pass, block.Next, state);
        }
        else
        {
            var (whenTrue, whenFalse) = machine.Conditions.Branch(state, block, isEarly);
            Send(pass, block.Next, whenTrue);
            Send(pass, block.Otherwise, whenFalse);
        }
    }

    private void Send(Pass pass, Block? target, State? state)
    {
        if (target is not null && state is not null && World.Needs(target))
            pass.Send(target, state);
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
        if (block.Instructions.Count == 0)
            return states;
        var spare = _spareLists.Count > 0 ? _spareLists.Pop() : [];
        foreach (var instruction in block.Instructions)
        {
            foreach (var state in states)
                machine.Interpreter.Step(state, instruction, spare);
            (states, spare) = (spare.Count > states.Count ? Limit(spare, null) : spare, states);
            spare.Clear();
            if (states.Count == 0)
                break;
        }

        _spareLists.Push(spare);
        return states;
    }
}
