using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>A use of <c>[Start, Start + Count)</c> of something that has <c>Limit</c> units: elements if it is checked, else bytes.</summary>
internal readonly record struct Access(Fault Fault, Site Site, Region Region, Linear Start, Linear Count, Linear? Limit)
{
    public int Argument { get; init; } = -1;

    public Linear Unit { get; init; } = Linear.One;

    public Recast? Recast { get; init; }

    public bool IsChecked => Fault is Fault.Index or Fault.Range;
}

/// <summary>The bounds check that all four families share.</summary>
internal sealed class Bounds(World world, Ledger ledger)
{
    /// <summary>Checks an access and then assumes that it passed, so that one fault gives one warning. False if it cannot pass.</summary>
    public bool Check(State state, in Access access)
    {
        if (access.Limit is not { } limit)
        {
            if (world.IsProof && access.Fault != Fault.StrayAddress)
                ledger.FailToProve(new Unproved(access.Fault, access.Site, Side.None, access.Argument));
            return true;
        }

        var isAccused = false;
        var isAlive = Require(state, access, access.Count, Side.NegativeLength, ref isAccused)
            && Require(state, access, access.Start, Side.BeforeStart, ref isAccused)
            && Require(state, access, limit - access.Start - access.Count, Side.PastEnd, ref isAccused);
        if (!isAccused)
            ledger.Acquit(access.Site, access.Fault);
        return isAlive;
    }

    private bool Require(State state, in Access access, Linear room, Side side, ref bool isAccused)
    {
        if (!access.Unit.IsConstant)
            room = world.Terms.Over(room, access.Unit) ?? room;
        if (world.Implies(state, room))
            return true;

        if (world.IsProof)
        {
            if (access.Fault != Fault.StrayAddress)
                ledger.FailToProve(new Unproved(access.Fault, access.Site, side, access.Argument, access.Region is { Kind: StorageKind.List }
                    && access.Region.Type?.Name != "StringBuilder"));
        }
        else if (!isAccused && ledger.Wants(access.Site, access.Fault))
        {
            isAccused = new BoundsCase(world, ledger, state, access, side, room.Opposite()).Bring();
        }

        // Keeping a stray address does no harm by itself, so the path goes on without a new fact.
        if (access.Fault == Fault.StrayAddress && (world.IsProof || !isAccused))
            return true;

        // A path goes on past a constant that is out of range, so that this fault does not hide the next.
        return world.Assume(state, room, Basis.Survived, world.Blame(state, access.Site))
            || (isAccused && room.IsConstant && access.Fault != Fault.Range && access.Site.Block.Loop is null && IsUnconditional(state));
    }

    private static bool IsUnconditional(State state) => Credibility.Choices(state).TrueForAll(choice => choice.Site.Has(SiteTraits.LoopCondition));
}
