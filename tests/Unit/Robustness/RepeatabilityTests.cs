using System.Collections.Immutable;
using ArraySafety.Reporting;
using ArraySafety.Tests.Differential;
using ArraySafety.Tests.Sampling;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Tests.Robustness;

/// <summary>Callees and fields are cached for a whole compilation. Neither order, threads nor cancellation may show through the caches.</summary>
public class RepeatabilityTests
{
    // Each program's Run is in one file, and the members that it uses in another.
    private static readonly string[] Files = [.. ((string[])["calls", "fields", "pointers"]).SelectMany(dialect => Dialects.ByName[dialect].Draw(20)).SelectMany((program, i) =>
        program.Split("\nreturn r;\n}", 2).Select((part, half) => $"public unsafe partial class C{i} {{ {part.Replace(" C ", $" C{i} ").Replace(" C(", $" C{i}(")} {(half == 0 ? "return r; }" : "")} }}"))];

    private static readonly ImmutableArray<DiagnosticAnalyzer> Analyzers = [new BufferAnalyzer(), new StrictAnalyzer()];

    private readonly CSharpCompilation _compilation = Sources.Compile(Files).WithOptions(Sources.Library.WithSpecificDiagnosticOptions(
        new StrictAnalyzer().SupportedDiagnostics.ToImmutableDictionary(rule => rule.Id, _ => ReportDiagnostic.Warn)));

    [Fact]
    public async Task ThreadsAndTheOrderOfFilesChangeNothing()
    {
        var expected = Describe(await Start(_compilation, isConcurrent: false).GetAnalyzerDiagnosticsAsync());
        Assert.Contains(expected, text => text.Contains("ARR1004"));
        Assert.Equal(expected, Describe(await Start(_compilation, isConcurrent: true).GetAnalyzerDiagnosticsAsync()));

        var reversed = _compilation.RemoveAllSyntaxTrees().AddSyntaxTrees(_compilation.SyntaxTrees.Reverse());
        Assert.Equal(expected, Describe(await Start(reversed, isConcurrent: true).GetAnalyzerDiagnosticsAsync()));
    }

    [Fact]
    public async Task AFileAloneGetsWhatItGetsInTheWholeBuild()
    {
        var whole = (await Start(_compilation, isConcurrent: true).GetAnalyzerDiagnosticsAsync()).ToLookup(diagnostic => diagnostic.Location.SourceTree);
        Assert.NotEmpty(whole);
        foreach (var tree in _compilation.SyntaxTrees)
        {
            var alone = Start(_compilation, isConcurrent: false);
            Assert.Equal(Describe(whole[tree]), Describe(await alone.GetAnalyzerSemanticDiagnosticsAsync(alone.Compilation.GetSemanticModel(tree), null, CancellationToken.None)));
        }
    }

    [Fact]
    public void CancellationStopsTheEngineAndLeavesNothingHalfDone()
    {
        var (interrupted, fresh) = (new Inspector(_compilation, new AnalyzerOptions([])), new Inspector(_compilation, new AnalyzerOptions([])));
        var cancelled = new CancellationToken(canceled: true);
        var methods = _compilation.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<MethodDeclarationSyntax>()).Where(method => method.Identifier.Text == "Run");
        var stops = 0;
        foreach (var method in methods)
        {
            var model = _compilation.GetSemanticModel(method.SyntaxTree);
            foreach (var (_, procedure) in interrupted.Procedures(method, model.GetDeclaredSymbol(method)!, model, CancellationToken.None))
            {
                Assert.ThrowsAny<OperationCanceledException>(() => interrupted.FaultsAround(method, model, cancelled));
                Assert.ThrowsAny<OperationCanceledException>(() => interrupted.AnalysisOf(method.SyntaxTree, cancelled).FindFaults(procedure));
                Assert.ThrowsAny<OperationCanceledException>(() => interrupted.AnalysisOf(method.SyntaxTree, cancelled).FindUnproved(procedure));
                stops++;
            }

            Assert.Equal(Faults(fresh), Faults(interrupted));

            string[] Faults(Inspector inspector) => Describe(inspector.FaultsAround(method, model, CancellationToken.None).Select(report => report.ToDiagnostic()));
        }

        Assert.True(stops > 30);
    }

    private static CompilationWithAnalyzers Start(Compilation compilation, bool isConcurrent) =>
        compilation.WithAnalyzers(Analyzers, new CompilationWithAnalyzersOptions(new AnalyzerOptions([]), null, isConcurrent, logAnalyzerExecutionTime: false));

    private static string[] Describe(IEnumerable<Diagnostic> diagnostics) =>
        [.. diagnostics.Select(diagnostic => $"{diagnostic} {string.Join(' ', diagnostic.AdditionalLocations)}").Order(StringComparer.Ordinal)];
}
