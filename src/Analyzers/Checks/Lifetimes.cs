using ArraySafety.Ir;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>Finds addresses that outlive their memory: its <c>fixed</c>, its stack frame, or its allocation.</summary>
internal sealed class Lifetimes(World world, Ledger ledger)
{
    /// <summary>Checks that the memory is still there when it is read, written or handed on.</summary>
    public void Use(State state, View view, Site site)
    {
        if (state.StatusOf(view.Region.Root)?.FreedAt is { } freed)
            AccuseAfter(state, freed, new Finding(Fault.UseAfterFree, site) { Region = view.Region.Root });
        else if (state.StatusOf(view.Region.Root)?.Unpinned is var (handle, released) && handle == view.Pin && view.Region.IsMovable)
            AccuseAfter(state, released, new Finding(Fault.UseAfterFree, site) { Region = view.Region.Root });
        else if (view.Pin is { IsMissing: true } taken)
            ledger.Accuse(state, new Finding(Fault.Unpinned, site) { Related = taken.Site, Region = view.Region });
        else if (view.Pin is { } pin && pin.Frame == world.Frame && !pin.Site.Contains(site) && CanMove(state, view))
            ledger.Accuse(state, new Finding(Fault.UseAfterFixed, site) { Related = pin.Site, Region = view.Region });
    }

    public void Free(State state, View view, Site site)
    {
        if (view.Region.Kind == StorageKind.Null)
            return;
        var status = state.StatusOf(view.Region) ?? new Status(view.Region);
        if (status.FreedAt is { } freed)
            AccuseAfter(state, freed, new Finding(Fault.DoubleFree, site) { Region = view.Region });
        if (view.Region.Origin != Numbers.Origin.Blurred)
            state.Put(status with { FreedAt = world.Blame(state, site) });
    }

    /// <summary>Checks a value that goes to the caller, and the addresses inside it.</summary>
    public void Return(State state, View view, Shape shape, Site site)
    {
        EscapeInside(state, view, shape, Fault.ReturnedAddress, site);
        if (!Escape(state, view, shape, Fault.ReturnedAddress, site) && shape.Kind is ShapeKind.Array or ShapeKind.Span or ShapeKind.Pointer)
            Use(state, view, site);
    }

    /// <summary>Checks an address that is stored in memory that outlives the method.</summary>
    public void Store(State state, View target, View view, Shape shape, Site site)
    {
        if (target.Region.IsFresh || target.Field is { IsSharedVariable: true })
            return;
        Escape(state, view, shape, Fault.StoredAddress, site);
        EscapeInside(state, view, shape, Fault.StoredAddress, site);
    }

    /// <summary>Whether the garbage collector may move the memory, as far as can be seen.</summary>
    public static bool CanMove(State state, View view)
    {
        var root = view.Region.Root;
        return !state.Has(root, Marks.Pinned) && root.Origin != Numbers.Origin.Blurred
            && (root.IsMovable || (view.Region != root && root is { Kind: StorageKind.Object, Type.Kind: ShapeKind.Object }));
    }

    private void AccuseAfter(State state, Decision free, Finding finding)
    {
        var (frame, block) = (free.Frame, free.Site.Block);
        while (frame.Depth > world.Frame.Depth && frame.Procedure.Exit.Order >= 0 && block.Dominates(frame.Procedure.Exit))
            (frame, block) = (frame.Caller!, frame.Call!.Block);
        var isOnEveryPath = frame == world.Frame && block.Dominates(finding.Site.Block);
        var choice = state.Trail;
        while (choice is { Kind: DecisionKind.Forced or DecisionKind.Vetting }
            || (choice?.Time >= free.Time && choice.Frame == frame && block.Dominates(choice.Site.Block) && choice.Site.Block.Loop == block.Loop))
            choice = choice.Older;
        var doubt = isOnEveryPath || choice is null || choice.Time < free.Time ? 0 : Credibility.Weigh(world, state, finding.Site, [], []).OnThisPath;
        ledger.Accuse(finding with { Related = free.Site }, new Doubt(doubt, doubt));
    }

    private void EscapeInside(State state, View view, Shape shape, Fault fault, Site site)
    {
        if (shape.Kind is not (ShapeKind.Struct or ShapeKind.Object) || !view.Region.IsFresh)
            return;
        foreach (var cell in state.Cells)
        {
            if (cell.Region.Root == view.Region.Root && cell.Value.View is { } held)
                Escape(state, held, cell.Shape, fault, site);
        }
    }

    private bool Escape(State state, View view, Shape shape, Fault fault, Site site)
    {
        if (world.Frame.Caller is not null || !(shape.Kind is ShapeKind.Pointer or ShapeKind.Span || shape.IsNative || shape.Bits == 64))
            return false;
        var isUnpinned = view.Pin is { } pin && (pin.IsMissing || (pin.Frame == world.Frame && CanMove(state, view)));
        if (!isUnpinned && !(view.Region.IsOnStack && view.Region.Root.Frame == world.Frame && (view.IsLoose || shape.Kind != ShapeKind.Pointer)))
            return false;
        ledger.Accuse(new Finding(fault, site) { Related = isUnpinned ? view.Pin!.Site : view.Region.Root.Allocation, Region = view.Region.Root }, default);
        return true;
    }
}
