namespace ArraySafety.Tests.Modernize;

public class StringTests
{
    [Fact]
    public Task ReadsThatStayInsideUseTheString() => Migration.Rewrites(
        "ARR5001",
        "public static int M(string a, string b) { int n = Math.Min(a.Length, b.Length), i = 0; fixed (char* x = a, y = b) while (i < n && x[i] == y[i]) i++; return i; }",
        "public static int M(string a, string b) { int n = Math.Min(a.Length, b.Length), i = 0; while (i < n && a[i] == b[i]) i++; return i; }");

    [Fact]
    public Task ASingleReadTestsForTheTerminator() => Migration.Rewrites(
        "ARR5001",
        "public static int M(string s) { int i = s.Length & ~1; fixed (char* p = s) return p[i] + 1; }",
        @"public static int M(string s) { int i = s.Length & ~1; return (i == s.Length ? '\0' : s[i]) + 1; }");

    [Theory]
    [InlineData("char* q = p; while (*q != 0) n += *q++;")]
    [InlineData("for (int i = 0; i <= s.Length; i++) n = n * 3 + p[i];")]
    [InlineData("for (int i = 0; i < s.Length; i++) n += p[i] * p[i + 1];")]
    [InlineData("for (int i = 0; i < s.Length; ) { i++; n = n * 3 + p[i]; }")]
    [InlineData("for (int i = 0; i < s.Length; i++) n = n * 3 + p[i++] + p[i];")]
    [InlineData("for (int i = 0; i < s.Length; n += p[i]) i++;")]
    [InlineData("int i = 0; if (i < s.Length) while (n++ < s.Length + 1) { h += p[i]; i++; }")]
    [InlineData("int i = 0; if (i >= s.Length) return 0; again: h += p[i]; if (i++ < s.Length) goto again;")]
    [InlineData("int i = 0; void Skip() => i = s.Length; if (i < s.Length) { Skip(); n = p[i]; }")]
    [InlineData("int* pair = (int*)p; for (int left = s.Length; left > 0; left -= 2) n ^= *pair++;")]
    [InlineData("if (s != null) n = new string(p).Length + new string(p, 0, s.Length + 1).Length;")]
    public Task TheTerminatorStaysReadable(string body) => Migration.Behaves($"public static int M(string s) {{ int n = 0, h = 0; fixed (char* p = s) {{ {body} }} return n + h; }}");

    [Fact]
    public Task ACalleeMayReadTheTerminator() => Migration.Behaves("""
        static int Hash(char* p, int n) { int h = 0; for (int i = 0; i < n; i++) h = h * 3 + p[i]; return h; }
        public static int M(string s) { fixed (char* p = s) return Hash(p, s.Length + 1); }
        """);

    [Fact]
    public Task EncodingTakesSpans() => Migration.Rewrites(
        "ARR5001",
        "public static int M(string s) { if (s == null) return 0; fixed (char* p = s) return Encoding.UTF8.GetByteCount(p, s.Length); }",
        "public static int M(string s) { if (s == null) return 0; return Encoding.UTF8.GetByteCount(s.AsSpan()); }");

    [Theory]
    [InlineData("void M(string s) { fixed (char* p = s) *p = 'x'; }")]
    [InlineData("string M(byte[] a) { fixed (byte* p = a) return Encoding.UTF8.GetString(p, a.Length); }")]
    [InlineData("string text = \"\"; int M(int i) { fixed (char* p = text) { char* q = p + i; while (*q++ == ' ') i++; } return i; }")]
    public Task LeavesAlone(string members) => Migration.LeavesAlone(members);
}
