using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Modernize;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Pointers;

/// <summary>Turns the buffer behind an access into an array or a span of its real extent, through the rewriter of the ARR5xxx rules.</summary>
internal static class SpanRepairs
{
    /// <summary>The result throws where the old code left its buffer and is otherwise the same, so a machine may apply it.</summary>
    public static IEnumerable<Repair> Propose(Scene scene)
    {
        var planner = new Planner(scene.Model.Compilation);
        if (scene.Node is ExpressionSyntax address && planner.ForAccess(address, scene.Cancellation) is { } rewrite
            && planner.Changes([rewrite]) is { Count: 1 } files && files.TryGetValue(scene.Model.SyntaxTree, out var changes))
        {
            // Other projects may use a fixed-size buffer, and would not compile against an inline array.
            yield return new Repair(rewrite.Title, rewrite.Rule == Rules.BufferToInlineArray ? Unattended.Never : Unattended.Always, [.. changes]) { MakesChecked = true, NeedsTidying = true };
        }
    }
}
