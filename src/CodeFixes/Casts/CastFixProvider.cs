using System.Composition;
using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Mends reinterpretations that are too wide, break type safety or alignment, or mistake bits for values.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(CastFixProvider))]
[Shared]
public sealed class CastFixProvider() : RepairProvider(Rules.WideView, Rules.TypeSafety, Rules.Misaligned, Rules.InvalidBits, Rules.PunnedNumber, Rules.DroppedTail, Rules.ReadOnlyWrite)
{
    private protected override IEnumerable<Repair> Propose(Scene scene) => RepairsOf(scene).SelectMany(repair => UnsafeContext.DropWith(scene, repair));

    private static IEnumerable<Repair> RepairsOf(Scene scene) => scene.Finding.Fault switch
    {
        Fault.WideView or Fault.UnequalSizes => SizeGuards.Reverse(scene).Concat(WideViews.Propose(scene)).Concat(CheckedReads.Propose(scene)),
        Fault.UnrelatedCast or Fault.ReferencesAsData => ObjectCasts.Propose(scene),
        Fault.Misaligned => Alignment.Relax(scene),
        Fault.InvalidBits => Conversions.ToBoolean(scene),
        Fault.PunnedNumber => Conversions.ValueOrBits(scene),
        Fault.Padding => StructBytes.SkipPadding(scene),
        Fault.AutoLayout => StructBytes.FixOrder(scene),
        Fault.DroppedTail => Tails.RoundUp(scene),
        Fault.ReadOnlyWrite => ReadOnlyData.CopyFirst(scene),
        _ => [],
    };
}
