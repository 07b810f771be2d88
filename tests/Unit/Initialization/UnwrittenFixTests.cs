using ArraySafety.CodeFixes.Initialization;
using Microsoft.CodeAnalysis.CSharp;

namespace ArraySafety.Tests.Initialization;

public class UnwrittenFixTests
{
    private const string Counters = """
        [SkipLocalsInit]
        static int[] Subject()
        {
            Span<int> counts = stackalloc int[16]; // One for each digit.
            foreach (var digit in "1121")
                counts[digit & 15]++;
            return counts[..3].ToArray();
        }
        """;

    private static readonly Fixes Fix = new(new InitializationFixProvider());

    [Fact]
    public async Task CountersAreCleared()
    {
        Assert.NotEqual("0 3 1", DirtyMemory.Run(Counters));
        Assert.Equal("0 3 1", DirtyMemory.Run(await Fix.Mends(Counters, "digit.\n", "digit.\n    counts.Clear();\n")));
    }

    [Theory]
    [InlineData("int* p = stackalloc int[2]; p[1] += 7; return p[1];", "[2];", "[2] { 0, 0 };", "7")]
    [InlineData("int* p = stackalloc int[64]; p[9] |= 4; return p[9];", "[64];", "[64]; new Span<int>(p, 64).Clear();", "4")]
    [InlineData("Span<bool> seen = stackalloc bool[4]; foreach (var c in \"ab\") { if (seen[c & 3]) return c; seen[c & 3] = true; } return 0;", "[4];", "[4]; seen.Clear();", "0")]
    [InlineData("Span<char> s = stackalloc char[16]; 42.TryFormat(s, out var n); return new string(s);", "string(s)", "string(s[..n])", "42")]
    [InlineData("Span<byte> s = stackalloc byte[16]; Stream from = new MemoryStream(new byte[] { 5, 6 }); var n = from.Read(s); return s.ToArray();", "s.To", "s[..n].To", "5 6")]
    [InlineData("var a = ArrayPool<int>.Shared.Rent(10); a[3]++; return a[3];", "(10);", "(10); Array.Clear(a, 0, 10);", "1")]
    [InlineData("var a = ArrayPool<int>.Shared.Rent(10); a[3]++; return a.Sum();", "(10);", "(10); Array.Clear(a, 0, a.Length);", "1")]
    [InlineData("var a = ArrayPool<byte>.Shared.Rent(16); Stream from = new MemoryStream(new byte[] { 65 }); var n = from.Read(a); return Encoding.ASCII.GetString(a);", "String(a)", "String(a, 0, n)", "A")]
    [InlineData("var a = ArrayPool<byte>.Shared.Rent(16); Stream from = new MemoryStream(new byte[] { 65 }); var n = from.Read(a, 0, 16); return Encoding.ASCII.GetString(a, 0, a.Length);", "a.Length", "n", "A")]
    [InlineData("var p = (int*)NativeMemory.Alloc(8); return ++p[1];", ".Alloc", ".AllocZeroed", "1")]
    [InlineData("var p = (int*)NativeMemory.AlignedAlloc(32, 16); return ++p[1];", "16);", "16); NativeMemory.Clear(p, 32);", "1")]
    [InlineData("var p = (int*)Marshal.AllocHGlobal(8); return ++p[1];", "(8);", "(8); new Span<byte>(p, 8).Clear();", "1")]
    [InlineData("var a = GC.AllocateUninitializedArray<int>(4); return ++a[1];", "GC.AllocateUninitializedArray<int>(4)", "new int[4]", "1")]
    [InlineData("var a = GC.AllocateUninitializedArray<int>(4, pinned: true); return ++a[1];", "Uninitialized", "", "1")]
    [InlineData("Unsafe.SkipInit(out int sum); sum += 2; return sum;", "Unsafe.SkipInit(out int sum)", "int sum = 0", "2")]
    [InlineData("Span<char> s = stackalloc char[16]; 42.TryFormat(s, out var n); return s.Slice(0, 16).ToString();", "s.Slice(0, 16)", "s[..n]", "42")]
    [InlineData("Span<int> s = MemoryMarshal.Cast<byte, int>(stackalloc byte[64]); return ++s[1];", "[64]);", "[64]); s.Clear();", "1")]
    [InlineData("int[] a = null; if (a is null) a = ArrayPool<int>.Shared.Rent(8); return ++a[1];", "a = ArrayPool<int>.Shared.Rent(8);", "{ a = ArrayPool<int>.Shared.Rent(8); Array.Clear(a, 0, 8); }", "1")]
    [InlineData("var p = (int*)Marshal.AllocHGlobal(int.Parse(\"8\")); return ++*p;", "var p = (int*)Marshal.AllocHGlobal(int.Parse(\"8\"));", "var size = int.Parse(\"8\"); var p = (int*)Marshal.AllocHGlobal(size); new Span<byte>(p, size).Clear();", "1")]
    public async Task EvidentRepairGivesTheRightResult(string body, string faulty, string mended, string result) =>
        Assert.Equal(result, DirtyMemory.Run(await Fix.Mends(Skipping(body), faulty, mended)));

