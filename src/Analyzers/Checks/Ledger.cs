using ArraySafety.Ir;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>Collects what the paths of one analysis say of each access, and decides at the end what is reported.</summary>
internal sealed class Ledger(World world)
{
    private readonly Dictionary<(Site Site, Site? Call, Fault Fault), Entry> _entries = [];
    private readonly List<Entry> _suspects = [];
    private readonly HashSet<(Site, Site)> _unprovedPaths = [];

    public List<Unproved> Unproved { get; } = [];

    /// <summary>Whether more evidence against a site could change anything.</summary>
    public bool Wants(Site site, Fault fault) => !world.IsMuted && !world.IsProof && EntryFor(site, fault) is { IsSettled: false, Attempts: < 24 };

    /// <summary>Counts a search for evidence, so that a hopeless site does not eat the budget.</summary>
    public void Attempt(Site site, Fault fault) => EntryFor(site, fault).Attempts++;

    /// <summary>Notes a path on which the site shows no fault.</summary>
    public void Acquit(Site site, Fault fault)
    {
        if (world.IsMuted)
            return;
        var entry = EntryFor(site, fault);
        entry.AcquittedAt = Math.Max(entry.AcquittedAt, world.Acceleration);
    }

    public void Accuse(Finding finding, Doubt doubt)
    {
        var tolerance = world.IsOpen && world.Frame.Caller is null ? 1 : 0;
        var entry = EntryFor(finding.Site, finding.Fault);
        if (world.IsMuted || world.IsProof || entry.IsSettled || (world.IsBlurred && !doubt.IsPlain))
            return;
        if (doubt.OnEveryPath > tolerance)
        {
            Acquit(finding.Site, finding.Fault);
            return;
        }

        if (entry.Conditional is null)
        {
            _suspects.Add(entry);
            (entry.AccusedAt, entry.Conditional) = (world.Acceleration, InContext(finding));
        }

        entry.IsDoubtedAlone |= doubt.OnThisPath > doubt.OnEveryPath;
        entry.FollowsDrops |= world.Dropped > 0 && finding is not { IsCertain: true, Proof: Proof.Boundary };
        if (doubt.OnThisPath <= tolerance && (entry.Confirmed is null || finding is { IsCertain: true, Proof: Proof.Boundary }))
            (entry.AccusedAt, entry.Confirmed) = (world.Acceleration, InContext(finding));
    }

    /// <summary>Reports a fault that the path itself shows, with no numbers to doubt.</summary>
    public void Accuse(State state, Finding finding)
    {
        if (Wants(finding.Site, finding.Fault))
            Accuse(finding, Credibility.Weigh(world, state, finding.Site, [], []));
    }

    public void FailToProve(Unproved access)
    {
        // A frame with waypoints only leads to the code that is being proved, which may be the same method.
        if (!world.IsMuted && world.Frame.Waypoints is null && _unprovedPaths.Add((world.Frame.Outermost.Call ?? access.Site, access.Site)) && world.Frame.Caller is null)
            Unproved.Add(access);
    }

    public bool WasReached(Finding finding) => _entries.ContainsKey((finding.Site, null, Fault.Index));

    public bool IsProved(Finding finding) => !_unprovedPaths.Contains((finding.Anchor, finding.Site));

    /// <summary>The faults to report: one for each cause.</summary>
    public List<Finding> Verdicts()
    {
        List<Finding> findings = [];
        Dictionary<object, int> blamed = [];
        foreach (var entry in _suspects.OrderBy(entry => entry.Conditional!.Anchor.Start))
        {
            // A fault that every path shows owes nothing to the branches that its path happened to take.
            var isOnEveryPath = entry.AcquittedAt < entry.AccusedAt && !(entry.FollowsDrops && entry.IsDoubtedAlone);
            if ((entry.Confirmed ?? (isOnEveryPath ? entry.Conditional : null)) is not { } finding)
                continue;
            finding = isOnEveryPath ? WithoutBranches(finding) : finding with { IsCertain = false };
            var causes = CausesOf(finding).ToList();
            var position = causes.Find(blamed.ContainsKey) is { } known ? blamed[known] : findings.Count;
            if (position == findings.Count)
                findings.Add(finding);
            else
                findings[position] = findings[position] with { Echoes = [.. findings[position].Echoes, finding.Anchor] };
            causes.ForEach(cause => blamed[cause] = position);
        }

        return findings;
    }

    private static Finding WithoutBranches(Finding finding) =>
        finding.Reasons.Any(reason => reason.Kind is ReasonKind.Branch or ReasonKind.Case)
            ? finding with { Reasons = [.. finding.Reasons.Where(reason => reason.Kind is not (ReasonKind.Branch or ReasonKind.Case))] }
            : finding;

    private static IEnumerable<object> CausesOf(Finding finding)
    {
        yield return finding.Anchor.Syntax;
        if (finding is { Fault: <= Fault.WideView, IsExact: true, Region: { } region })
            yield return region;
        if (finding.Fault == Fault.Unwritten && finding.Region?.Allocation is { } allocation)
            yield return (allocation.Syntax, finding.Calls.Length > 0 && finding.Region.Frame?.Caller is not null ? finding.Anchor : null);
        else if (finding.Related is { } related && finding.Fault != Fault.Unwritten)
            yield return (finding.Fault, related.Syntax);
        else if (finding.Reasons.FirstOrDefault() is { Site: { } site })
            yield return (site.Syntax, finding.Side);
    }

    private Finding InContext(Finding finding)
    {
        List<Frame> frames = [];
        for (var frame = world.Frame; frame.Caller is not null; frame = frame.Caller)
            frames.Insert(0, frame);
        var arguments = frames.FirstOrDefault()?.Arguments ?? [];
        var buffer = Array.FindIndex(arguments, argument => argument.View is { } view && view.Region == finding.Region);
        var blamed = buffer >= 0 || arguments.Count(argument => argument.Number is not null) != 1
            ? buffer
            : Array.FindIndex(arguments, argument => argument.Number is not null);
        return finding with { CallArgument = blamed, Calls = [.. frames.Select(frame => frame.Call!)], Callees = [.. frames.Select(frame => frame.Procedure)] };
    }

    private Entry EntryFor(Site site, Fault fault)
    {
        var key = (site, world.Frame.Outermost.Call, fault <= Fault.WideView ? Fault.Index : fault);
        if (!_entries.TryGetValue(key, out var entry))
            _entries[key] = entry = new Entry();
        return entry;
    }

    private sealed class Entry
    {
        public int Attempts { get; set; }

        /// <summary>The greatest <see cref="World.Acceleration"/> at which a path showed no fault.</summary>
        public int AcquittedAt { get; set; } = -1;

        public int AccusedAt { get; set; }

        public bool IsDoubtedAlone { get; set; }

        public bool FollowsDrops { get; set; }

        /// <summary>Credible only if no path acquits the site.</summary>
        public Finding? Conditional { get; set; }

        public Finding? Confirmed { get; set; }

        /// <summary>A fault that one branch leads to may yet turn out to be the loop's own, which is the better thing to say.</summary>
        public bool IsSettled => Confirmed is not (null
            or { Fault: Fault.Index or Fault.Access, Proof: Proof.Path, Site.Block.Loop: not null, Reasons: [{ Kind: ReasonKind.Branch or ReasonKind.Case }] });
    }
}
