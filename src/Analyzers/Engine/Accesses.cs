using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Reads and writes of memory, each with every check that applies to it.</summary>
internal sealed class Accesses(Machine machine)
{
    private readonly World _world = machine.World;

    public void Load(State state, Instruction instruction, List<State> results)
    {
        var (view, shape, site) = (machine.Addresses.ViewOf(state[instruction.Operands[0]]), _world.Resolve(instruction.Shape), instruction.Site);
        if (site is not null && view.IsLoose && shape == Shape.Char && IsTerminated(view) && !_world.IsProof
            && view.Region.Extent! - view.Offset is var left && _world.Solver.AllowsZero(state.Facts, left) && !IsPast(state, view, left))
        {
            if (_world.Permits(site, 1))
                results.Add(AtTerminator(state, instruction, left));
            if (!_world.Permits(site, 0) || !_world.Assume(state, left - 1, Basis.Incidental))
                return;
            state.Trail = new Decision(site, 0, DecisionKind.Forced, Linear.Zero, _world.Frame, state.Trail);
        }

        if (Load(state, view, shape, site, instruction.Flag) is { } value)
        {
            state.Set(instruction.Target, value);
            results.Add(state);
        }
    }

    /// <summary>The value at an address; null if the read cannot succeed.</summary>
    public Value? Load(State state, View view, Shape shape, Site? site, bool isPointer)
    {
        shape = _world.Resolve(shape);
        if (site is not null)
        {
            if ((isPointer || view.IsLoose) && !Reach(state, view, _world.SizeOf(shape), _world.SizeOf(shape), site, Fault.Access))
                return null;

            // A struct may be copied while some of its fields are yet to be set.
            if (view.Region.Initialization != Initialization.Written && (shape.Kind != ShapeKind.Struct || view.Region.Kind != StorageKind.Variable))
                machine.Initialized.Read(state, view, shape.Kind == ShapeKind.Struct ? Linear.One : _world.SizeOf(shape), site);
            if (view.Recast is { From.Kind: ShapeKind.Struct } && shape == Shape.Byte && site.Block.Loop is not null && _world.Acceleration > 0)
                machine.Reinterpretations.Expose(state, view, site);
        }

        var held = view.Recast is null ? null : state.CellAt(view.Region, view.Offset);
        var value = machine.Heap.Load(state, view, shape);
        if (view.Recast is not null && value.Number?.AsSymbol is { } loaded && held?.Shape != shape)
            machine.Reinterpretations.TagIfPunned(view, shape, loaded, held);
        return value;
    }

    public bool Store(State state, View view, Shape shape, Value value, Site? site, bool isPointer)
    {
        shape = _world.Resolve(shape);
        if (site is not null)
        {
            if ((isPointer || view.IsLoose) && !Reach(state, view, _world.SizeOf(shape), _world.SizeOf(shape), site, Fault.Access))
                return false;
            machine.Reinterpretations.CheckWritable(state, view, site);
            machine.Initialized.Write(state, view, _world.SizeOf(shape), site,
                isText: value.Number is { IsZero: false, Origin: Origin.Input or Origin.Counter });
            if (value.View is { } stored)
                machine.Lifetimes.Store(state, view, stored, shape, site);
        }

        machine.Heap.Store(state, view, shape, value);
        return true;
    }

    /// <summary>Checks that <paramref name="size"/> bytes at an unchecked address are there.</summary>
    public bool Reach(State state, View view, Linear size, Linear unit, Site site, Fault fault, int argument = -1)
    {
        machine.Lifetimes.Use(state, view, site);
        var limit = IsTerminated(view) ? view.Region.Extent! + 2 : view.Region.Extent;
        return machine.Bounds.Check(state,
            new Access(fault, site, view.Region, view.Offset, size, limit) { Unit = unit, Recast = view.Recast, Argument = argument });
    }

    /// <summary>A read of many bytes whose bounds are already checked.</summary>
    public void Read(State state, View view, Linear size, Site site, int argument = -1)
    {
        machine.Lifetimes.Use(state, view, site);
        machine.Initialized.Read(state, view, size, site, argument);
    }

    /// <summary>A write of many bytes whose bounds are already checked.</summary>
    public void Write(State state, View view, Linear size, Site site, bool isText)
    {
        machine.Lifetimes.Use(state, view, site);
        machine.Reinterpretations.CheckWritable(state, view, site);
        machine.Initialized.Write(state, view, size, site, isText);
        machine.Heap.Disturb(state, view.Region);
    }

    /// <summary>Checks that a pointer or ref put in a variable is inside its buffer, or just past it.</summary>
    public bool Keep(State state, Value value, Site site, bool isRef)
    {
        if (value.View is not { IsLoose: true, Region.Extent: { } extent } view || _world.IsProof)
            return true;

        // The collector ignores pointers, so only one that is always astray is worth a word.
        var limit = IsTerminated(view) ? extent + 2 : extent;
        if (!isRef && (site.Has(SiteTraits.OnlyCompared) || site.Block.Loop is not null || ((limit - view.Offset).Upper >= 0 && view.Offset.Upper >= 0)))
            return true;
        return machine.Bounds.Check(state, new Access(Fault.StrayAddress, site, view.Region, view.Offset, Linear.Zero, limit));
    }

    public void Return(State state, Value value, Shape shape, Site site)
    {
        if (value.View is not { } view)
            return;
        machine.Lifetimes.Return(state, view, _world.Resolve(shape), site);

        // An array that was filled in part is the caller's to read; one that was never touched is the caller's to fill.
        if (_world.Frame.Caller is null && view.Region is { Kind: StorageKind.Array, Extent: { } extent }
            && view.Length is not null && state.StatusOf(view.Region)?.Writes is not null)
        {
            machine.Initialized.Read(state, view, shape.Kind == ShapeKind.Array ? extent : _world.Bytes(view.Length, shape.Element), site);
        }
    }

    /// <summary>Whether this points into a string, which has a zero after its last character.</summary>
    private static bool IsTerminated(View view) =>
        view.Region is { Kind: StorageKind.Text or StorageKind.Literal, Extent: not null } region && region.Element == Shape.Char;

    // A replayed pass stands for any pass of a scan, and each pass before it was inside the string.
    private bool IsPast(State state, View view, Linear left) =>
        !(_world.Script is not null && view.Offset.Origin == Origin.Counter) && _world.Allows(state, left.Opposite());

    private State AtTerminator(State state, Instruction load, Linear left)
    {
        var end = state.Fork();
        end.Facts = end.Facts.WithZero(left);
        end.Trail = new Decision(load.Site!, 1, DecisionKind.Choice, left, _world.Frame, end.Trail);
        end.Set(load.Target, Linear.Zero);
        return end;
    }
}
