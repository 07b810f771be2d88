using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Testing;

namespace ArraySafety.Tests.Harness;

/// <summary>A project for .NET Framework 4.8 in C# 7.3, which has no spans and few of the <c>BitConverter</c> methods.</summary>
internal static class NetFramework
{
    public static async Task<Fixes> Target(Fixes fixes) => fixes with
    {
        References = await ReferenceAssemblies.NetFramework.Net48.Default.ResolveAsync(LanguageNames.CSharp, CancellationToken.None),
        Language = LanguageVersion.CSharp7_3,
        IsWholeFile = true,
    };
}
