namespace ArraySafety.Tests.Lifetimes;

public class AddressTests
{
    [Fact]
    public Task PointersIntoDifferentBuffersAreSubtracted() => Verify.Members("""
        public long Faulty(byte[] a, byte[] b) { fixed (byte* p = a, q = b) return {|ARR2007:q + 1 - p|}; }
        public long Correct(byte[] a, byte[] b) { fixed (byte* p = a, q = b) return q + 1 - q; }
        """);

    [Fact]
    public Task LoopIsBoundedByAnotherBuffer() => Verify.Members("""
        public void Faulty(int[] a, int[] b) { fixed (int* p = a, q = b) for (var r = p; {|ARR2007:r < q + b.Length|}; r++) *r = 0; }
        public void Correct(int[] a, int[] b) { fixed (int* p = a, q = b) for (var r = p; r < p + a.Length; r++) *r = 0; }
        """);

    [Fact]
    public Task OverlapTestIsNoLoopBound() => Verify.Members("""
        public bool Correct(byte[] a, byte[] b) { fixed (byte* p = a, q = b) return p < q + b.Length && q < p + a.Length; }
        """);

    [Fact]
    public Task PointerParametersMayShareABuffer() => Verify.Members("""
        public long Correct(byte* start, byte* end) => end - start;
        """);

    [Fact]
    public Task AddressIsCutTo32Bits() => Verify.Members("""
        public byte* Faulty(byte* p) => (byte*)(({|ARR2007:(int)p|} + 15) & ~15);
        public byte* Correct(byte* p) => (byte*)(((nint)p + 15) & ~15);
        """);

    [Fact]
    public Task LowBitsOfAnAddressAreFine() => Verify.Members("""
        bool IsAligned(byte* p) => ((int)p & 15) == 0;
        byte* Align(byte* p) => p + (-(int)p & 15);
        int Hash(void* p) => (int)p;
        """);
}
