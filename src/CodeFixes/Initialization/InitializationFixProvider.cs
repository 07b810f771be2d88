using System.Composition;
using ArraySafety.Checks;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;

namespace ArraySafety.CodeFixes.Initialization;

/// <summary>Mends reads of memory that nothing wrote, and a <c>stackalloc</c> that can overflow the stack.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp, Name = nameof(InitializationFixProvider))]
[Shared]
public sealed class InitializationFixProvider() : RepairProvider(Rules.UnwrittenStack, Rules.UnpromisedStack, Rules.UnwrittenHeap, Rules.StackOverflow)
{
    private protected override IEnumerable<Repair> Propose(Scene scene)
    {
        if (scene.Finding.Fault != Fault.Unwritten)
            return StackOrHeap.Propose(scene);
        if (FreshBuffer.Of(scene) is not { } buffer)
            return Zeroing.WithoutVariable(scene).Concat(SkippedVariables.Initialize(scene));

        // Cheapest first: reading less costs nothing, and zeroing costs time.
        var part = WrittenPart.Of(scene, buffer);
        return Narrowing.Propose(scene, buffer, part).Concat(ShortReads.Complete(scene)).Concat(LoopBounds.Propose(scene, buffer)).Concat(Zeroing.Propose(scene, buffer, part));
    }
}
