using ArraySafety.CodeFixes.Repairs;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>The corrections that checked and unchecked accesses share. A new kind of correction is listed here.</summary>
internal static class BoundsRepairs
{
    /// <summary>The evident repairs come first, and the rest in the order of how often each kind is what was meant.</summary>
    public static IEnumerable<Repair> For(Suspects suspects, IEnumerable<Repair> first)
    {
        List<Repair> repairs =
        [
            .. first,
            .. new LateGuardRepairs(suspects).Propose(),
            .. new ListRepairs(suspects).Propose(),
            .. new RangeRepairs(suspects).Propose(),
            .. new IndexRepairs(suspects).Propose(),
            .. new LengthRepairs(suspects).Propose(),
            .. new SizeRepairs(suspects).Propose(),
            .. new LoopRepairs(suspects).Propose(),
            .. new GuardRepairs(suspects).Propose(),
        ];
        return repairs.OrderByDescending(repair => repair.Unattended);
    }
}
