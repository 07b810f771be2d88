using ArraySafety.Ir;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>The states of one run through a loop's body or a procedure: those on their way, those that come round again, and those that go elsewhere.</summary>
internal sealed class Pass(Loop? loop)
{
    // The last block in order comes first.
    private readonly List<(Block Block, List<State> States)> _waiting = [];

    public List<State> Again { get; } = [];

    public List<(Block Target, State State)> Exits { get; } = [];

    /// <summary>The number of blocks at which states wait.</summary>
    public int Waiting => _waiting.Count;

    public void Send(Block target, State state)
    {
        if (target == loop?.Head)
            Again.Add(state);
        else if (loop is not null && !loop.Contains(target))
            Exits.Add((target, state));
        else
            WaitingAt(target).Add(state);
    }

    /// <summary>Takes the states of the next block that is directly in this loop or heads an inner one.</summary>
    public (Block Block, List<State> States)? NextAfter(Block done)
    {
        for (var i = _waiting.Count - 1; i >= 0; i--)
        {
            var (block, states) = _waiting[i];
            if (block.Order > done.Order && (block.Loop == loop || (block.Loop!.Head == block && block.Loop.Parent == loop)))
            {
                _waiting.RemoveAt(i);
                return (block, states);
            }
        }

        return null;
    }

    private List<State> WaitingAt(Block block)
    {
        var position = _waiting.Count;
        while (position > 0 && _waiting[position - 1].Block.Order < block.Order)
            position--;
        if (position > 0 && _waiting[position - 1].Block == block)
            return _waiting[position - 1].States;
        _waiting.Insert(position, (block, []));
        return _waiting[position].States;
    }
}
