namespace ArraySafety.Tests.Modernize;

public class PinTests
{
    [Fact]
    public Task IndexesTheArrayAndKeepsComments() => Migration.Rewrites("ARR5001", """
            public static unsafe int M(int[] data)
            {
                int sum = 0;
                fixed (int* p = data) // all of it
                {
                    #region Sum
                    for (int i = 0; i < data.Length; i++)
                        sum += p[i] * *(p + i); // squares
                    #endregion
                }
                return sum;
            }
        """, """
            public static int M(int[] data)
            {
                int sum = 0;
                // all of it
                #region Sum
                for (int i = 0; i < data.Length; i++)
                    sum += data[i] * data[i]; // squares
                #endregion
                return sum;
            }
        """);

    [Fact]
    public Task NegatedIndexIsSubtracted() => Migration.Rewrites("ARR5001", """
            public static int M(int[] data)
            {
                int sum = 0, lag = 2;
                fixed (int* start = data)
                {
                    for (int* p = start + lag; p < start + data.Length; p++)
                        sum += p[-lag];
                }
                return sum;
            }
        """, """
            public static int M(int[] data)
            {
                int sum = 0, lag = 2;
                for (int pos = lag; pos < data.Length; pos++)
                    sum += data[pos - lag];
                return sum;
            }
        """);

    [Fact]
    public Task WalkingPointersBecomeIndexes() => Migration.Rewrites("ARR5001", """
            public static int M(byte[] data)
            {
                fixed (byte* start = data)
                {
                    byte* end = start + data.Length;
                    for (byte* p = start; p < end; p++)
                        if (*p > 90) return (int)(p - start);
                    return -1;
                }
            }
        """, """
            public static int M(byte[] data)
            {
                int end = data.Length;
                for (int pos = 0; pos < end; pos++)
                    if (data[pos] > 90) return pos;
                return -1;
            }
        """);

    [Fact]
    public Task InteriorPointerReachesBack() => Migration.Rewrites(
        "ARR5001",
        "public static int M(int[] a) { if (a.Length < 3) return 0; fixed (int* p = &a[1]) return p[-1] + p[1]; }",
        "public static int M(int[] a) { if (a.Length < 3) return 0; return a[0] + a[2]; }");

    [Fact]
    public Task EmptyAndNullArraysPinAsNull() => Migration.Rewrites(
        "ARR5001",
        "public static int M(int[] maybeNull) { fixed (int* p = maybeNull) return p != null && *p > 5 ? 1 : p == null ? 2 : 3; }",
        "public static int M(int[] maybeNull) { return maybeNull != null && maybeNull.Length != 0 && maybeNull[0] > 5 ? 1 : maybeNull == null || maybeNull.Length == 0 ? 2 : 3; }");

    [Fact]
    public Task ABoundThatFollowsTheReadMovesBeforeIt() => Migration.Rewrites(
        "ARR5001",
        "public static int M(byte[] a) { int n = 0, max = a.Length; if (max > 0) fixed (byte* p = a) while (p[n] < 200 && n < max) n++; return n; }",
        "public static int M(byte[] a) { int n = 0, max = a.Length; if (max > 0) while (n < max && a[n] < 200) n++; return n; }");

    [Fact]
    public Task StackMemoryBecomesASpan() => Migration.Rewrites(
        "ARR5002",
        "public static int M(byte[] a) { int *counts = stackalloc int[4] { 0, 0, 0, 0 }; foreach (var b in a) counts[b & 3]++; return *counts; }",
        "public static int M(byte[] a) { Span<int> counts = stackalloc int[4] { 0, 0, 0, 0 }; foreach (var b in a) counts[b & 3]++; return counts[0]; }");

