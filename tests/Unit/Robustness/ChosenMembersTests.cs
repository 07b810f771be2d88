using System.Collections.Immutable;
using ArraySafety.Tests.Harness;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Tests.Robustness;

/// <summary>The analyzers take whole files, so they must leave out for themselves what a host would not hand them.</summary>
public class ChosenMembersTests
{
    [Fact]
    public Task GeneratedMembersAreSkipped() => Verify.Members("""
        [System.CodeDom.Compiler.GeneratedCode("tool", "1")] public int Made(int[] a) => a[a.Length];
        [System.CodeDom.Compiler.GeneratedCode("tool", "1")] public class Whole { public int Made(int[] a) => a[a.Length]; }
        public int Written(int[] a) => {|ARR1001:a[a.Length]|};
        """);

    [Fact]
    public async Task AnEditorThatAsksAboutOneMethodGetsThatOne()
    {
        var source = Sources.InClass("public int First(int[] a) => a[a.Length];\npublic int Second(int[] b) => b[b.Length];");
        var host = Sources.Compile(source).WithAnalyzers(ImmutableArray.Create<DiagnosticAnalyzer>(new BufferAnalyzer()));
        var asked = new TextSpan(source.IndexOf("b[b.Length]", StringComparison.Ordinal), "b[b.Length]".Length);
        var found = await host.GetAnalyzerSemanticDiagnosticsAsync(host.Compilation.GetSemanticModel(host.Compilation.SyntaxTrees.First()), asked, CancellationToken.None);
        Assert.Equal(asked, Assert.Single(found).Location.SourceSpan);
    }
}
