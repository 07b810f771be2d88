using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>The case against one access on one path: evidence, then a witness, then the doubts that remain.</summary>
internal sealed class BoundsCase(World world, Ledger ledger, State state, Access access, Side side, Linear violation)
{
    private readonly Access _access = access;

    public bool Bring()
    {
        if (PlainGuard() is { } guard && Accuse(new Extreme(state.Facts.With(violation), [guard], Linear.Zero), Proof.Boundary, isPlain: true))
            return true;
        if (violation.Origin == Origin.Blurred || world.IsBlurred)
            return false;
        var evidence = Evidence.Gather(world, state.Facts, violation);
        if (evidence.Sure is not null || evidence.Possible.Count > 1)
            ledger.Attempt(_access.Site, _access.Fault);
        if (evidence.Sure is { } sure)
            return Accuse(sure, sure.Limits.Length == 0 ? Proof.Path : Proof.Boundary);

        foreach (var extreme in evidence.Possible)
        {
            if (InvertedGuard(extreme) is { } inverted)
                return Accuse(extreme with { Limits = [.. extreme.Limits, inverted] }, Proof.Inverted);
            if (OpenInput.ProofOf(world, state, _access, violation, extreme) is { } proof)
                return Accuse(proof is Proof.Shape or Proof.OtherCounter or Proof.Boundary ? extreme : extreme with { Facts = state.Facts }, proof);
        }

        return false;
    }

    public static Reason ReasonFor(Facts limit) => limit.Cause switch
    {
        Decision { Target: null } cause =>
            new Reason(limit.Basis == Basis.Guard || cause.Site.Has(SiteTraits.TestsLength) ? ReasonKind.Guard : ReasonKind.Range, cause.Site),
        Decision cause => new Reason(cause.Site.Has(SiteTraits.LoopCondition)
            ? ReasonKind.LoopCondition
            : ReasonKind.Guard, cause.Test ?? cause.Site, cause.Way == 1),
        _ => new Reason(ReasonKind.Type, null),
    };

    private static Linear InWholeUnits(Linear bytes) =>
        bytes.Stride > 1 ? bytes.WithConstant(0).Over(bytes.Stride)! + Linear.FloorDivide(bytes.Constant, bytes.Stride) : bytes;

    // 'if (target.Length > source.Length) throw' before a copy of the whole source: only equal sizes pass.
    private Facts? InvertedGuard(Extreme extreme) =>
        side != Side.PastEnd || extreme.Limits.Length > 1 || InWholeUnits(extreme.Residue) is not { Symbols.Length: 2, Constant: -1 } residue ? null
        : state.Facts.Since(Facts.None).FirstOrDefault(fact =>
        fact is { Basis: Basis.Guard, IsDisequality: false, Cause: Decision { Test: { } test } cause } && fact.Expression.Equals(residue + 1)
            && test.Has(SiteTraits.NamesLength) && !test.Has(SiteTraits.LoopCondition)
            && cause.Frame == world.Frame && Credibility.LeadsTo(world, cause, _access.Site));

    /// <summary>A test such as <c>i &lt;= a.Length</c> that lets through exactly the first index that fails, and that every path to the access makes.</summary>
    private Facts? PlainGuard()
    {
        if (side != Side.PastEnd || world.Frame.Caller is not null || _access.Fault != Fault.Index || violation.Symbols.Length < 2)
            return null;
        var admitted = -violation;
        for (var fact = state.Facts; !fact.IsEmpty; fact = fact.Older)
        {
            if (fact is { Basis: Basis.Guard, IsDisequality: false, Cause: Decision { Test: { } test } cause }
                && fact.Expression.Equals(admitted) && cause.Frame == world.Frame
                && test.Has(SiteTraits.NamesLength) && test.Has(SiteTraits.Strict) == (cause.Way == 0) && Credibility.LeadsTo(world, cause, _access.Site))
            {
                return fact;
            }
        }

        return null;
    }

    private bool Accuse(Extreme extreme, Proof proof, bool isPlain = false)
    {
        if (_access.Fault == Fault.StrayAddress && _access.Site.Has(SiteTraits.OnlyCompared) && proof != Proof.Path)
            return false;

        HashSet<Symbol> subject = [];
        violation.CollectInto(subject);
        foreach (var limit in extreme.Limits)
            limit.Expression.CollectInto(subject);
        var deciding = proof == Proof.Path ? DecidingGuard() : null;
        deciding?.Expression.CollectInto(subject);
        if ((!isPlain && subject.Any(symbol => symbol.Origin == Origin.Blurred))
            || (proof > Proof.Boundary && proof != Proof.Scale && Credibility.IsVetted(state, subject)))
        {
            return false;
        }

        var objections = new Objections(world, state, _access, side, violation);
        if (objections.IsContrived(extreme, proof, deciding))
            return false;
        var isMiscast = _access is { Fault: Fault.Access, Recast: { Frame.Caller: null } recast } && violation.IsConstant && IsWideView(recast)
            && (world.Frame.Caller is not null
            || (recast.Site.Block == _access.Site.Block && _access.Region.Kind == StorageKind.Variable && _access.Site.Contains(recast.Site)));
        var doubt = proof == Proof.OutsideInput || isMiscast ? default : Credibility.Weigh(world, state, _access.Site, subject, extreme.Limits);
        if (isPlain)
        {
            // An argument check may admit the length on purpose, for a copy of nothing. Any other guard gets the benefit of one unseen test.
            var gates = doubt.OnEveryPath == 1 && extreme.Limits[0].Cause is Decision { IsValidation: false } ? 0 : doubt.OnEveryPath;
            doubt = new Doubt(gates, gates) { IsPlain = true };
        }
        else if (proof <= Proof.Boundary && doubt.OnEveryPath <= 1 && FollowsRemoval(extreme))
        {
            doubt = default;
        }

        // Code that tests for a quote at each end does not trust its input to be well formed.
        if (proof == Proof.Boundary && objections.TestsOneElementAtBothEnds(extreme))
            (doubt, isPlain) = (default, true);

        if (doubt.OnEveryPath > 1 || objections.ConfusesElements(extreme.Facts)
            || Witness.Find(world.Solver, extreme.Facts.With(violation), _access.Start, _access.Count, _access.Limit!) is not { } witness)
        {
            return false;
        }

        ledger.Accuse(Describe(extreme, proof, deciding, subject, witness), doubt.Plus(isPlain ? 0 : objections.Weakness(extreme, proof, deciding, witness)));
        return true;
    }

