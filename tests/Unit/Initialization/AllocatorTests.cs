namespace ArraySafety.Tests.Initialization;

public class AllocatorTests
{
    [Fact]
    public Task SkipLocalsInitOnTheMethod() => Verify.Members("""
        [SkipLocalsInit] int Skipped() { Span<int> s = stackalloc int[1]; return {|ARR3001:s[0]|}; }
        int Zeroed() { Span<int> s = stackalloc int[1]; return {|ARR3002:s[0]|}; }
        [SkipLocalsInit] int Correct() { Span<int> s = stackalloc int[1] { 0 }; return s[0]; }
        """);

    [Fact]
    public Task SkipLocalsInitOnAnEnclosingMethod() => Verify.Members("""
        [SkipLocalsInit]
        int Outer()
        {
            Func<int> lambda = () => { Span<int> s = stackalloc int[1]; return {|ARR3001:s[0]|}; };
            return Local() + lambda();
            static int Local() { Span<int> s = stackalloc int[1]; return {|ARR3001:s[0]|}; }
        }
        """);

    [Fact]
    public Task SkipLocalsInitOnAnEnclosingType() => Verify.Members("""
        [SkipLocalsInit]
        class Outer { class Inner { int Value { get { Span<int> s = stackalloc int[1]; return {|ARR3001:s[0]|}; } } } }
        """);

    [Fact]
    public Task SkipLocalsInitOnTheModule() => Verify.File<BufferAnalyzer>("""
        [module: SkipLocalsInit]
        class C { int Faulty() { Span<int> s = stackalloc int[1]; return {|ARR3001:s[0]|}; } }
        """);

    [Fact]
    public Task NativeMemoryIsNotZeroed() => Verify.Members("""
        int Faulty() => {|ARR3003:*(int*)NativeMemory.Alloc(4)|};
        int Aligned() => {|ARR3003:*(int*)NativeMemory.AlignedAlloc(16, 16)|};
        int Correct() => *(int*)NativeMemory.AllocZeroed(4);
        """);

    [Fact]
    public Task HGlobalIsNotZeroed() => Verify.Members("""
        int Faulty() { var p = Marshal.AllocHGlobal(8); Marshal.WriteInt32(p, 1); return {|ARR3003:Marshal.ReadInt32(p, 4)|}; }
        int Correct() { var p = Marshal.AllocHGlobal(8); Marshal.WriteInt32(p, 1); return Marshal.ReadInt32(p); }
        """);

    [Fact]
    public Task RentedArrayIsNotZeroed() => Verify.Members("""
        void Faulty(byte b) { var a = ArrayPool<int>.Shared.Rent(256); {|ARR3003:a[b]|}++; }
        void Correct(byte b) { var a = ArrayPool<int>.Shared.Rent(256); Array.Clear(a, 0, 256); a[b]++; }
        """);

    [Fact]
    public Task RentedArrayIsLongerThanAskedFor() => Verify.Members("""
        void Faulty(Stream s) { var a = ArrayPool<byte>.Shared.Rent(10); a.AsSpan(0, 10).Fill(1); {|ARR3003:s.Write(a, 0, a.Length)|}; }
        void Correct(Stream s) { var a = ArrayPool<byte>.Shared.Rent(10); a.AsSpan(0, 10).Fill(1); s.Write(a, 0, 10); }
        """);

    [Fact]
    public Task UninitializedArrayIsReturnedPartlyWritten() => Verify.Members("""
        int[] Faulty() { var a = GC.AllocateUninitializedArray<int>(2); a[1] = 1; return {|ARR3003:a|}; }
        int[] Correct() { var a = GC.AllocateUninitializedArray<int>(2); a[0] = a[1] = 1; return a; }
        int[] Allocator(int n) => GC.AllocateUninitializedArray<int>(n);
        """);

    [Fact]
    public Task SkipInitLeavesAVariableUnwritten() => Verify.Members("""
        int Faulty() { Unsafe.SkipInit(out int x); return {|ARR3003:x|}; }
        int Correct() { Unsafe.SkipInit(out int x); x = 1; return x; }
        """);
}
