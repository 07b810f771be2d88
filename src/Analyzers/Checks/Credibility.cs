using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>How many unseen invariants could rule a fault out.</summary>
/// <param name="OnEveryPath">If all paths to the access show the fault.</param>
/// <param name="OnThisPath">If it takes this path's branches to show it.</param>
internal readonly record struct Doubt(int OnEveryPath, int OnThisPath)
{
    public static Doubt Fatal { get; } = new(100, 100);

    /// <summary>Whether the guard names the very bound that it is one short of, so that it matters little how the path got there.</summary>
    public bool IsPlain { get; init; }

    public Doubt Plus(int more) => this with { OnEveryPath = OnEveryPath + more, OnThisPath = OnThisPath + more };
}

/// <summary>
/// A path can be consistent and still never happen: in <c>if (a.Ok) i = 0; … if (b.Ok) x[i]</c> the two tests may agree
/// for reasons that the method does not show. This counts such tests.
/// </summary>
internal static class Credibility
{
    /// <param name="world">The analysis.</param>
    /// <param name="state">The failing path.</param>
    /// <param name="site">The access.</param>
    /// <param name="subject">The symbols that the fault is about.</param>
    /// <param name="limits">The facts that had to be at their boundary.</param>
    public static Doubt Weigh(World world, State state, Site site, HashSet<Symbol> subject, IReadOnlyList<Facts> limits)
    {
        var blamed = world.Frame.Caller is null ? int.MaxValue : world.Frame.Outermost.Start;
        var guarded = int.MaxValue;
        foreach (var limit in limits)
        {
            var time = limit.Cause is Decision cause ? cause.Time - (cause.Target is null ? 1 : 0) : 0;
            blamed = Math.Min(blamed, time);
            guarded = Math.Min(guarded, limit.Basis == Basis.Guard ? time : 0);
        }

        HashSet<Site> gates = [], merges = [];
        HashSet<Symbol> watched = [.. subject, .. subject.SelectMany(symbol => symbol.Sources)];
        bool isMerged = false, isUnlikely = false;
        var decisions = Choices(state);
        foreach (var decision in decisions.Where(decision => decision.Kind != DecisionKind.Vetting && !(decision.IsCap && subject.Count == 0 && decision.Frame == world.Frame)))
        {
            var isHidden = IsHidden(decision.Condition, subject);
            if (!LeadsTo(world, decision, site) && !(decision is { Frame.IsPredicate: true, Target: not null, Site.Block.Loop: null }
                && limits.Any(limit => limit.Cause is Decision cause && cause.Frame == decision.Frame)))
            {
                var isFree = decision.Condition.Origin.IsFree();
                isMerged = true;
                isUnlikely |= decision.Site.Has(SiteTraits.Asserted)
                    || (!isFree && (decision.Kind == DecisionKind.NoPass || (decision.Target is not null && !IsActive(world, decision.Frame))));
                if (isHidden || (!isFree && (decision.Target is null || decision.Frame.Caller is not null
                    || (decision.Site.Block.Loop is not null && !decision.Site.Has(SiteTraits.LoopCondition)))))
                {
                    merges.Add(decision.Site);
                }

                if (decision.Target is null)
                    watched.UnionWith(decision.Condition.Symbols.SelectMany(symbol => symbol.Sources));
            }
            else if (isHidden && decision.Time > blamed)
            {
                // 'index == array.Length' is right for a copy whose loop then makes no pass.
                if (decision.Site.Has(SiteTraits.LoopCondition))
                    return Doubt.Fatal;
                gates.Add(decision.Site);
            }
            else if (limits.Count == 0 && decision.Site.Block.Loop is not null && !decision.Site.Has(SiteTraits.LoopCondition))
            {
                // Being in this very pass is a choice too, and 'if (previous != null)' may rule it out.
                isUnlikely |= !decision.Condition.Origin.IsFree();
            }
            else
            {
                isUnlikely |= isHidden && isMerged && limits.Count == 0;
            }
        }

        isUnlikely |= limits.Count == 0 && AsksTwice(decisions);
        var everyPath = gates.Count;
        var thisPath = isUnlikely ? Doubt.Fatal.OnThisPath : gates.Count + merges.Count;
        foreach (var decision in decisions)
        {
            if (!IsEntangled(decision, watched, subject))
                continue;
            if (decision.Time > guarded || (limits.Count == 0 && decision.Time > blamed))
                return Doubt.Fatal;
            if (limits.Count == 0)
                thisPath = Doubt.Fatal.OnThisPath;
        }

        return new Doubt(everyPath, thisPath);
    }