    /// <summary>Whether a loop over a whole list reads the place that it has just removed. Which elements it removes is then beside the point.</summary>
    private bool FollowsRemoval(Extreme extreme) =>
        _access is { Region.Kind: StorageKind.List, Site: { Block.Loop: not null } site } && side == Side.PastEnd && world.Frame.Caller is null
        && (extreme.Limits is [] ? violation.IsZero : extreme is { Limits: [var end], Residue.IsZero: true } && ReasonFor(end).Kind == ReasonKind.LoopCondition)
        && site.Block.Instructions.Where(call => call.Other is Callee { Name: "RemoveAt" }).ToList() is [{ Site: { } removal }] && removal.End <= site.Start;

    /// <summary>The newest guard without which the violation would not be sure.</summary>
    private Facts? DecidingGuard() => violation.IsConstant ? null : state.Facts.Since(Facts.None)
        .Where(fact => fact.Basis == Basis.Guard && !fact.IsDisequality && fact.Cause is Decision && Evidence.Bounded(-violation, fact.Expression) is not null)
        .Take(4)
        .FirstOrDefault(fact => !world.Solver.Implies(state.Facts.Where(other => other != fact), violation));

    private Finding Describe(Extreme extreme, Proof proof, Facts? deciding, HashSet<Symbol> subject, Witness witness)
    {
        List<Reason> reasons = [.. extreme.Limits.Where(limit => limit.Basis != Basis.Definition).Select(ReasonFor)];
        var isCertain = proof <= Proof.Boundary && !world.IsBlurred && Array.TrueForAll(extreme.Limits, limit =>
            limit.Cause is not Decision { Site.Block.Loop: { } loop } cause || cause.Frame != world.Frame || loop.Contains(_access.Site.Block))
            && reasons.TrueForAll(reason => reason.Kind == ReasonKind.LoopCondition)
            && !Array.Exists(extreme.Limits, limit => Evidence.IsMinimum(limit) || limit.Basis == Basis.Definition)
            && !Array.Exists(extreme.Limits, limit => limit.Cause is Decision { Condition.Symbols: [{ Definition.Kind: TermKind.IsZero }] })
            && (deciding is null || (!state.Facts.Since(Facts.None).Any(fact => fact.Basis == Basis.Unwrapped)
            && deciding.Cause is Decision { Site.Block.Loop: null } guard && (guard.Target is null || Credibility.LeadsTo(world, guard, _access.Site))));
        if (deciding is not null)
            reasons.Add(ReasonFor(deciding));
        else if (proof == Proof.Path && Credibility.Branch(world, state, _access.Site, subject) is { } merge)
            reasons.Add(merge);

        var start = witness.ValueOf(_access.Start);
        var isWide = _access is { Fault: Fault.Access, Recast: { } recast } && side == Side.PastEnd && IsWideView(recast);
        return new Finding(isWide ? Fault.WideView : _access.Fault, _access.Site)
        {
            Side = side,
            Proof = proof,
            IsCertain = isCertain && !(reasons.Exists(reason => reason.Kind == ReasonKind.Case) && !violation.IsConstant),
            IsOnFirstPass = world.Acceleration == 0 && _access.Site.Block.Loop is not null,
            Reasons = [.. reasons],
            Region = _access.Region,
            Related = isWide ? _access.Recast!.Site : null,
            Argument = _access.Argument,
            Example = (start, start + witness.ValueOf(_access.Count), witness.ValueOf(_access.Limit!)),
            IsExact = _access.Start.IsConstant && _access.Count.IsConstant && _access.Limit!.IsConstant,
            ElementSize = _access.Unit.AsConstant ?? 1,
            From = _access.Recast?.From,
            To = _access.Recast?.To,
        };
    }

    // '*(long*)&x' is the cast's fault; '((byte*)&x)[4]' is the index's.
    private bool IsWideView(Recast recast)
    {
        var into = _access.Start - recast.Start;
        var isFixed = Array.TrueForAll(_access.Limit!.Symbols, symbol => symbol.Role == SymbolRole.TypeSize)
            && (_access.Site.Block.Loop is null || _access.Region.Kind == StorageKind.Variable);
        return isFixed && recast.Start.IsConstant && into.IsConstant && into.Constant >= 0 && recast.Start.Constant < (_access.Limit!.AsConstant ?? 1)
            && (into.IsZero || into.Constant < world.SizeOf(recast.To).AsConstant);
    }
}
