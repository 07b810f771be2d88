using ArraySafety.CodeFixes.Pointers;

namespace ArraySafety.Tests.Pointers;

/// <summary>Faulty code that only reads is run on a window into a larger array, so that what lies outside the buffer is known.</summary>
public class BoundsFixTests
{
    private static readonly Fixes Fix = new(new PointerFixProvider());

    [Theory]
    [InlineData("fixed (int* start = a) for (int* p = start, end = start + a.Length; p <= end; p++) s += *p;", "<=", "<", 15)]
    [InlineData("fixed (int* p = a) for (int i = 0; i <= a.Length; i++) s += p[i];", "<=", "<", 15)]
    [InlineData("fixed (int* p = a) for (int i = 0; i < a.Length; i++) s += *(p + i * sizeof(int));", " * sizeof(int)", "", 15)]
    [InlineData("fixed (int* start = a) { int* p = start; for (int n = a.Length; n > 0; n--) { s += *p; p += sizeof(int); } }", "p += sizeof(int)", "p++", 15)]
    [InlineData("int size = a.Length * sizeof(int); fixed (int* p = a) for (int i = 0; i < size; i++) s += p[i];", " * sizeof(int)", "", 15)]
    [InlineData("fixed (int* p = a) s = new Span<int>(p, a.Length * sizeof(int)).ToArray().Sum();", " * sizeof(int)", "", 15)]
    [InlineData("fixed (int* p = a) for (int k = 0; k < a.Length; k++) s = s * 10 + p[a.Length - k];", "- k", "- 1 - k", 54321)]
    [InlineData("fixed (int* p = a) { int i = 0; for (; i < a.Length; i += 2) s += p[i] + p[i + 1]; for (; i < a.Length; i++) s += p[i]; }", "i < a.Length; i += 2", "i <= a.Length - 2; i += 2", 15)]
    [InlineData("fixed (int* start = a) { int* p = start; int left = a.Length; while (left >= 1) { s += p[0] + p[1]; p += 2; left -= 2; } while (left-- > 0) s += *p++; }", ">= 1", ">= 2", 15)]
    public async Task FixAllKeepsTheReadsInside(string body, string faulty, string mended, int expected)
    {
        ArraySegment<int> memory = new([1, 2, 3, 4, 5, .. Enumerable.Repeat(100, 40)], 0, 5);
        Assert.NotEqual(expected, Fixes.Run(Method(body), memory));
        Assert.Equal(expected, Fixes.Run(await Fix.Mends(Method(body), faulty, mended), memory));
    }

    [Theory]
    [InlineData("static int M(string s) => N(s); public static int N(ReadOnlySpan<char> s) { nuint count = (nuint)s.Length; int r = 0; fixed (char* p = s) for (nuint k = 0; k < count - 1; k++) r += p[k + 1] - p[k]; return r; }", "k < count - 1", "k + 1 < count", 3)]
    [InlineData("public static int M(string s) { var p = (byte*)NativeMemory.Alloc((nuint)s.Length); p[s.Length] = 0; int r = p[s.Length]; NativeMemory.Free(p); return r; }", "(nuint)s.Length", "(nuint)s.Length + 1", 0)]
    [InlineData("public static int M(string s) { var p = (char*)Marshal.AllocHGlobal(s.Length); int r = 0; for (int i = 0; i < s.Length; i++) r += p[i] = s[i]; Marshal.FreeHGlobal((nint)p); return r; }", "(s.Length)", "(checked(s.Length * sizeof(char)))", 394)]
    [InlineData("public static int M(string s) => N(Encoding.ASCII.GetBytes(s)); public static int N(byte[] b) { int r = 0; fixed (byte* p = b) { var w = (short*)p; for (int i = 0; i < b.Length; i++) r += w[i] & 0xFF; } return r; }", "b.Length", "b.Length / sizeof(short)", 196)]
    [InlineData("public static int M(string s) { int* p = stackalloc int[3]; p[0] = 1; p[1] = 2; p[3] = s.Length; return new Span<int>(p, 3).ToArray().Sum(); }", "p[3]", "p[2]", 7)]
    public async Task FixAllMendsTheCount(string code, string faulty, string mended, int expected) => Assert.Equal(expected, Fixes.Run(await Fix.Mends(code, faulty, mended), "abcd"));

    [Fact]
    public async Task OutsideInputIsCheckedUnasked()
    {
        var mended = await Fix.Mends("public static int M(string text) { int* table = stackalloc int[] { 7, 8 }; int i = int.Parse(text); return table[i]; }", "return",
            "ArgumentOutOfRangeException.ThrowIfNegative(i); ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(i, 2); return");
        Assert.Equal(8, Fixes.Run(mended, "1"));
        Assert.Equal(typeof(ArgumentOutOfRangeException), Fixes.Run(mended, "2"));
        Assert.Equal(typeof(ArgumentOutOfRangeException), Fixes.Run(mended, "-1"));
    }

    [Theory]
    [InlineData("static int M() { byte* p = stackalloc byte[12]; return new Span<byte>(p, 16).Length; }", "16", "12")]
    [InlineData("static int M() { byte* p = stackalloc byte[12]; return new Span<byte>(p, 16).Length; }", "12", "16")]
    [InlineData("static void Fill(int* p, int n) { for (int i = 0; i < n; i++) p[i] = 0; } static void M() { var a = new int[4]; fixed (int* p = a) Fill(p, 6); }", "p, 6", "p, 4")]
    [InlineData("static void M(Action<nint> use) { byte* p = stackalloc byte[8]; byte* end = p + 80; use((nint)end); }", "80", "8")]
    [InlineData("public static int M() { byte* p = stackalloc byte[] { 1, 2, 3, 4 }; int n = 0; while (p[n] != 0) n++; return n; }", "3, 4", "3, 4, 0")]
    [InlineData("static void M() { int* p = stackalloc int[4]; int* w = p + 4; for (int i = 0; i < 4; i++) *w-- = i; }", "*w--", "*--w")]
    public async Task MenuOffersTheGuess(string code, string faulty, string mended)
    {
        var expected = code.Replace(faulty, mended, StringComparison.Ordinal);
        Assert.Contains(expected, (await Fix.Menu(code)).Select(action => action.Code));
        Assert.NotEqual(expected, await Fix.All(code));
    }

    [Fact]
    public async Task FactorThatMakesBytesStays()
    {
        var menu = await Fix.Menu("public static int M(int[] a) { int s = 0; fixed (int* q = a) { var p = (byte*)q; for (int i = 0; i <= a.Length; i++) s += *(int*)(p + i * sizeof(int)); } return s; }");
        Assert.NotEmpty(menu);
        Assert.All(menu, action => Assert.Contains("i * sizeof(int)", action.Code, StringComparison.Ordinal));
    }

    private static string Method(string body) => $"public static int M(ArraySegment<int> window) {{ Span<int> a = window; int s = 0; {body} return s; }}";
}
