namespace ArraySafety.Tests.Initialization;

public class StackSizeTests
{
    [Fact]
    public Task PublicArgumentSizesIt() => Verify.Members("""
        public void Faulty(int n) { Span<byte> s = {|ARR3004:stackalloc byte[n]|}; }
        public void Length(string t) { Span<char> s = {|ARR3004:stackalloc char[t.Length * 2]|}; }
        void Private(int n) { Span<byte> s = stackalloc byte[n]; }
        """);

    [Fact]
    public Task OutsideInputSizesIt() => Verify.Members("""
        void Faulty(BinaryReader r) { Span<byte> s = {|ARR3004:stackalloc byte[r.ReadInt32()]|}; }
        void Correct(BinaryReader r) { Span<byte> s = stackalloc byte[r.ReadByte()]; }
        """);

    [Fact]
    public Task CapsAreUnderstood() => Verify.Members("""
        public void Min(int n) { Span<byte> s = stackalloc byte[Math.Min(n, 256)]; }
        public void Guard(int n) { if (n > 256) throw new ArgumentException(); Span<byte> s = stackalloc byte[n]; }
        public void ThrowIf(int n) { ArgumentOutOfRangeException.ThrowIfGreaterThan(n, 256); Span<byte> s = stackalloc byte[n]; }
        public void Mask(int n) { Span<byte> s = stackalloc byte[n & 0xFF]; }
        public void Helper(int n) { Check(n); Span<byte> s = stackalloc byte[n]; }
        static void Check(int n) { if ((uint)n > 256) throw new ArgumentException(); }
        """);

    [Fact]
    public Task ThresholdIsInverted() => Verify.Members("""
        public void Faulty(int n) { Span<byte> s = n > 256 ? {|ARR3004:stackalloc byte[n]|} : new byte[n]; }
        public void Correct(int n) { Span<byte> s = n > 256 ? new byte[n] : stackalloc byte[n]; }
        """);

    [Fact]
    public Task ConstantIsAboveTheLimit() => Verify.Members("""
        void Faulty() { Span<long> s = {|ARR3004:stackalloc long[8193]|}; }
        void Correct() { Span<long> s = stackalloc long[8192]; }
        """);

    [Fact]
    public Task ThresholdIsAboveTheLimit() => Verify.Members("""
        public void Faulty(int n) { Span<long> s = n <= 65536 ? {|ARR3004:stackalloc long[n]|} : new long[n]; }
        public void Correct(int n) { Span<long> s = n <= 128 ? stackalloc long[n] : new long[n]; }
        """);

    [Fact]
    public Task LimitIsAnOption() => Verify.Members("""
        void Faulty() { Span<int> s = {|ARR3004:stackalloc int[257]|}; }
        void Correct() { Span<int> s = stackalloc int[256]; }
        """, "arraysafety_max_stackalloc_bytes = 1024");

    [Fact]
    public Task LoopsAreLeftToTheSdk() => Verify.Members("""
        void Repeated() { for (var i = 0; i < 100000; i++) { Span<byte> s = stackalloc byte[64]; } }
        """);
}
