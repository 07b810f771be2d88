namespace ArraySafety.Tests.Modernize;

public class BlockTests
{
    [Theory]
    [InlineData("fixed (int* p = a, q = b) Buffer.MemoryCopy(p, q, b.Length * 4L, n * sizeof(int));", "a.AsSpan(0, n).CopyTo(b);")]
    [InlineData("fixed (int* p = a) Buffer.MemoryCopy(p, p + 1, n * 4, n * 4);", "a.AsSpan(0, n).CopyTo(a.AsSpan(1));")]
    [InlineData("fixed (int* p = a) Unsafe.InitBlock(p + 1, 0, (uint)(n * 4));", "a.AsSpan(1, n).Clear();")]
    [InlineData("fixed (int* p = a) Unsafe.InitBlock(p, 7, (uint)n);", "MemoryMarshal.AsBytes(a.AsSpan()).Slice(0, n).Fill(7);")]
    [InlineData("fixed (int* p = a, q = b) Unsafe.CopyBlock(q, p, 3);", "MemoryMarshal.AsBytes(a.AsSpan()).Slice(0, 3).CopyTo(MemoryMarshal.AsBytes(b.AsSpan()));")]
    [InlineData("Unsafe.CopyBlock(ref Unsafe.As<int, byte>(ref b[0]), ref Unsafe.As<int, byte>(ref a[n]), 4);", "a.AsSpan(n, 1).CopyTo(b);")]
    public Task BecomesASpanOperation(string before, string after)
    {
        static string Method(string body) => $"public static void M(int[] a, int[] b) {{ int n = a.Length - 1; if (n < 0) return; {body} }}";
        return Migration.Rewrites("ARR5007", Method(before), Method(after));
    }

    [Fact]
    public Task ACopyThatExceedsItsStatedRoomStillThrows() => Migration.Behaves("""
        public static bool M(byte[] a, byte[] b, int room)
        {
            try { fixed (byte* p = a, q = b) Buffer.MemoryCopy(p, q, room / 8, a.Length); return true; }
            catch (ArgumentException) { return false; }
        }
        """);

    [Fact]
    public Task AnOverlappingLoopStaysALoop() =>
        Migration.Behaves("public static void M(byte[] a) { fixed (byte* p = a) { byte* to = p + 1; for (int i = 0; i < a.Length - 1; i++) to[i] = p[i]; } }");

    [Fact]
    public Task ArgumentsWithSideEffectsKeepTheirOrder() =>
        Migration.LeavesAlone("void M(byte[] a, int i) { fixed (byte* p = a) Unsafe.CopyBlock(p + i++, p + i++, 1); }");
}
