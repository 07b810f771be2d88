using ArraySafety.Ir;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Checks;

/// <summary>Finds a <c>stackalloc</c> that can take more than the limit.</summary>
internal sealed class StackSizes(World world, Ledger ledger, long limit)
{
    /// <summary>A lower bound this large is a threshold; a smaller one is a test for empty or short input.</summary>
    private const int LeastThreshold = 32;

    public void Check(State state, Linear bytes, Site site)
    {
        var excess = bytes - (limit + 1);
        if (!ledger.Wants(site, Fault.StackTooLarge) || bytes.Origin == Origin.Blurred || !world.Allows(state, excess))
            return;

        HashSet<Symbol> subject = [];
        bytes.CollectInto(subject);
        subject.RemoveWhere(symbol => symbol.Role == SymbolRole.TypeSize);
        if (Credibility.IsVetted(state, subject))
            return;

        var evidence = Evidence.Gather(world, state.Facts, excess);
        if (evidence.Sure is { } sure && Array.TrueForAll(sure.Limits, fact => fact.Basis == Basis.Guard) && (bytes.IsConstant || sure.Limits.Length > 0))
        {
            var size = Witness.Find(world.Solver, sure.Facts, bytes)?.ValueOf(bytes) ?? limit + 1;
            Accuse(state, Fault.StackTooLarge, site, sure.Limits.FirstOrDefault(), size);
        }
        else if (!subject.Any(symbol => IsCapped(state, symbol)))
        {
            if (Threshold(state, site, subject) is { } threshold)
                Accuse(state, Fault.StackInverted, site, threshold, limit);
            else if (subject.Any(symbol => symbol is { Definition: null, Origin: Origin.Input or Origin.Outside, Max: > ushort.MaxValue }))
                Accuse(state, Fault.StackUnbounded, site, null, limit);
        }
    }

    private static bool IsCapped(State state, Symbol symbol) => state.Facts.Since(Facts.None).Any(fact =>
        !fact.IsDisequality && fact.Expression.CoefficientOf(symbol) < 0 && fact.Basis is Basis.Guard or Basis.Assumed or Basis.Survived
        && fact.Expression.Symbols.All(other => fact.Expression.CoefficientOf(other) < 0 || other.Origin != Origin.Input || other.Role != SymbolRole.Length));

    private Facts? Threshold(State state, Site site, HashSet<Symbol> subject) => state.Facts.Since(Facts.None).FirstOrDefault(fact =>
        fact is { Basis: Basis.Guard, IsDisequality: false, Expression: { NegativeMask: 0, Constant: <= -LeastThreshold }, Cause: Decision cause }
        && cause.Time == state.Time && fact.Expression.Symbols.All(subject.Contains) && Credibility.LeadsTo(world, cause, site));

    private void Accuse(State state, Fault fault, Site site, Facts? guard, long size) => ledger.Accuse(state, new Finding(fault, site)
    {
        Reasons = guard?.Cause is Decision cause ? [new Reason(ReasonKind.Guard, cause.Test ?? cause.Site, cause.Way == 1)] : [],
        Example = (0, size, limit),
    });
}
