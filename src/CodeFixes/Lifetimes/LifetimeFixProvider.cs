using System.Composition;
using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;

namespace ArraySafety.CodeFixes.Lifetimes;

/// <summary>Mends addresses that outlive their memory, are cut to 32 bits, or are measured against another buffer.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(LifetimeFixProvider))]
[Shared]
public sealed class LifetimeFixProvider() : RepairProvider(Rules.Outlives, Rules.MeaninglessAddress)
{
    private protected override IEnumerable<Repair> Propose(Scene scene) => scene.Finding.Fault switch
    {
        Fault.UseAfterFree => Releases.Postpone(scene).Concat(Escapes.CopyOut(scene)),
        Fault.DoubleFree => Releases.DropOne(scene),
        Fault.UseAfterFixed => Pins.Prolong(scene),
        Fault.Unpinned => Pins.Add(scene),
        Fault.ReturnedAddress => Escapes.CopyOut(scene),
        Fault.CutAddress => Addresses.KeepWhole(scene),
        Fault.MixedBuffers => Addresses.MeasureFromOwnStart(scene),
        _ => [],
    };
}
