using ArraySafety.CodeFixes.Indexing;

namespace ArraySafety.Tests.Indexing;

public class LoopFixTests
{
    private static readonly Fixes Fix = new(new IndexingFixProvider());

    /// <summary>Each body fails on { 3, 1, 4, 1, 5 }, and gives the expected number once it is mended.</summary>
    [Theory]
    [InlineData("for (int i = 0; i <= a.Length; i++) s += a[i];", "<=", "<", 14)]
    [InlineData("int n = a.Length, i = 0; while (n >= i) { s += a[i]; i++; }", ">=", ">", 14)]
    [InlineData("for (int i = 0; i < a.Length + 1; i++) s += a[i];", " + 1", "", 14)]
    [InlineData("s = a[0]; for (int i = 1; i <= a.Length; i++) s = Math.Max(s, a[i]);", "<=", "<", 5)]
    [InlineData("for (int i = a.Length; i >= 0; i--) s = s * 10 + a[i];", "a.Length", "a.Length - 1", 51413)]
    [InlineData("for (int i = a.Length; i >= 0; i--) s = s * 10 + a[i - 1];", ">=", ">", 51413)]
    [InlineData("int k = a.Length; while (k-- >= 0) s += a[k];", ">=", ">", 14)]
    [InlineData("for (int i = 0; i < a.Length; i++) { if (a[i] < a[i + 1]) s++; }", "a.Length", "a.Length - 1", 2)]
    [InlineData("for (int i = 0; i < a.Length; i++) s += Math.Abs(a[i] - a[i - 1]);", "i = 0", "i = 1", 12)]
    [InlineData("int[] t = { 1, 2, 3 }; for (int i = 0; i != t.Length; i += 2) s += t[i];", "!=", "<", 4)]
    [InlineData("int i = 0; for (; i < a.Length; i += 2) s += a[i] + a[i + 1]; for (; i < a.Length; i++) s += a[i];", "i < a.Length; i += 2", "i <= a.Length - 2; i += 2", 14)]
    [InlineData("for (int k = 0; k < a.Length; k++) s = s * 10 + a[a.Length - k];", "- k", "- 1 - k", 51413)]
    [InlineData("for (int k = 0; k < a.Length; k++) s = s * 10 + a[^k];", "^k", "^(k + 1)", 51413)]
    [InlineData("for (int lo = 0, hi = a.Length; lo < hi; lo++, hi--) s += a[lo] * a[hi];", "a.Length", "a.Length - 1", 16)]
    [InlineData("var list = new List<int>(a.Length); for (int i = 0; i < a.Length; i++) list[i] = a[i]; s = list.Sum();", "list[i] = a[i]", "list.Add(a[i])", 14)]
    public async Task FixAllMendsTheLoop(string body, string faulty, string mended, int expected)
    {
        int[] input = [3, 1, 4, 1, 5];
        Assert.IsAssignableFrom<Type>(Fixes.Run(Method(body), input));
        Assert.Equal(expected, Fixes.Run(await Fix.Mends(Method(body), faulty, mended), input));
    }

    [Fact]
    public async Task NestedLoopsAreMendedTogether()
    {
        var mended = await Fix.All("public static int M(int[,] a) { int s = 0; for (int y = 0; y <= a.GetLength(0); y++) for (int x = 0; x <= a.GetLength(1); x++) s += a[y, x]; return s; }");
        Assert.Equal(21, Fixes.Run(mended, new[,] { { 1, 2, 3 }, { 4, 5, 6 } }));
    }

    [Fact]
    public async Task InclusiveBinarySearchKeepsItsTest()
    {
        var mended = await Fix.Mends("""
            public static int M(int[] a, int key)
            {
                int low = 0, high = a.Length;
                while (low <= high)
                {
                    int middle = low + (high - low) / 2;
                    int found = a[middle];
                    if (found == key) return middle;
                    if (found < key) low = middle + 1; else high = middle - 1;
                }
                return ~low;
            }
            """, "a.Length", "a.Length - 1");
        int[] sorted = [2, 4, 6];
        Assert.All(Enumerable.Range(1, 7), key => Assert.Equal(Array.BinarySearch(sorted, key), Fixes.Run(mended, sorted, key)));
    }

