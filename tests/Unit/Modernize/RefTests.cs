namespace ArraySafety.Tests.Modernize;

public class RefTests
{
    [Fact]
    public Task AddBecomesTheIndexer() => Migration.Rewrites("ARR5004", """
        public static void M(int[] maybeNull)
        {
            ref int first = ref MemoryMarshal.GetArrayDataReference(maybeNull);
            for (int i = 1; i < maybeNull.Length; i++)
                Unsafe.Add(ref first, i) += first;
        }
        """, """
        public static void M(int[] maybeNull)
        {
            for (int i = 1; i < maybeNull.Length; i++)
                maybeNull[i] += maybeNull[0];
        }
        """);

    [Fact]
    public Task MovingRefsBecomeIndexes() => Migration.Rewrites("ARR5004", """
        public static void M(int[] a)
        {
            Span<int> s = a;
            ref int r = ref MemoryMarshal.GetReference(s);
            ref int end = ref Unsafe.Add(ref r, s.Length);
            while (Unsafe.IsAddressLessThan(ref r, ref end)) { r *= 2; r = ref Unsafe.Add(ref r, 1); }
        }
        """, """
        public static void M(int[] a)
        {
            Span<int> s = a;
            int r = 0;
            int end = r + s.Length;
            while (r < end) { s[r] *= 2; r++; }
        }
        """);

    [Fact]
    public async Task VectorsAreMadeFromSpans() => Assert.Equal("""
        using System;
        using System.Runtime.Intrinsics;
        class C { void M(ReadOnlySpan<int> s, Span<int> t, int i) => (-Vector128.Create(s.Slice(i))).CopyTo(t); }
        """, await Migration.Fixes.All("""
        using System;
        using System.Runtime.InteropServices;
        using System.Runtime.Intrinsics;
        class C { void M(ReadOnlySpan<int> s, Span<int> t, int i) => (-Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(s), (nuint)i)).StoreUnsafe(ref MemoryMarshal.GetReference(t)); }
        """));

    [Theory]
    [InlineData("int M(ref int r) => Unsafe.Add(ref r, 1);")]
    [InlineData("static int Next(ref int r) => Unsafe.Add(ref r, 1); int M(Span<int> s) => Next(ref MemoryMarshal.GetReference(s));")]
    [InlineData("ref int M(Span<int> s) => ref Unsafe.Add(ref MemoryMarshal.GetReference(s), s.Length);")]
    [InlineData("void M(ReadOnlySpan<int> s) { MemoryMarshal.GetReference(s) = 1; }")]
    [InlineData("int M(int[] a, int n) { ref int r = ref MemoryMarshal.GetArrayDataReference(a); return n > 0 ? Unsafe.Add(ref r, n) : 0; }")]
    public Task LeavesAlone(string members) => Migration.LeavesAlone(members);
}
