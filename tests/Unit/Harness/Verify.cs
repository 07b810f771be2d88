using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Testing;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Testing;
#pragma warning disable CS0618 // The XUnit verifier is obsolete. This is the one place that names it.
using Verifier = Microsoft.CodeAnalysis.Testing.Verifiers.XUnitVerifier;

namespace ArraySafety.Tests.Harness;

/// <summary>Checks that code gets exactly the diagnostics that are marked in it, as in <c>{|ARR1001:a[i]|}</c>.</summary>
internal static class Verify
{
    public static Task Members(string members, string? editorConfig = null) => File<BufferAnalyzer>(Sources.InClass(members), editorConfig);

    public static Task File<TAnalyzer>(string source, string? editorConfig = null)
        where TAnalyzer : DiagnosticAnalyzer, new()
    {
        var test = new Test<TAnalyzer> { TestCode = source, ReferenceAssemblies = new ReferenceAssemblies("net10.0") };
        test.TestState.Sources.Add(Sources.Usings);
        test.TestState.AdditionalReferences.AddRange(Sources.References);
        test.TestBehaviors = TestBehaviors.SkipGeneratedCodeCheck | TestBehaviors.SkipSuppressionCheck;
        if (editorConfig is not null)
            test.TestState.AnalyzerConfigFiles.Add(("/.editorconfig", "root = true\n[*.cs]\n" + editorConfig));
        return test.RunAsync();
    }

    private sealed class Test<TAnalyzer> : CSharpAnalyzerTest<TAnalyzer, Verifier>
        where TAnalyzer : DiagnosticAnalyzer, new()
    {
        protected override CompilationOptions CreateCompilationOptions() => Sources.Library;

        protected override ParseOptions CreateParseOptions() => Sources.Language;
    }
}
