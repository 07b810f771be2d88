using System.Text;
using ArraySafety.CodeFixes.Indexing;
using ArraySafety.CodeFixes.Pointers;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.Testing;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Tests.Repairs;

/// <summary>What editors and <c>dotnet format</c> need from every provider.</summary>
public class HostTests
{
    private const string Loop = "for (int i = 0; i <= a.Length; i++) a[i] = 0;";

    private static readonly Fixes Fix = new(new IndexingFixProvider());

    [Fact]
    public async Task SampleOfAnotherRuleStillYieldsAnAction()
    {
        var pointers = new Fixes(new PointerFixProvider());
        var document = pointers.Open($"void M(int[] a) {{ {Loop} }}");
        Assert.Single(await pointers.Actions(document, await FirstDiagnostic(document)));
    }

    [Fact]
    public async Task FixAllReachesEveryKindOfMember()
    {
        const string Code = $$"""
            int[] _values = new int[3];
            Action<int[]> Clear() => a => { {{Loop}} };
            C(int[] a) { {{Loop}} {{Loop}} }
            int[] Values { set { var a = value; {{Loop}} } }
            int Last => _values[^0];
            void M() { void Local(int[] a) { {{Loop}} } Local(_values); }
            """;
        Assert.Equal(Code.Replace("<=", "<", StringComparison.Ordinal).Replace("^0", "^1", StringComparison.Ordinal), await Fix.All(Code));
    }

    [Fact]
    public async Task RepairThatUncoversAFaultWithNoEvidentRepairIsNotOffered() =>
        Assert.Empty(await Fix.Menu("int M(string s) { s = s.Substring(1, s.Length); return new List<int>()[0]; }"));

    [Fact]
    public async Task EncodingIsKept()
    {
        var document = Fix.Open("").WithText(SourceText.From($"class C {{ void M(int[] a) {{ {Loop} }} }}", Encoding.Unicode));
        Assert.Equal(Encoding.Unicode, (await Result(document)).Encoding);
    }

    [Fact]
    public async Task FixAllLeavesAFileThatWasNotDecoded()
    {
        const string Code = $"void M(int[] a) {{ {Loop} }} // Gr\uFFFDn";
        Assert.Equal(Code, await Fix.All(Code));
    }

    [Fact]
    public async Task RepairThatWouldLoseACommentIsNotOffered() => Assert.Empty(await Fix.Menu("void M(int[] a) { for (int i = 0; i < a.Length /* All. */ + 1; i++) a[i] = 0; }"));

    [Fact]
    public async Task FileOfTwoFrameworksGetsWhatBothHave()
    {
        var document = (Fix with { IsWholeFile = true }).Open("using System; public class C { public string M(string s) { int dot = s.IndexOf('.'); return s.Substring(0, dot); } }").WithFilePath("/Shared.cs");
        var solution = document.Project.Solution.AddProject("Old", "Old", LanguageNames.CSharp).WithCompilationOptions(Sources.Library)
            .WithMetadataReferences(await ReferenceAssemblies.NetFramework.Net48.Default.ResolveAsync("C#", default))
            .AddDocument("Shared.cs", await document.GetTextAsync(), filePath: "/Shared.cs").Project.Solution;
        Assert.Contains("if (dot < 0) throw", (await Result(solution.GetDocument(document.Id)!)).ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task StaleDiagnosticGetsNoAction()
    {
        var document = Fix.Open($"void M(int[] a) {{ {Loop} }}");
        Assert.Empty(await Fix.Actions(document.WithText(SourceText.From("class C { void M( }")), await FirstDiagnostic(document)));
    }

    private static async Task<Diagnostic> FirstDiagnostic(Document document) => (await Sources.Analyze((await document.Project.GetCompilationAsync())!))[0];

    private static async Task<SourceText> Result(Document document)
    {
        var operations = await (await Fix.Actions(document, await FirstDiagnostic(document)))[0].GetOperationsAsync(default);
        return await operations.OfType<ApplyChangesOperation>().Single().ChangedSolution.GetDocument(document.Id)!.GetTextAsync();
    }
}