    [Theory]
    [InlineData("Span<byte> s = stackalloc byte[6]; s[0] = 1; BinaryPrimitives.WriteInt16BigEndian(s[4..], 2); return s.ToArray();", "[6];", "[6]; s[1..4].Clear();", "1 0 0 0 0 2")]
    [InlineData("Span<byte> s = stackalloc byte[3]; s[0] = 1; s[2] = 2; return s.ToArray();", "[3];", "[3]; s[1] = 0;", "1 0 2")]
    [InlineData("Span<byte> s = stackalloc byte[8]; s[0] = 1; s[1] = 2; return s.ToArray();", "s.To", "s[..2].To", "1 2")]
    [InlineData("var key = new byte[] { 9 }; Span<byte> s = stackalloc byte[3]; key.CopyTo(s); return s.ToArray();", "To(s);", "To(s); s[key.Length..].Clear();", "9 0 0")]
    [InlineData("var key = new byte[] { 9 }; Span<byte> s = stackalloc byte[3]; key.CopyTo(s); return s.ToArray();", "s.To", "s[..key.Length].To", "9")]
    [InlineData("Span<char> s = stackalloc char[16]; 42.TryFormat(s, out _); return s.ToString();", "_); return s", "var written); return s[..written]", "42")]
    [InlineData("Span<char> s = stackalloc char[8]; var n = 0; s[n++] = 'a'; return new string(s);", "string(s)", "string(s[..n])", "a")]
    [InlineData("Span<char> s = stackalloc char[8]; var i = 8; s[--i] = 'z'; return new string(s);", "string(s)", "string(s[i..])", "z")]
    [InlineData("Span<int> s = stackalloc int[3]; for (var i = 0; i < 2; i++) s[i] = i; return s.ToArray();", "i < 2", "i <= 2", "0 1 2")]
    [InlineData("Span<int> s = stackalloc int[3]; for (var i = 2; i > 0; i--) s[i] = i; return s.ToArray();", "i > 0", "i >= 0", "0 1 2")]
    [InlineData("Span<int> s = stackalloc int[4]; var n = 0; s[n++] = 5; var sum = 0; for (var i = 0; i <= n; i++) sum += s[i]; return sum;", "<= n", "< n", "5")]
    [InlineData("Span<int> s = stackalloc int[4]; var n = 0; s[n++] = 5; var sum = 0; for (var i = 0; i < s.Length; i++) sum += s[i]; return sum;", "s.Length", "n", "5")]
    [InlineData("Span<(int A, int B)> s = stackalloc (int, int)[1]; s[0].A = 1; return s[0].B;", "[1];", "[1]; s.Clear();", "0")]
    [InlineData("var p = Marshal.AllocHGlobal(4); return Marshal.ReadInt32(p);", "(4);", "(4); new Span<byte>((void*)p, 4).Clear();", "0")]
    [InlineData("Span<char> s = stackalloc char[16]; 42.TryFormat(s, out var n); return new string(s[..8]);", "..8", "..n", "42")]
    [InlineData("Stream from = new MemoryStream(new byte[] { 1, 2 }); Span<byte> s = stackalloc byte[2]; from.Read(s); return s.ToArray();", "Read", "ReadExactly", "1 2")]
    [InlineData("static int Bump(Span<int> s) => ++s[9]; return Bump(stackalloc int[16]);", "return Bump(stackalloc int[16])", "Span<int> buffer = stackalloc int[16]; buffer.Clear(); return Bump(buffer)", "1")]
    public async Task ChoiceIsLeftToTheMenu(string body, string faulty, string mended, string result) =>
        Assert.Equal(result, DirtyMemory.Run(await Fix.OnlyOffers(Skipping(body), faulty, mended)));

