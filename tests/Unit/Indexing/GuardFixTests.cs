using ArraySafety.CodeFixes.Indexing;

namespace ArraySafety.Tests.Indexing;

public class GuardFixTests
{
    private static readonly Fixes Fix = new(new IndexingFixProvider());

    [Theory]
    [InlineData("if (i < 0 || i > a.Length) return -1; return a[i];", "i >", "i >=")]
    [InlineData("return (uint)i <= (uint)a.Length ? a[i] : -1;", "<=", "<")]
    [InlineData("if (i >= 0 || i < a.Length) return a[i]; return -1;", "||", "&&")]
    [InlineData("if (i < 0 && i >= a.Length) return -1; return a[i];", "&&", "||")]
    [InlineData("if (i < 0) return -1; return a[i] > 0 && i < a.Length ? 1 : 0;", "a[i] > 0 && i < a.Length", "i < a.Length && a[i] > 0")]
    [InlineData("if (i < 0) return -1; int x = a[i]; if (i >= a.Length) return -1; return x;", "int x = a[i]; if (i >= a.Length) return -1;", "if (i >= a.Length) return -1; int x = a[i];")]
    [InlineData("if (a.Length < 2) return -1; return a[2];", "< 2", "< 3")]
    [InlineData("if (a.Length < 2) return -1; return BitConverter.ToInt16(a, 1);", "< 2", "< 3")]
    [InlineData("return a.Length >= 0 ? a[0] : -1;", ">=", ">")]
    [InlineData("if (a == null && a.Length == 0) return -1; return a[0];", "&&", "||")]
    [InlineData("if (a.Length == 0) return -1; return a[Math.Clamp(i, 0, a.Length)];", "0, a.Length", "0, a.Length - 1")]
    [InlineData("if (a.Length == 0) return -1; return a[a.Length];", "[a.Length]", "[a.Length - 1]")]
    [InlineData("if (a.Length == 0) return -1; return a[^0];", "^0", "^1")]
    [InlineData("if (a.Length != 3) return -1; return a[0] + a[1] + a[3];", "a[3]", "a[2]")]
    [InlineData("if (a.Length != 3 || i < 0 || i > 2) return -1; return a[(i - 1) % 3];", "(i - 1) % 3", "((i - 1) % 3 + 3) % 3")]
    public async Task FixAllChangesOnlyTheRunsThatFailed(string body, string faulty, string mended)
    {
        var before = Fixes.Load(Method(body));
        var after = Fixes.Load(await Fix.Mends(Method(body), faulty, mended));
        var runs = (from length in Enumerable.Range(0, 5)
                    from i in Enumerable.Range(-1, 7)
                    let a = Enumerable.Range(1, length).Select(value => (byte)value).ToArray()
                    select (Before: before([a, i]), After: after([a, i]))).ToList();
        Assert.Contains(runs, run => run.Before is Type);
        Assert.All(runs, run => Assert.Equal(run.Before is Type ? run.After as int? : run.Before, run.After));
    }

    [Fact]
    public Task ThrowHelperExcludesTheLength() => Fix.Mends(
        Method("ArgumentOutOfRangeException.ThrowIfNegative(i); ArgumentOutOfRangeException.ThrowIfGreaterThan(i, a.Length); return a[i];"), "GreaterThan", "GreaterThanOrEqual");

    [Fact]
    public Task HashLosesItsSign() => Fix.Mends("static void M(string key) { var counts = new int[7]; counts[key.GetHashCode() % 7]++; }", "key.GetHashCode()", "(key.GetHashCode() & int.MaxValue)");

    [Fact]
    public Task MovedGuardTakesItsComment() => Fix.Mends("""
        public static int M(int[] a, int i)
        {
            // The element.
            int x = a[i];
            // Past the end.
            if (i >= a.Length)
                return -1; // Not found.
            return x;
        }
        """, "    // The element.\n    int x = a[i];\n    // Past the end.\n    if (i >= a.Length)\n        return -1; // Not found.\n",
        "    // Past the end.\n    if (i >= a.Length)\n        return -1; // Not found.\n    // The element.\n    int x = a[i];\n");

    [Theory]
    [InlineData("if (a.Length == 0) return a[0]; return -1;", "==", "!=")]
    [InlineData("var t = new int[12]; if (i < 1 || i > 12) return -1; return t[i];", "t[i]", "t[i - 1]")]
    [InlineData("var t = new int[100]; if (i < 0 || i > 100) return -1; return t[i];", "int[100]", "int[101]")]
    [InlineData("var t = new int[8]; return t[i & 0xF];", "0xF", "0x7")]
    [InlineData("int at = Array.IndexOf(a, (byte)i); if (at == 0) return -1; return a[at];", "== 0", "< 0")]
    [InlineData("if (a.Length < 2) return -1; return a[0] == 1 && a[2] == 1 ? 1 : 0;", "< 2", "< 3")]
    [InlineData("if (i < 0 || i > a.Length) return -1; if (a.Length > 3) return a[i]; return i;", "i >", "i >=")]
    [InlineData("if (a.Length < 1) return -1; return a.AsSpan(1, a.Length).Length;", "1, a.Length", "1")]
    public Task GuessIsLeftToTheMenu(string body, string faulty, string mended) => Fix.OnlyOffers(Method(body), faulty, mended);

    [Fact]
    public async Task EndPassedAsLengthBecomesTheDistance()
    {
        const string Code = "public static string M(string s) { if (s.Length < 2) return null; int start = 2, end = start + (s[0] & 7); if (end > s.Length) return null; return s.Substring(start, end); }";
        Assert.Equal(typeof(ArgumentOutOfRangeException), Fixes.Run(Code, "3:abc"));
        Assert.Equal("abc", Fixes.Run(await Fix.Mends(Code, "start, end)", "start, end - start)"), "3:abc"));
    }

    [Fact]
    public async Task ArgumentGrowsToWhatTheCalleeReads()
    {
        var mended = await Fix.OnlyOffers("static int Sum(int[] v) => v[0] + v[2] + v[3]; public static int M() => Sum(new int[2]);", "int[2]", "int[4]");
        Assert.Equal(0, Fixes.Run(mended));
    }

    [Fact]
    public Task WrongDimensionIsReplaced() => Fix.OnlyOffers(
        "public static void M(int[,] m, int y) { int rows = m.GetLength(0), columns = m.GetLength(1); if (rows > 0 && columns > 0) m[Math.Clamp(y, 0, columns - 1), 0] = 0; }", "0, columns - 1", "0, rows - 1");

    private static string Method(string body) => $"public static int M(byte[] a, int i) {{ {body} }}";
}
