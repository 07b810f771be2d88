using CsCheck;

namespace ArraySafety.Tests.Modernize;

/// <summary>Generates pointer loops that stay in bounds, rewrites them, and runs both versions.</summary>
public class GeneratedLoopTests
{
    private const int Programs = 60;

    // Each loop has a body that may touch one element on either side of '@', which stays within [lo, hi).
    private static readonly Gen<string> Loop = Gen.OneOfConst(
        "for (T* q = lo; q < hi; q++) { BODY(q) }",
        "for (T* q = lo; hi - q >= 2; q += 2) { BODY(q) }",
        "for (T* q = hi - 1; q >= lo; q--) { BODY(q) }",
        "{ T* q = hi; while (q != lo) { --q; BODY(q) } }",
        "for (int i = 0; i < hi - lo; i++) { BODY((lo + i)) }",
        "for (uint i = (uint)(hi - lo); i-- > 0; ) { T* q = &lo[i]; BODY(q) }",
        "{ T* q = lo; for (long left = hi - lo; left > 0; left--) { T* r = q++; BODY(r) } }",
        "for (T* q = lo, r = hi - 1; q < r; q++, r--) { T* m = (h & 1) == 0 ? q : r; BODY(m) }",
        "{ T* q = lo; while (q < hi) { h = h * 3 + *q++; if (q < hi) { BODY(q) } } }");

    private static readonly Gen<string> Statement = Gen.OneOfConst(
        "h = h * 31 + *@;", "h ^= @[1] - @[-1];", "*@ = (T)(h + *(@ - 1));", "@[1] += (T)(@ - lo);", "(*@)++;", "h += (@ - lo) * int.MaxValue;",
        "h += *(ushort*)@;", "*(ushort*)@ ^= (ushort)h;", "*(short*)(@ - 1) = (short)h;", "h += ((byte*)@)[1];", "h += (byte*)@ - (byte*)lo;",
        "{ int k = 0; @[k++] = (T)(@[k--] + k); }", "if (*@ > *lo && @ + 1 < hi) continue;", "Buffer.MemoryCopy(@ - 1, @, 2 * sizeof(T), 2 * sizeof(T));",
        "h += Ahead#(@);", "h += Behind#(@);", "Swap#(@, @ + 1);", "h += *Larger#(@ - 1, @) + (Larger#(@, @ + 1) - lo);");

    private static readonly Gen<string> Buffer = Gen.OneOfConst(
        "fixed (T* p = a) { T* lo = p + 1, hi = p + a.Length - 1; LOOPS }",
        "fixed (T* lo = &a[1]) { T* hi = lo + (a.Length - 2); LOOPS }",
        "fixed (T* p = a.AsSpan(1)) { T* lo = p + 1; T* hi = &p[a.Length - 2]; LOOPS }",
        "T* p = stackalloc T[a.Length]; for (int j = 0; j < a.Length; j++) p[j] = a[j]; T* lo = p + 1, hi = p + a.Length - 1; LOOPS for (int j = 0; j < a.Length; j++) a[j] = p[j];",
        "fixed (T* p = a) h = Run#(p + 1, p + a.Length - 1); static long Run#(T* lo, T* hi) { long h = 1; LOOPS return h; }");

    private static readonly (string Name, string Code)[] Callees =
    [
        ("Ahead#", "static long Ahead#(T* p) => p[0] * 2L + p[1];"),
        ("Behind#", "static long Behind#(T* p) { p--; return *p++ - *p; }"),
        ("Swap#", "static void Swap#(T* x, T* y) { T t = *x; *x = *y; *y = t; }"),
        ("Larger#", "static T* Larger#(T* x, T* y) => *x > *y ? x : y;"),
    ];

    private static readonly Gen<string> FilledLoop = Gen.Select(Loop, Statement.Array[1, 3], (loop, body) =>
    {
        var (start, end) = (loop.IndexOf("BODY(", StringComparison.Ordinal), loop.IndexOf(") }", loop.IndexOf("BODY(", StringComparison.Ordinal), StringComparison.Ordinal));
        return loop[..start] + string.Join(" ", body).Replace("@", loop[(start + "BODY(".Length)..end], StringComparison.Ordinal) + loop[(end + 1)..];
    });

    private static readonly Gen<string> Program = Gen.Select(Gen.OneOfConst("byte", "short", "int", "long"), Buffer, FilledLoop.Array[1, 2], (type, buffer, loops) =>
    {
        var method = $"public static long M#(T[] a) {{ long h = 0; if (a.Length < 4) return h; {buffer.Replace("LOOPS", string.Join(" ", loops), StringComparison.Ordinal)} return h; }}";
        var members = Callees.Where(callee => method.Contains(callee.Name, StringComparison.Ordinal)).Select(callee => callee.Code).Append(method);
        return string.Join("\n", members).Replace("T", type, StringComparison.Ordinal);
    });

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public Task RewrittenLoopsBehaveAsTheOriginals(uint seed)
    {
        var random = new PCG(seed, seed);
        return Migration.Behaves(string.Join("\n", Enumerable.Range(0, Programs).Select(i => Program.Generate(random, null, out _).Replace("#", $"{i}", StringComparison.Ordinal))));
    }
}