    [Theory]
    [InlineData("Span<long> s = stackalloc long[8]; for (var i = 1; i < 8; i++) s[i] = s[i - 1] * i; return s[7];")]
    [InlineData("Span<int> s = stackalloc int[2]; s[0] *= 3; return s[0];")]
    [InlineData("Span<int> s = stackalloc int[2]; s[0] = Math.Min(s[0], 5); return s[0];")]
    [InlineData("Span<int> memo = stackalloc int[2]; if (memo[0] == -1) memo[0] = 1; return 0;")]
    public async Task ZeroIsNotAssumedWhereAnotherStartIsLikely(string body) => Assert.Equal(Skipping(body), await Fix.All(Skipping(body)));

    [Fact]
    public async Task SliceComesBeforeClear()
    {
        var menu = await Fix.Menu(Skipping("Span<char> s = stackalloc char[16]; 42.TryFormat(s, out var n); return new string(s);"));
        Assert.Equal(["Read only what was written: 's[..n]'", "Add 's[n..].Clear()'"], menu.Select(action => action.Title));
    }

    [Fact]
    public async Task PaddingThatWorksTodayIsKept()
    {
        var code = "static byte[] Subject() { var key = new byte[] { 9 }; Span<byte> s = stackalloc byte[3]; key.CopyTo(s); return s.ToArray(); }";
        Assert.Equal(DirtyMemory.Run(code), DirtyMemory.Run(await Fix.Mends(code, "To(s);", "To(s); s[key.Length..].Clear();")));
    }

    [Fact]
    public Task FieldOfFixedWidthThatWorksTodayIsNotSlicedUnasked() => Fix.OnlyOffers(
        "public static void Send(Stream to, int id) { Span<byte> s = stackalloc byte[16]; id.TryFormat(s, out var n); to.Write(s); }", "Write(s)", "Write(s[..n])");

    [Fact]
    public Task BufferThatTravelsWithItsLengthIsNotSlicedUnasked() => Fix.OnlyOffers("""
        public interface ISink { void Take(ReadOnlySpan<char> text, int length); }
        [SkipLocalsInit] public static void Send(ISink to, int id) { Span<char> s = stackalloc char[16]; id.TryFormat(s, out var n); to.Take(s, 16); }
        """, "Take(s, 16)", "Take(s[..n], 16)");

    [Fact]
    public async Task CallersBufferIsNeverCleared() => Assert.Empty(await Fix.Menu(
        "[SkipLocalsInit] public static int Bump(int[] given) { Span<int> s = given is null ? stackalloc int[4] : given; return ++s[0]; }"));

    [Fact]
    public Task StackOrPoolIsClearedOnce() => Fix.Mends(
        "public static int Bump(byte n) { Span<int> s = n < 64 ? stackalloc int[64] : ArrayPool<int>.Shared.Rent(256); return ++s[n]; }", "(256);", "(256); s.Clear();");

    [Fact]
    public Task RangesAreNotUsedBeforeCSharp8() => (Fix with { Language = LanguageVersion.CSharp7_3, IsWholeFile = true }).Mends(
        "using System; class C { string Show(int x) { Span<char> s = stackalloc char[16]; x.TryFormat(s, out var n); return s.ToString(); } }", "s.ToString", "s.Slice(0, n).ToString");

    [Theory]
    [InlineData("int* p = stackalloc int[4]; return p[0];", "[4];", "[4] { 0, 0, 0, 0 };")]
    [InlineData("int* p = stackalloc int[64]; return p[0];", "[64];", "[64]; for (int i = 0; i < 64; i++) p[i] = 0;")]
    [InlineData("int* p = (int*)Marshal.AllocHGlobal(8); return ++p[1];", "(8);", "(8); Marshal.Copy(new byte[8], 0, (IntPtr)p, 8);")]
    public async Task NetFrameworkGetsFormsThatItHas(string body, string faulty, string mended) =>
        await (await NetFramework.Target(Fix)).Mends($"using System; using System.Runtime.InteropServices; unsafe class C {{ int M() {{ {body} }} }}", faulty, mended);

    private static string Skipping(string body) => $"[SkipLocalsInit] static object Subject() {{ {body} }}";
}
