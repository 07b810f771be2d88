using ArraySafety.CodeFixes.Modernize;
using ArraySafety.Tests.Initialization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Tests.Modernize;

/// <summary>What surrounds a rewrite: files, directives, target frameworks and <c>unsafe</c>.</summary>
public class ProjectTests
{
    private static readonly Fixes Files = Migration.Fixes;

    [Fact]
    public async Task AddsAndRemovesUsingsAndKeepsTabsAndLineEnds() => Assert.Equal(
        "using System;\r\n\r\nclass C\r\n{\r\n\tvoid M(byte[] a)\r\n\t{\r\n\t\ta.AsSpan(0, 2).Clear();\r\n\t}\r\n}\r\n",
        await Files.All("using System.Runtime.CompilerServices;\r\n\r\nunsafe class C\r\n{\r\n\tvoid M(byte[] a)\r\n\t{\r\n\t\tunsafe\r\n\t\t{\r\n"
            + "\t\t\tfixed (byte* p = a)\r\n\t\t\t\tUnsafe.InitBlock(p, 0, 2);\r\n\t\t}\r\n\t}\r\n}\r\n"));

    [Theory]
    [InlineData("int Size => sizeof(System.Guid);")]
    [InlineData("public void Other(int* p) { }")]
    [InlineData("\n#if OTHER\nint* Other;\n#endif\n")]
    public Task UnsafeStaysWhileSomethingNeedsIt(string member) =>
        Files.Mends($"unsafe class C {{ {member} int M(int[] a) {{ fixed (int* p = a) return *p; }} }}", "fixed (int* p = a) return *p;", "return a[0];");

    [Fact]
    public async Task PlainReadsInInactiveCodeAreRewrittenToo() => Assert.Equal(
        "int M(byte[] a)\n{\n#if OTHER\n    return a[1];\n#else\n    return a[0];\n#endif\n}",
        await Migration.Of("int M(byte[] a)\n{\n    fixed (byte* p = a)\n    {\n#if OTHER\n        return p[1];\n#else\n        return *p;\n#endif\n    }\n}"));

    [Fact]
    public Task OtherUsesInInactiveCodeKeepThePointer() =>
        Migration.LeavesAlone("int M(byte[] a) { fixed (byte* p = a) {\n#if OTHER\nreturn *(int*)p;\n#endif\nreturn *p; } }");

    [Fact]
    public Task AMultilineStringKeepsItsValue() =>
        Migration.Behaves("public static string M(char[] a)\n{\n    fixed (char* p = a)\n    {\n        return a.Length == 0 ? \"\" : *p + @\"\n        x\";\n    }\n}");

    [Fact]
    public async Task WithoutSpansOnlyArraysAreUsed() => await (await NetFramework.Target(Files)).Mends(
        "using System; unsafe class C { int M(byte[] a) { int* s = stackalloc int[1]; fixed (byte* p = a) *s = *(int*)p; return *s; } }",
        "fixed (byte* p = a) *s = *(int*)p;", "*s = BitConverter.ToInt32(a, 0);");

    [Fact]
    public async Task CallersInOtherFilesChangeToo()
    {
        var callee = Files.Open("static unsafe class A { internal static int Last(int* p, int n) => p[n - 1]; }");
        var caller = callee.Project.AddDocument("B.cs", "unsafe class B { int M(int[] a) { fixed (int* p = a) return A.Last(p, 2); } }", filePath: "B.cs");
        var solution = await RewriteFirstAccess(caller.Project.GetDocument(callee.Id)!);
        Assert.Equal("using System;\n\nstatic class A { internal static int Last(ReadOnlySpan<int> p, int n) => p[n - 1]; }", await Text(solution, callee));
        Assert.Equal("class B { int M(int[] a) { return A.Last(a, 2); } }", await Text(solution, caller));
    }

    [Fact]
    public async Task UnsafeGoesFromAFileThatOnlyIndexesABuffer()
    {
        var user = Files.Open("class A { unsafe int M(S s) => s.B[1]; unsafe void Other() { } }");
        var declaration = user.Project.AddDocument("S.cs", "unsafe struct S { public fixed int B[4]; }", filePath: "S.cs");
        Assert.Equal("class A { int M(S s) => s.B[1]; unsafe void Other() { } }", await Text(await RewriteFirstAccess(declaration.Project.GetDocument(user.Id)!), user));
    }

    [Fact]
    public async Task AFileThatAnOlderFrameworkSharesGetsNoSpan()
    {
        const string Code = "unsafe class C { int M() { int* p = stackalloc int[1]; return p[0]; } }";
        var modern = Files.Open(Code).WithFilePath("C.cs");
        var old = modern.Project.Solution.AddProject("Old", "Old", LanguageNames.CSharp).WithCompilationOptions(Sources.Library)
            .WithMetadataReferences((await NetFramework.Target(Files)).References).AddDocument("C.cs", Code, filePath: "C.cs");
        Assert.Contains("Span<int>", await Text(await RewriteFirstAccess(modern), modern));
        Assert.Equal(Code, await Text(await RewriteFirstAccess(old.Project.Solution.GetDocument(modern.Id)!), modern));
    }

    [Fact]
    public async Task TheMenuNamesTheChange() =>
        Assert.Equal("Index 'a' instead of pinning it", Assert.Single(await Files.Menu("unsafe class C { int M(int[] a) { fixed (int* p = a) return *p; } }")).Title);

    [Fact]
    public async Task BrokenCodeNeverCrashesTheAnalyzer()
    {
        const string Code = """
            struct S { public fixed int B[4]; }
            static int* F(int* p, int** q, S* s) { *q = p + s->B[1]; return p == null ? null : &p[2]; }
            int M(int[] a, string t) { S s; int* r; fixed (int* p = &a[1]) fixed (char* c = t) { Buffer.MemoryCopy(c, p, 8, 4); return *F(p, &r, &s) + (int)(r - p); } }
            int N(Span<int> a) { ref int r = ref MemoryMarshal.GetReference(a); r = ref Unsafe.Add(ref r, 1); return Unsafe.As<int, short>(ref r); }
            """;
        var files = SyntaxFactory.ParseTokens(Code).Select((token, i) => $"unsafe class C{i} {{ {Code.Remove(token.SpanStart, token.Span.Length)} }}");
        var diagnostics = await Sources.Analyze(Sources.Compile([.. files]), new ModernizeAnalyzer());
        Assert.Contains(diagnostics, diagnostic => diagnostic.Id == "ARR5004");
    }

    [Fact]
    public Task AVeryLongExpressionIsLeftAlone() =>
        Migration.LeavesAlone($"int M(int[] a) {{ fixed (int* p = a) return *(p{string.Concat(Enumerable.Repeat(" + 1", 500))}); }}");

    private static async Task<Solution> RewriteFirstAccess(Document document)
    {
        var rewriter = (await Rewriter.For(document.Project, CancellationToken.None))!;
        var access = (await document.GetSyntaxRootAsync())!.DescendantNodes().OfType<ElementAccessExpressionSyntax>().First();
        return await rewriter.Apply([new ArraySafety.Modernize.Planner((await document.Project.GetCompilationAsync())!).ForAccess(access, CancellationToken.None)!], CancellationToken.None);
    }

    private static async Task<string> Text(Solution solution, Document document) => (await solution.GetDocument(document.Id)!.GetTextAsync()).ToString();
}