    /// <summary>Whether code that cannot be seen was asked about one of the symbols anywhere on the path.</summary>
    public static bool IsVetted(State state, HashSet<Symbol> subject) => Choices(state).Exists(decision => IsEntangled(decision, subject, subject));

    /// <summary>Whether no branch lies between a buffer's allocation and its use, so that the way there cannot matter.</summary>
    public static bool IsSelfContained(Region region, Site site) => region.IsFresh && region.Allocation?.Block == site.Block;

    /// <summary>The branch that best explains why this path fails where others do not.</summary>
    public static Reason? Branch(World world, State state, Site site, HashSet<Symbol> subject)
    {
        var merges = Choices(state)
            .FindAll(decision => decision.Kind != DecisionKind.Vetting && !LeadsTo(world, decision, site));
        if (merges.Exists(decision => decision.TakesGreatest))
            return new Reason(ReasonKind.Type, null);
        var chosen = merges.FindLast(decision => decision.Condition.Symbols.Any(subject.Contains)) ?? merges.LastOrDefault();
        return chosen is null ? null : new Reason(chosen.Target is null ? ReasonKind.Case : ReasonKind.Branch, chosen.Test ?? chosen.Site, chosen.Way == 1);
    }

    /// <summary>Whether the access is only reached through the way that the decision took.</summary>
    public static bool LeadsTo(World world, Decision decision, Site site)
    {
        var (frame, block) = (world.Frame, site.Block);
        while (frame != decision.Frame)
        {
            if (frame.Caller is null)
                return false;
            (frame, block) = (frame.Caller, frame.Call!.Block);
        }

        return decision is { Kind: not DecisionKind.NoPass, Target: { } target } && target.Dominates(block)
            && target.Predecessors.Count(from => from.Order < target.Order) == 1
            && decision.Site.Block.Order < target.Order;
    }

    /// <summary>False where both ways at once meet again, as those of <c>c ? a : b</c> do.</summary>
    private static bool IsGate(Decision decision) =>
        decision.Site.Block is not { Next: { Otherwise: null, Next: { } join }, Otherwise: { Otherwise: null } other } || other.Next != join;

    // 'char.IsLetter(c)' and 'char.IsDigit(c)' are each free to be true, but not both.
    private static bool AsksTwice(List<Decision> decisions) => decisions.Where(decision => decision.Target is not null)
        .Select(decision => decision.Condition.Symbols is [{ Definition: null, Max: 1 } answer] ? answer : null).OfType<Symbol>().Distinct()
        .SelectMany(answer => answer.Sources.Where(source => source.Role == SymbolRole.Data).Distinct())
        .GroupBy(source => source).Any(asked => asked.Skip(1).Any());

    private static bool IsActive(World world, Frame frame)
    {
        var active = world.Frame;
        while (active is not null && active != frame)
            active = active.Caller;
        return active is not null;
    }

    /// <summary>The decisions that could have gone another way, oldest first.</summary>
    public static List<Decision> Choices(State state)
    {
        List<Decision> decisions = [];
        for (var decision = state.Trail; decision is not null; decision = decision.Older)
        {
            if (decision.Kind != DecisionKind.Forced)
                decisions.Add(decision);
        }

        decisions.Reverse();
        return decisions;
    }

    private static bool IsHidden(Linear condition, HashSet<Symbol> subject)
    {
        HashSet<Symbol> symbols = [];
        condition.CollectInto(symbols);
        return symbols.Any(symbol => symbol.Definition is null && !symbol.Origin.IsFree() && !subject.Contains(symbol));
    }

    // 'if (IsValid(i)) a[i]': the test is opaque, but it saw the index.
    private static bool IsEntangled(Decision decision, HashSet<Symbol> watched, HashSet<Symbol> subject)
    {
        if (decision.Target is null && decision.Kind != DecisionKind.Vetting)
            return false;
        HashSet<Symbol> symbols = [];
        decision.Condition.CollectInto(symbols);
        return symbols.Any(symbol =>
            !subject.Contains(symbol) && (symbol.Role != SymbolRole.Approximate || IsGate(decision)) && symbol.Sources.Any(watched.Contains));
    }
}
