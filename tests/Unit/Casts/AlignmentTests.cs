namespace ArraySafety.Tests.Casts;

public class AlignmentTests
{
    [Fact]
    public Task AlignedVectorAccessIsOffItsBoundary() => Verify.File<BufferAnalyzer>("""
        using System.Runtime.Intrinsics;
        using System.Runtime.Intrinsics.X86;
        unsafe class C
        {
            static float* Block() => (float*)NativeMemory.AlignedAlloc(256, 32);
            void Store() => {|ARR4003:Vector128<float>.Zero.StoreAligned(Block() + 1)|};
            void Wider() => {|ARR4003:Avx.StoreAligned(Block() + 4, Vector256<float>.Zero)|};
            void Correct() => Vector128<float>.Zero.StoreAligned(Block() + 4);
            void Unaligned() => Vector128<float>.Zero.Store(Block() + 1);
            Vector128<float> Unknown(float* p) => Vector128.LoadAligned(p + 1);
        }
        """);

    [Fact]
    public Task LoopStepsByLessThanTheAlignment() => Verify.File<BufferAnalyzer>("""
        using System.Runtime.Intrinsics;
        unsafe class C
        {
            void Faulty() { var p = (int*)NativeMemory.AlignedAlloc(256, 16); for (var i = 0; i < 60; i += 2) {|ARR4003:Vector128<int>.Zero.StoreAligned(p + i)|}; }
            void Correct() { var p = (int*)NativeMemory.AlignedAlloc(256, 16); for (var i = 0; i < 60; i += 4) Vector128<int>.Zero.StoreAligned(p + i); }
        }
        """);

    [Fact]
    public Task AtomicAccessIsAtAnOddOffset() => Verify.File<BufferAnalyzer>("""
        using System.Threading;
        unsafe class C
        {
            void Add() { var p = (byte*)NativeMemory.AllocZeroed(16); {|ARR4003:Interlocked.Increment(ref *(int*)(p + 2))|}; }
            void Publish() { var a = new byte[16]; {|ARR4003:Volatile.Write(ref Unsafe.As<byte, int>(ref a[1]), 1)|}; }
            void Correct() { var p = (byte*)NativeMemory.AllocZeroed(16); Interlocked.Increment(ref *(int*)(p + 4)); }
            int Plain() { var p = (byte*)NativeMemory.AllocZeroed(16); return *(int*)(p + 1); }
        }
        """);
}
