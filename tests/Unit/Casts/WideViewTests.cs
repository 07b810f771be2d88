namespace ArraySafety.Tests.Casts;

public class WideViewTests
{
    [Fact]
    public Task PointerCastReadsMoreThanTheVariableHas() => Verify.Members("""
        long Faulty(int x) => {|ARR4001:*(long*)&x|};
        float Correct(int x) => *(float*)&x;
        int Narrower(long x) => *(int*)&x;
        """);

    [Fact]
    public Task PointerCastWritesMoreThanTheVariableHas() => Verify.Members("""
        int Faulty() { var x = 0; {|ARR4001:*(long*)&x|} = 1; return x; }
        long Correct() { var x = 0L; *(ulong*)&x = 1; return x; }
        """);

    [Fact]
    public Task UnsafeAsWidens() => Verify.Members("""
        double Faulty(float x) => {|ARR4001:Unsafe.As<float, double>(ref x)|};
        uint Correct(float x) => Unsafe.As<float, uint>(ref x);
        """);

    [Fact]
    public Task BitCastNeedsEqualSizes() => Verify.Members("""
        long Faulty(float x) => {|ARR4001:Unsafe.BitCast<float, long>(x)|};
        long Correct(double x) => Unsafe.BitCast<double, long>(x);
        """);

    [Fact]
    public Task UnalignedReadWidens() => Verify.Members("""
        long Faulty(int x) => {|ARR4001:Unsafe.ReadUnaligned<long>(&x)|};
        short Correct(int x) => Unsafe.ReadUnaligned<short>(&x);
        """);

    [Fact]
    public Task ThroughVoidPointerAndNativeInteger() => Verify.Members("""
        long Void(int x) { void* p = &x; return {|ARR4001:*(long*)p|}; }
        long Native(int x) { var p = (nint)(&x); return {|ARR4001:*(long*)p|}; }
        int Correct(int x) { var p = (nint)(&x); return *(int*)p; }
        """);

    [Fact]
    public Task ThroughACallee() => Verify.Members("""
        static long Load(void* p) => *(long*)p;
        long Faulty(int x) => Load({|ARR4001:&x|});
        long Correct(double x) => Load(&x);
        """);

    [Fact]
    public Task LargerStructOverSmaller() => Verify.Members("""
        struct Small { public int A; }
        struct Large { public int A, B; }
        int Faulty(Small s) => {|ARR4001:((Large*)&s)->B|};
        int Correct(Large l) => ((Small*)&l)->A;
        """);

    [Fact]
    public Task PackDecidesTheSize() => Verify.Members("""
        struct Loose { public byte A; public int B; }
        [StructLayout(LayoutKind.Sequential, Pack = 1)] struct Packed { public byte A; public int B; }
        Loose Faulty() { var raw = new byte[5]; return {|ARR4001:Unsafe.As<byte, Loose>(ref raw[0])|}; }
        Packed Correct() { var raw = new byte[5]; return Unsafe.As<byte, Packed>(ref raw[0]); }
        """);

    [Fact]
    public Task NativeIntegersAreJudgedForBothPlatforms() => Verify.Members("""
        nint Wide(int x) => {|ARR4001:*(nint*)&x|};
        long Narrow(nint x) => {|ARR4001:*(long*)&x|};
        long Correct(nint x) => IntPtr.Size == 8 ? *(long*)&x : *(int*)&x;
        """);

    [Fact]
    public Task VisibleInstantiationIsTooWide() => Verify.Members("""
        static T As<T>(int x) where T : unmanaged => *(T*)&x;
        double Faulty() => As<double>({|ARR4001:1|});
        float Correct() => As<float>(1);
        """);

    [Fact]
    public Task SizeTestIsReversed() => Verify.Members("""
        public long Faulty<T>(T x) where T : unmanaged => sizeof(T) <= 8 ? {|ARR4001:*(long*)&x|} : 0;
        public long Correct<T>(T x) where T : unmanaged => sizeof(T) >= 8 ? *(long*)&x : 0;
        """);

    [Fact]
    public Task TypeTestsMakeACastSafe() => Verify.Members("""
        static long Bits<T>(T x) where T : unmanaged => typeof(T) == typeof(long) ? Unsafe.As<T, long>(ref x) : sizeof(T) == 4 ? *(int*)&x : 0;
        long Correct() => Bits((byte)1) + Bits(1) + Bits(1L);
        """);

    [Fact]
    public Task DeliberateViewsAreFine() => Verify.Members("""
        System.Numerics.Vector3 Simd() { var a = new float[3]; return Unsafe.As<float, System.Numerics.Vector3>(ref a[0]); }
        void Bytes(Stream s, int[] a) => s.Write(MemoryMarshal.AsBytes(a.AsSpan()));
        struct Header { public int Count, First; }
        void OverAllocated() { var h = (Header*)NativeMemory.Alloc((nuint)sizeof(Header) + 12); (&h->First)[3] = 1; }
        """);

    [Fact]
    public Task SizeTestLetsLargerTypesThrough() => Verify.Members("""
        T Faulty<T>(int x) where T : unmanaged => sizeof(T) < 4 ? default : {|ARR4001:*(T*)&x|};
        T Correct<T>(int x) where T : unmanaged => sizeof(T) > 4 ? default : *(T*)&x;
        """);
}
