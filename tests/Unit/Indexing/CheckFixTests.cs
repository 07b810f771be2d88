using ArraySafety.CodeFixes.Indexing;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Testing;

namespace ArraySafety.Tests.Indexing;

public class CheckFixTests
{
    private const string Throw = "ArgumentOutOfRangeException.ThrowIf";

    private static readonly Fixes Fix = new(new IndexingFixProvider());
    private static readonly Fixes Strict = Fix with { Analyzer = new StrictAnalyzer() };

    [Theory]
    [InlineData("return a[i];", $"{Throw}Negative(i); {Throw}GreaterThanOrEqual(i, a.Length); ")]
    [InlineData("return a[i++] + i;", $"{Throw}Negative(i); {Throw}GreaterThanOrEqual(i, a.Length); ")]
    [InlineData("return a[++i] + i;", $"{Throw}Negative(i + 1); {Throw}GreaterThanOrEqual(i + 1, a.Length); ")]
    [InlineData("return a[^i];", $"{Throw}NegativeOrZero(i); {Throw}GreaterThan(i, a.Length); ")]
    [InlineData("int first = a[0] + a[1]; return first + a[2];", $"{Throw}LessThan(a.Length, 3); ")]
    [InlineData("return a.AsSpan(i, 2).Length;", $"{Throw}Negative(i); {Throw}GreaterThan(i, a.Length - 2); ")]
    [InlineData("return a[1..i].Length;", $"{Throw}LessThan(i, 1); {Throw}GreaterThan(i, a.Length); ")]
    [InlineData("return BitConverter.ToInt16(a, i);", $"{Throw}Negative(i); {Throw}GreaterThan(i, a.Length - 2); ")]
    public async Task CheckThrowsExactlyWhenTheAccessDid(string body, string check) =>
        AssertSameRuns(Method(body), await Strict.OnlyOffers(Method(body), body, check + body));

    [Theory]
    [InlineData("return i > 0 && a[i] > 1 ? 1 : 0;")]
    [InlineData("int n = 0; while (n < 2 && a[i] > n) n++; return n;")]
    [InlineData("return (i = 2 * i) + a[i];")]
    public async Task AccessThatMayNotRunIsCheckedInPlace(string body) => AssertSameRuns(Method(body),
        await Strict.OnlyOffers(Method(body), "a[i]", "a[i >= 0 && i < a.Length ? i : throw new ArgumentOutOfRangeException(nameof(i))]"));

    [Fact]
    public async Task ParsedIndexIsReadOnce()
    {
        var mended = await Fix.OnlyOffers("public static int M(int[] a, TextReader input) { return a[int.Parse(input.ReadLine())]; }", "return a[int.Parse(input.ReadLine())];",
            $"int index = int.Parse(input.ReadLine()); {Throw}Negative(index); {Throw}GreaterThanOrEqual(index, a.Length); return a[index];");
        int[] values = [5, 6];
        Assert.Equal(6, Fixes.Run(mended, values, new StringReader("1\n0")));
        Assert.Equal(typeof(ArgumentOutOfRangeException), Fixes.Run(mended, values, new StringReader("2")));
    }

    [Fact]
    public Task SearchIsCheckedOnlyForNotFound() => Fix.OnlyOffers(
        "public static string M(string s) { int dot = s.IndexOf('.'); return s.Substring(0, dot); }", "return", $"{Throw}Negative(dot); return");

    [Fact]
    public async Task AccessThatAlwaysFailsGetsNoCheck() => Assert.Empty(await Fix.Menu("static int M() { var empty = new List<int>(); return empty[0]; }"));

    [Fact]
    public async Task OldFrameworkGetsAnIfInTheFilesOwnLayout()
    {
        var old = Strict with { IsWholeFile = true, Language = LanguageVersion.CSharp7_3, References = await ReferenceAssemblies.NetFramework.Net48.Default.ResolveAsync("C#", default) };
        var (_, code) = Assert.Single(await old.Menu("// Größe\r\n\r\nclass C\r\n{\r\n\tint M(int[] a, int i) => a[i]; // Why.\r\n}\r\n"));
        Assert.Equal(
            "// Größe\r\n\r\nusing System;\r\n\r\nclass C\r\n{\r\n\tint M(int[] a, int i)\r\n\t{\r\n\t\tif (i < 0 || i >= a.Length)\r\n\t\t\tthrow new ArgumentOutOfRangeException(nameof(i));\r\n\t\treturn a[i];\r\n\t} // Why.\r\n}\r\n", code);
    }

    [Fact]
    public Task EmbeddedStatementGetsBraces() => Strict.OnlyOffers("""
        static void M(int[] a, bool clear)
        {
            if (clear)
                a[0] = 0; // The first.
        }
        """, "        a[0] = 0; // The first.\n", $"    {{\n        {Throw}LessThan(a.Length, 1);\n        a[0] = 0; // The first.\n    }}\n");

    private static void AssertSameRuns(string faulty, string mended)
    {
        var (before, after) = (Fixes.Load(faulty), Fixes.Load(mended));
        foreach (var (a, i) in Enumerable.Range(0, 5).SelectMany(length => Enumerable.Range(-2, 8).Select(i => (Enumerable.Range(1, length).Select(value => (byte)value).ToArray(), i))))
            Assert.Equal(before([a, i]) is var result and not Type ? result : typeof(ArgumentOutOfRangeException), after([a, i]));
    }

    private static string Method(string body) => $"public static int M(byte[] a, int i) {{ {body} }}";
}
