using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Tests.Robustness;

/// <summary>The same fault is found, and the same correct code proved, wherever C# lets code stand.</summary>
public class KindsOfCodeTests
{
    [Theory]
    [InlineData("class C { int M() { return @; } }")]
    [InlineData("class C { int M() => @; }")]
    [InlineData("class C { C() { _ = @; } }")]
    [InlineData("class C { static C() { _ = @; } }")]
    [InlineData("class C { ~C() { _ = @; } }")]
    [InlineData("class C { C(int n) { } C() : this(@) { } }")]
    [InlineData("class B(int n); class C() : B(@);")]
    [InlineData("record B(int N); record C() : B(@);")]
    [InlineData("struct S { int M() => @; }")]
    [InlineData("interface I { int M() => @; }")]
    [InlineData("partial class C { partial void M(); partial void M() { _ = @; } }")]
    [InlineData("class C { public static int operator +(C a, C b) => @; }")]
    [InlineData("class C { public static implicit operator int(C a) => @; }")]
    [InlineData("class C { int P => @; }")]
    [InlineData("class C { int P { get { return @; } } }")]
    [InlineData("class C { int P { set => _ = @; } }")]
    [InlineData("class C { int P { init { _ = @; } } }")]
    [InlineData("class C { int this[int i] => @; }")]
    [InlineData("class C { event Action E { add { _ = @; } remove { } } }")]
    [InlineData("class C { int _field = @; }")]
    [InlineData("class C { static readonly int Field = @; }")]
    [InlineData("class C { int P { get; } = @; }")]
    [InlineData("class C { Func<int> _field = () => @; }")]
    [InlineData("class C { int P; object M() => new C { P = @ }; }")]
    [InlineData("class C { object M() => new List<int> { @ }; }")]
    [InlineData("class C { object M() => new { P = @ }; }")]
    [InlineData("class C { int[] M() => [1, @]; }")]
    [InlineData("record R(int N) { R M() => this with { N = @ }; }")]
    [InlineData("class C { string M() => $\"{@}\"; }")]
    [InlineData("class C { Func<int> M() => () => @; }")]
    [InlineData("class C { Func<Func<int>> M() => () => delegate { return @; }; }")]
    [InlineData("class C { object M(int[] a) => from n in a select n + @; }")]
    [InlineData("class C { int M() { return Local(); int Local() => @; } }")]
    [InlineData("class C { void M() { static int Unused() => @; } }")]
    [InlineData("class C { async Task<int> M() { await Task.Yield(); return @; } }")]
    [InlineData("class C { Func<Task<int>> M() => async () => await Task.FromResult(@); }")]
    [InlineData("class C { async Task M(IAsyncEnumerable<int> all) { await foreach (var n in all) _ = @; } }")]
    [InlineData("class C { IEnumerable<int> M() { yield return 0; yield return @; } }")]
    [InlineData("class C { async IAsyncEnumerable<int> M() { await Task.Yield(); yield return @; } }")]
    [InlineData("Console.WriteLine(@);")]
    [InlineData("await Task.Yield(); return Local(); int Local() => @;")]
    [InlineData("class C { void M() { try { _ = @; } catch (IOException) { } } }")]
    [InlineData("class C { void M() { try { M(); } catch (IOException) { _ = @; } } }")]
    [InlineData("class C { void M() { try { M(); } catch (IOException) when (@ > 0) { } } }")]
    [InlineData("class C { void M() { try { M(); } finally { _ = @; } } }")]
    [InlineData("class C { void M(IDisposable d) { lock (d) using (d) _ = checked(@ + 1); } }")]
    [InlineData("class C { void M() => throw new IOException(null, @); }")]
    [InlineData("class C { int M(object o) => o is string { Length: > 2 } or int ? @ : 0; }")]
    [InlineData("class C { int M(int[] a) => a switch { [] => 0, [var first, ..] when first > 0 => @, _ => 1 }; }")]
    [InlineData("class C { void M(object o) { switch (o) { case int n when n > @: break; } } }")]
    [InlineData("class C { bool M(string s) => s?.Equals(@) ?? false; }")]
    [InlineData("class C { int M(int n) { again: if (n-- > 0) goto again; goto end; end: return @; } }")]
    public async Task IsAnalyzed(string code)
    {
        Assert.Equal(["ARR1001"], await Diagnose(code, "(new int[2])[2]"));
        Assert.Equal(["ARR1900"], await Diagnose(code, "(new int[2])[Environment.ProcessorCount]"));
        Assert.Empty(await Diagnose(code, "(new int[2])[1]"));
    }

    private static async Task<IEnumerable<string>> Diagnose(string code, string access)
    {
        var compilation = Sources.Compile("using System.Threading.Tasks;\n" + code.Replace("@", access));
        if (compilation.SyntaxTrees[0].GetRoot().ChildNodes().OfType<GlobalStatementSyntax>().Any())
            compilation = compilation.WithOptions(Sources.Library.WithOutputKind(OutputKind.ConsoleApplication));
        Assert.DoesNotContain(compilation.GetDiagnostics(), diagnostic => diagnostic.Severity == DiagnosticSeverity.Error);
        return (await Sources.Analyze(compilation)).Concat(await Sources.Analyze(compilation, new StrictAnalyzer())).Select(diagnostic => diagnostic.Id);
    }
}
