using System.Composition;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;

namespace ArraySafety.CodeFixes.Indexing;

/// <summary>Corrects the bound, guard, index or size behind a checked access that fails, or adds a check that throws.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(IndexingFixProvider))]
[Shared]
public sealed class IndexingFixProvider() : RepairProvider(Rules.IndexFails, Rules.IndexCanFail, Rules.RangeExceeds, Rules.ArgumentTooShort, Rules.UncheckedInput, Rules.IndexUnproved)
{
    private protected override IEnumerable<Repair> Propose(Scene scene)
    {
        var suspects = new Suspects(scene);
        var checks = new BoundsChecks(suspects).Propose();
        return scene.Report.Rule == Rules.IndexUnproved || scene.Report.Rule == Rules.UncheckedInput ? checks : BoundsRepairs.For(suspects, []).Concat(checks);
    }
}