    [Theory]
    [InlineData("fixed (int* p = &a[0]) { int s = 0; for (int i = 0; i < a.Length; i++) s += p[i]; return s; }")]
    [InlineData("fixed (int* p = a) { int n = a.Length; a = new int[n]; return n > 0 ? p[n - 1] : 0; }")]
    [InlineData("int k = 0; if (a.Length < 3) return 0; fixed (int* p = &a[k]) { k = 2; return *p + k; }")]
    [InlineData("int i = 0; fixed (int* p = a) while (i < a.Length - 1) p[i++] += p[i]; return i;")]
    [InlineData("fixed (int* p = a) { int* q = p + a.Length; while (q > p) *--q += (int)(q - p); return 0; }")]
    [InlineData("fixed (int* p = a) return (p + a.Length - p) * int.MaxValue;")]
    [InlineData("fixed (int* p = a) { var d = p + a.Length - p; return d << 40; }")]
    [InlineData("long s = 0; fixed (int* p = a) for (long i = 0; i < a.Length; i++) s += *(p + i) + p[(ulong)i] + (p + 0)[(uint)i]; return s;")]
    [InlineData("fixed (int* p = a, q = b) { int* to = p; for (int i = 0; i < a.Length; i++) { to[i]++; to = to[i] > 50 ? p : q; } } return 0;")]
    [InlineData("fixed (int* p = a) { int* best = null; for (int* q = p; q < p + a.Length; q++) if (best == null || *q > *best) best = q; return best == null ? -1 : best - p; }")]
    [InlineData("int* x = stackalloc int[2], y = stackalloc int[2]; *x = 1; *y = 2; foreach (var v in a) { int* t; t = x; x = y; y = t; *x += v; } return *x;")]
    [InlineData("int* top = stackalloc int[40]; int* bottom = top; foreach (var v in a) *top++ = v; long s = 0; while (top != bottom) s = s * 3 + *--top; return s;")]
    [InlineData("int s = 0; fixed (int* p = a) { int n = a.Length; if (n > 0) s = *p; } fixed (int* p = b) { int n = b.Length; if (n > 0) s += *p; } return s;")]
    [InlineData("if (a.Length > 0) fixed (int* p = a) if (*p > 50) return 1; else return 2; return 3;")]
    [InlineData("int* q; int i; fixed (int* x = a, y = b) { for (q = x, i = 0; i < a.Length; i++) *q++ += i; q = y + b.Length; while (q > y) *--q -= 3; } return 0;")]
    public Task KeepsBehaviour(string body) => Migration.Behaves($"public static long M(int[] a, int[] b) {{ {body} }}");

    [Fact]
    public Task StructsAreChangedInPlace() => Migration.Behaves("""
        struct Cell { public int Value; public void Bump() => Value++; }
        public static int M(int[] a)
        {
            var cells = new Cell[a.Length + 1];
            fixed (Cell* first = cells)
                for (Cell* c = first; c < first + a.Length; c++) { c->Value = a[c - first]; c->Bump(); (*c).Bump(); }
            return cells.Sum(cell => cell.Value);
        }
        """);

    [Theory]
    [InlineData("[DllImport(\"c\")] static extern void Native(byte* p); void M(byte[] a) { fixed (byte* p = a) { p[0] = 1; Native(p); } }")]
    [InlineData("byte* kept; void M(byte[] a) { fixed (byte* p = a) { p[0] = 1; kept = p; } }")]
    [InlineData("bool M(byte[] a) { fixed (byte* p = a) return ((nuint)p & 3) == 0 && *p == 0; }")]
    [InlineData("void M(byte[] a, Action run) { fixed (byte* p = a) run(); }")]
    [InlineData("nint M(byte[] a) { fixed (byte* p = a) { *p = 1; return Marshal.UnsafeAddrOfPinnedArrayElement(a, 0); } }")]
    [InlineData("int M() { int* p = stackalloc int[1]; Func<int> read = () => *p; return read(); }")]
    [InlineData("int M(int[,] grid) { fixed (int* p = grid) return p[3]; }")]
    [InlineData("void M(ReadOnlySpan<int> s) { fixed (int* p = s) *p = 1; }")]
    [InlineData("bool M(int[] a, int[] b) { fixed (int* p = a, q = b) return p < q; }")]
    [InlineData("int M(int[] a) { int* q; fixed (int* p = a) q = p; return *q; }")]
    [InlineData("int M(int[] a) { fixed (int* p = a) return p[/* the second */ 1] + *(p /* lost */ + 1); }")]
    [InlineData("float M(System.Numerics.Vector3 v) { float* f = &v.X; return f[1]; }")]
    [InlineData("int M(int[] a, bool all) { fixed (int* p = a) { int* q = all ? p : null; return q == null ? 0 : 1; } }")]
    [InlineData("void M(int[] a, int[] b) { fixed (int* x = a, y = b) { int* q = x; for (int i = 0; i < 2; i++) { *q++ = 1; q = y; } } }")]
    [InlineData("void M(int[] a, int[] b, bool c) { fixed (int* x = a, y = b) { int* q = x; if (c) q = y; *q++ = 1; } }")]
    public Task LeavesAlone(string members) => Migration.LeavesAlone(members);
}
