using ArraySafety.Checks;
using ArraySafety.Ir;
using ArraySafety.Models;
using ArraySafety.Reporting;
using ArraySafety.Tests.Sampling;
using CsCheck;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Xunit.Abstractions;

namespace ArraySafety.Tests.Models;

/// <summary>Driven by the model tables, so a new row is tested as it is added. One with a new kind of argument needs values in <see cref="Samples"/>.</summary>
public class ModelTests(ITestOutputHelper output)
{
    private const int MethodsPerRow = 4;
    private const int InputsPerMethod = 6;

    [Fact]
    public void EveryRowIsChosenForSomeRealMethod() => AssertNone(Library.Rows.Where(row => !RealMethods.ByRow.Contains(row)).Select(Describe));

    [Fact]
    public void EveryRowCanBeRead() => Assert.All(Library.Rows, row => Assert.NotEmpty(row.Model.Cases));

    [Fact]
    public void EveryModelAgreesWithItsRealMethods()
    {
        var rows = Library.Rows.Where(CanRun).ToList();
        var sightings = Experiment.Run([.. rows.SelectMany(row => SomeMethods(row).Select(method => new Call(row, method)))], InputsPerMethod);
        var compilation = Sources.Compile([.. sightings.Select((sighting, i) => $"unsafe class C{i} {{ void M() {{ {sighting.Call.Question(sighting.Choices, sighting.Observed)} }} }}")]);
        var inspector = new Inspector(compilation, new AnalyzerOptions([]));
        var disagreements = sightings.Zip(compilation.SyntaxTrees, (sighting, tree) => (sighting.Call, Text: Disagreement(sighting, inspector, compilation.GetSemanticModel(tree)), Tree: tree))
            .Where(result => result.Text is not null).DistinctBy(result => (result.Call.Row, result.Text));
        var untested = rows.Except(sightings.Where(sighting => sighting.Ending == Ending.Returns).Select(sighting => sighting.Call.Row));

        output.WriteLine($"{rows.Count} of {Library.Rows.Length} rows, {sightings.DistinctBy(sighting => sighting.Call).Count()} methods, {sightings.Count} inputs");
        AssertNone(disagreements.Select(result => $"{result.Call}: {result.Text}\n{result.Tree}").Concat(untested.Select(row => $"No call returns for {Describe(row)}")));
        Assert.InRange(sightings.Count(sighting => sighting.Ending == Ending.LeavesBounds), sightings.Count / 10, sightings.Count);
    }

    /// <summary>A test may not use the console, the disk or the network, nor free memory that no allocator gave it.</summary>
    private static bool CanRun(ModelRow row) => row.Types is not ("Console" or "File") && !row.Text.Contains("free(");

    private static IEnumerable<IMethodSymbol> SomeMethods(ModelRow row) =>
        RealMethods.ByRow[row].Where(method => method.ContainingType.Name != "Socket").ToArray() is [_, ..] methods
            ? Gen.Shuffle(methods).Draw(1).SelectMany(shuffled => shuffled.Take(MethodsPerRow).ToArray()).Distinct<IMethodSymbol>(SymbolEqualityComparer.Default)
            : [];

    private static string? Disagreement(Sighting sighting, Inspector inspector, SemanticModel model)
    {
        var method = model.SyntaxTree.GetRoot().DescendantNodes().OfType<MethodDeclarationSyntax>().Single();
        var (call, test) = (method.Body!.Statements[^2], method.Body.Statements[^1]);
        if (inspector.Procedures(method, model.GetDeclaredSymbol(method)!, model, CancellationToken.None).SingleOrDefault().Procedure is not { } procedure)
            return "it is not analyzed";
        var analysis = inspector.AnalysisOf(model.SyntaxTree, CancellationToken.None);
        var unproved = analysis.FindUnproved(procedure)!;
        if (sighting.Ending == Ending.LeavesBounds)
            return sighting.Call.IsRangeChecked && !unproved.Exists(access => IsIn(call, access.Site)) ? "the call is proved, but it leaves its bounds" : null;
        if (sighting.Call.CanStrayUnseen && unproved.Exists(access => IsIn(call, access.Site)))
            return null;

        // An empty range outside raw memory is a stray address, which leaves no trace.
        if (analysis.FindFaults(procedure).Find(finding => finding.Fault is Fault.Index or Fault.Range or Fault.Access or Fault.RawRange && IsIn(call, finding.Site)) is { } rejection)
            return rejection is { Fault: Fault.RawRange, Example: var (start, end, _) } && start == end ? null : "the call is rejected, but it stays in bounds";
        return unproved.Exists(access => IsIn(test, access.Site)) ? null : "what really happens is proved impossible";
    }

    private static bool IsIn(StatementSyntax statement, Site site) => statement.Contains((SyntaxNode)site.Syntax);

    private static string Describe(ModelRow row) => $"(\"{row.Types}\", \"{row.Methods}\", \"{row.Signatures}\")";

    private static void AssertNone(IEnumerable<string> complaints)
    {
        var text = string.Join("\n\n", complaints);
        Assert.True(text.Length == 0, text);
    }
}
