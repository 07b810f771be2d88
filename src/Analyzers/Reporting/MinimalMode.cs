using ArraySafety.Checks;

namespace ArraySafety.Reporting;

/// <summary>Drops the findings that need not fail from the rules that report both kinds.</summary>
/// <remarks>
/// A rule that never surely fails is switched off by the preset's severities instead, and so is kept here:
/// a user who gives it a severity of their own gets it back.
/// </remarks>
internal static class MinimalMode
{
    public static bool Keeps(Report report) => report.Rule == Rules.IndexCanFail || report.Rule == Rules.UncheckedInput || report.Finding switch
    {
        { IsOn32Bits: true } => false,
        { Fault: Fault.Index or Fault.Range or Fault.Access or Fault.RawRange or Fault.StrayAddress or Fault.WideView } bounds => bounds.IsCertain,

        // No branch decides it, and either nothing was written or the element that was left out is known.
        { Fault: Fault.Unwritten } read => report.Rule == Rules.UnpromisedStack || read is { Reasons: [] } and ({ Related: null } or { IsExact: true }),
        _ => true,
    };
}
