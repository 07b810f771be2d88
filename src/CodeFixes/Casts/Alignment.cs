using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.CodeFixes.Repairs;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.CodeFixes.Casts;

/// <summary>Swaps an aligned vector load or store for the one that takes any address. An atomic operation has no such twin.</summary>
internal static class Alignment
{
    public static IEnumerable<Repair> Relax(Scene scene)
    {
        if (scene.Finding.Site.Node() is InvocationExpressionSyntax call && scene.Holds(call) && Locals.CalledName(call) is { Identifier: var name } && name.Text.Contains("Aligned"))
        {
            var unaligned = name.Text.Replace("Aligned", "").Replace("NonTemporal", "");
            yield return new($"Use '{unaligned}'", Unattended.IfAlone, Edits.Replace(name, unaligned));
        }
    }
}