    [Theory]
    [InlineData("for (int i = 1; i <= a.Length; i++) s += a[i];", "a[i]", "a[i - 1]")]
    [InlineData("for (int i = a.Length; i > 0; i--) s += a[i];", "a[i]", "a[i - 1]")]
    [InlineData("for (int i = 0; i < a.Length; i += 2) s += a[i] * a[i + 1];", "i < a.Length", "i <= a.Length - 2")]
    [InlineData("var t = new int[8]; for (int i = 1; i <= 8; i++) t[i] = t[i - 1] + i; s = t[^1];", "int[8]", "int[9]")]
    [InlineData("int i = 0; while (a[i] == 0) i++; s = i;", "(a[i]", "(i < a.Length && a[i]")]
    [InlineData("var b = a.Where(x => x > 1).ToArray(); for (int i = 0; i < a.Length; i++) for (int j = 0; j < b.Length; j++) s += a[i] * b[i];", "b[i]", "b[j]")]
    public Task GuessIsLeftToTheMenu(string body, string faulty, string mended) => Fix.OnlyOffers(Method(body), faulty, mended);

    /// <summary>A shorter loop would silence each of these, and lose work.</summary>
    [Theory]
    [InlineData("for (int i = 0; i < a.Length; i++) { s += a[i]; if (a[i] < a[i + 1]) s++; }")]
    [InlineData("for (int i = 0; i < a.Length; i++) s += a[i + 1];")]
    [InlineData("var sums = new int[a.Length + 1]; for (int i = 0; i <= a.Length; i++) { sums[i] = s; s += a[i]; } s = sums[^1];")]
    [InlineData("var sums = new int[a.Length]; for (int i = 0; i < a.Length; i++) sums[i] = sums[i - 1] + a[i];")]
    [InlineData("int i = 0; while (i <= a.Length && a[i] != 7) i++; s = i > a.Length ? -1 : i;")]
    [InlineData("for (int i = 0; i <= a.Length; i++) { s += a[i]; if (i == a.Length) s = -s; }")]
    [InlineData("int end = a.Length; while (end > 0 && a[end] == 0) end--; s = end;")]
    [InlineData("var y = (int[])a.Clone(); for (int i = 0; i < a.Length; i++) s += a[i] * y[i + 1] - a[i + 1] * y[i];")]
    [InlineData("for (int i = a.Length - 1; i >= 0; i--) s += a[i - 1];")]
    [InlineData("for (int i = 0; i < a.Length; i++) { if (a[i] != a[i - 1]) s += a[i]; }")]
    [InlineData("for (int i = 0; i < a.Length; i++) s += a[i] < a[i + 1] ? -a[i] : a[i];")]
    [InlineData("for (int i = 0; i < a.Length; i++) { if (a[i] == a[i + 1]) s++; else Console.Write(s); }")]
    [InlineData("for (int i = 0; i + 2 <= a.Length; i += 2) s += a[i] + a[i + 2];")]
    public async Task FixAllSkipsNoWork(string body) => Assert.Equal(Method(body), await Fix.All(Method(body)));

    [Fact]
    public async Task ShrinkingListIsWalkedBackwards()
    {
        const string Code = "public static int M(List<int> list) { int last = list.Count - 1; for (int i = 0; i <= last; i++) { if (list[i] == 0) list.RemoveAt(i); } return list.Count; }";
        var mended = await Fix.OnlyOffers(Code, "i = 0; i <= last; i++", "i = last; i >= 0; i--");
        Assert.Equal(typeof(ArgumentOutOfRangeException), Fixes.Run(Code, new List<int> { 0, 0, 1 }));
        Assert.Equal(1, Fixes.Run(mended, new List<int> { 0, 0, 1 }));
    }

    private static string Method(string body) => $"public static int M(int[] a) {{ int s = 0; {body} return s; }}";
}
