namespace ArraySafety.Tests.Modernize;

public class ParameterTests
{
    [Fact]
    public Task PointerAndLengthBecomeOneSpan() => Migration.Rewrites("ARR5005", """
        static int Sum(int* p, int n) { int s = 0; for (int i = 0; i < n; i++) s += p[i]; return s; }
        public static int M(int[] maybeNull) { if (maybeNull == null) return -1; fixed (int* p = maybeNull) return Sum(p, maybeNull.Length); }
        """, """
        static int Sum(ReadOnlySpan<int> p) { int s = 0; for (int i = 0; i < p.Length; i++) s += p[i]; return s; }
        public static int M(int[] maybeNull) { if (maybeNull == null) return -1; return Sum(maybeNull); }
        """);

    [Fact]
    public Task ACalleeThatGoesForwardGetsASlice() => Migration.Rewrites("ARR5005", """
        static void Put(byte* p, int v) { p[0] = (byte)v; p[1] = (byte)(v >> 8); }
        public static void M(byte[] a) { fixed (byte* p = a) for (int i = 0; i + 2 <= a.Length; i += 2) Put(p + i, i * 99); }
        """, """
        static void Put(Span<byte> p, int v) { p[0] = (byte)v; p[1] = (byte)(v >> 8); }
        public static void M(byte[] a) { for (int i = 0; i + 2 <= a.Length; i += 2) Put(a.AsSpan(i), i * 99); }
        """);

    [Fact]
    public Task ACalleeThatLooksBackGetsTheBufferAndAnIndex() => Migration.Rewrites("ARR5005", """
        static int Rise(int* at) => *at - at[-1];
        public static int M(int[] a) { fixed (int* p = a) return a.Length > 2 ? Rise(p + 2) : 0; }
        """, """
        static int Rise(ReadOnlySpan<int> buffer, int at) => buffer[at] - buffer[at - 1];
        public static int M(int[] a) { return a.Length > 2 ? Rise(a, 2) : 0; }
        """);

    [Fact]
    public Task APointerToOneValueBecomesARef() => Migration.Rewrites("ARR5005", """
        static void Divide(int x, int* quotient) { *quotient = x / 3; }
        public static int M(int x) { int q; Divide(x, &q); return q; }
        """, """
        static void Divide(int x, ref int quotient) { quotient = x / 3; }
        public static int M(int x) { int q = 0; Divide(x, ref q); return q; }
        """);

    [Theory]
    [InlineData("static int F(int* p, int n) => n;", "fixed (int* p = maybeNull) return F(p, maybeNull.Length);")]
    [InlineData("static int F(int* p) => p == null ? -1 : *p;", "fixed (int* p = maybeNull) return F(p) + F(null);")]
    public Task NullInputBehavesAsBefore(string callee, string body) => Migration.Behaves($"{callee} public static int M(int[] maybeNull) {{ {body} }}");

    [Theory]
    [InlineData("static int F(int* p, int* end) => p < end ? *p + F(p + 1, end) : 0;", "return F(p, p + n);")]
    [InlineData("static int F(int* p, int n) => p[n - 1];", "return n > 1 ? F(p + 1, 0) : 0;")]
    [InlineData("static int G(int* p) => p[1]; static int F(int* p) => G(p);", "return n > 0 ? F(p - 1) : 0;")]
    [InlineData("static int G(int* p) => p[-1]; static int F(int* p) => G(p);", "return n > 0 ? F(p + 1) : 0;")]
    [InlineData("static int* F(int* p, int* e) { for (; p < e; p++) if (*p > 70) return p; return null; }", "int k = 0; for (int* q = p; (q = F(q, p + n)) != null; q++) k += (int)(q - p); return k;")]
    [InlineData("static int F(ref int* p) => *p++;", "int* q = p; int s = 0; while (q < p + n) s = s * 3 + F(ref q); return s;")]
    [InlineData("static int F(int** p) => *(*p)++;", "int* q = p; int s = 0; while (q < p + n) s = s * 3 + F(&q); return s;")]
    [InlineData("static void F(int* x, int* y) { int t = *x; *x = *y; *y = t; }", "for (int* lo = p, hi = p + n; hi - lo > 1; ) F(lo++, --hi); return 0;")]
    [InlineData("static void F(void* to, int size) { byte* b = (byte*)to; while (size-- > 0) *b++ = 1; }", "if (n > 1) F(p + 1, 3); F(&n, 2); return n;")]
    [InlineData("static T F<T>(T* p, int i) where T : unmanaged => p[i];", "return n > 0 ? F(p, n - 1) : 0;")]
    [InlineData("static int F(int[] a, int n) => -1; static int F(int* p, int n) => n > 0 ? *p : 0;", "return F(p, n) + F(a, n);")]
    [InlineData("", "static int F(int* q) => q[0] + q[1]; return n > 2 ? F(p + 1) : 0;")]
    public Task KeepsBehaviour(string callees, string body) => Migration.Behaves($"{callees} public static int M(int[] a) {{ int n = a.Length; fixed (int* p = a) {{ {body} }} }}");

    [Theory]
    [InlineData("public static int F(int* p) => p[1];", "")]
    [InlineData("protected virtual int F(int* p) => p[1];", "")]
    [InlineData("static int F(int* p) => p[1];", "public int Other(int* p) => F(p);")]
    [InlineData("static int F(int* p) => p[1];", "delegate*<int*, int> Other => &F;")]
    [InlineData("static int F(int* p) => p[1];", "object Other => typeof(C).GetMethod(\"F\");")]
    [InlineData("static int F(int* p) => p[1];", "static int F(ReadOnlySpan<int> p) => 0;")]
    [InlineData("static int F(int* p) => p[1];", "\n#if OTHER\nint Other(int* p) => F(p);\n#endif\n")]
    public Task LinkedPointersChangeTogetherOrNotAtAll(string callee, string obstacle) =>
        Migration.LeavesAlone($"{callee} {obstacle} int M(int[] a) {{ fixed (int* p = a) return *p + F(p); }}");
}
