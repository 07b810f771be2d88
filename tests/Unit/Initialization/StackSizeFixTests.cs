using ArraySafety.CodeFixes.Initialization;

namespace ArraySafety.Tests.Initialization;

public class StackSizeFixTests
{
    private const int BeyondAnyStack = 20_000_000;

    private static readonly Fixes Fix = new(new InitializationFixProvider());

    [Theory]
    [InlineData("Span<int> s = stackalloc int[n];", "stackalloc int[n]", "(uint)n <= 256 ? stackalloc int[n] : new int[n]")]
    [InlineData("Span<byte> s = n > 128 ? stackalloc byte[n] : new byte[n];", "n > 128", "n <= 128")]
    [InlineData("Span<long> s = n <= 100000 ? stackalloc long[n] : new long[n];", "100000", "128")]
    [InlineData("Span<byte> s = stackalloc byte[20000000];", "stackalloc", "new")]
    [InlineData("Span<byte> s = stackalloc byte[n--];", "Span<byte> s = stackalloc byte[n--];", "int length = n--; Span<byte> s = (uint)length <= 1024 ? stackalloc byte[length] : new byte[length];")]
    public async Task LargeSizesGoToTheHeap(string allocation, string faulty, string mended) =>
        Assert.Equal(BeyondAnyStack, Fixes.Run(await Fix.Mends($"public static int M(int n) {{ {allocation} return s.Length; }}", faulty, mended), BeyondAnyStack));

    [Fact]
    public async Task NegativeSizeThrows() =>
        Assert.Equal(typeof(OverflowException), Fixes.Run(await Fix.All("public static int M(int n) { Span<byte> s = stackalloc byte[n]; return s.Length; }"), -1));

    [Fact]
    public Task LengthNeedsNoCast() => Fix.Mends(
        "public static void M(string t) { Span<char> s = stackalloc char[t.Length]; }", "stackalloc char[t.Length]", "t.Length <= 512 ? stackalloc char[t.Length] : new char[t.Length]");

    [Fact]
    public async Task PointerIsPinnedForTheRestOfItsBlock()
    {
        var mended = await Fix.All("""
            public static int M(int n)
            {
                int* p = stackalloc int[n]; // Scratch.

                p[n - 1] = @"a
                b".Length;
                return p[n - 1];
            }
            """);
        Assert.Equal("""
            public static int M(int n)
            {
                Span<int> pBuffer = (uint)n <= 256 ? stackalloc int[n] : new int[n];
                fixed (int* p = pBuffer) // Scratch.
                {
                    p[n - 1] = @"a
                b".Length;
                    return p[n - 1];
                }
            }
            """, mended);
        Assert.Equal(7, Fixes.Run(mended, BeyondAnyStack));
    }

    [Fact]
    public async Task PointerThatStepsGetsAVariableOfItsOwn() => Assert.Equal(BeyondAnyStack, Fixes.Run(await Fix.Mends(
        "public static int M(int n) { var p = stackalloc byte[n]; *p++ = 1; return n; }", "var p = stackalloc byte[n]; *p++ = 1; return n;",
        "Span<byte> pBuffer = (uint)n <= 1024 ? stackalloc byte[n] : new byte[n]; fixed (byte* pinned = pBuffer) { var p = pinned; *p++ = 1; return n; }"), BeyondAnyStack));

    [Fact]
    public async Task CodeThatCountsOnTheStackNotMovingIsLeftAlone()
    {
        var code = "public static void M(int n, Action<nint> use) { Span<byte> s = stackalloc byte[n]; use((nint)Unsafe.AsPointer(ref s[0])); }";
        Assert.Equal(code, await Fix.All(code));
    }

    [Fact]
    public async Task WithoutSpansAnArrayIsPinned() => await (await NetFramework.Target(Fix)).OnlyOffers(
        "public unsafe class C { public void M(int n) { int* p = stackalloc int[n]; *p = 1; } }", "int* p = stackalloc int[n]; *p = 1;", "fixed (int* p = new int[n]) { *p = 1; }");
}
