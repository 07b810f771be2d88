using System.Composition;
using ArraySafety.Checks;
using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;

namespace ArraySafety.CodeFixes.Pointers;

/// <summary>Corrects the bound, count or scale behind an unchecked access that leaves its buffer, or makes the access a checked one.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(PointerFixProvider))]
[Shared]
public sealed class PointerFixProvider() : RepairProvider(Rules.AccessOutside, Rules.StrayAddress, Rules.RawRangeExceeds, Rules.CalleeOverruns, Rules.ScaledTwice, Rules.AccessUnproved)
{
    private protected override IEnumerable<Repair> Propose(Scene scene)
    {
        var suspects = new Suspects(scene);
        if (scene.Finding.Fault == Fault.ScaledTwice)
            return new ScaleRepairs(suspects).Propose();
        var pointers = new PointerRepairs(suspects);
        var corrections = scene.Report.Rule == Rules.AccessUnproved ? [] : BoundsRepairs.For(suspects, new ScaleRepairs(suspects).Propose().Concat(pointers.Steps()).Concat(pointers.Terminators()));

        // A span would leave outside input with an exception that says nothing about it.
        return scene.Finding.Proof == Proof.OutsideInput ? pointers.Checks().Concat(SpanRepairs.Propose(scene)) : corrections.Concat(SpanRepairs.Propose(scene)).Concat(pointers.Checks());
    }
}
