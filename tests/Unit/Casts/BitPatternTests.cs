namespace ArraySafety.Tests.Casts;

public class BitPatternTests
{
    [Fact]
    public Task BoolIsMadeFromAMask() => Verify.Members("""
        public bool Faulty(byte flags) { var bit = (byte)(flags & 8); return {|ARR4004:Unsafe.As<byte, bool>(ref bit)|}; }
        public bool Correct(byte flags) { var bit = (byte)(flags & 1); return Unsafe.As<byte, bool>(ref bit); }
        byte Reverse(bool b) => Unsafe.As<bool, byte>(ref b);
        """);

    [Fact]
    public Task BoolIsReadFromAStream() => Verify.Members("""
        bool Faulty(BinaryReader r) => {|ARR4004:Unsafe.BitCast<byte, bool>(r.ReadByte())|};
        bool Correct(BinaryReader r) => r.ReadByte() != 0;
        """);

    [Fact]
    public Task DecimalIsMadeFromBytes() => Verify.Members("""
        decimal Faulty(Stream s) { var raw = new byte[16]; s.ReadExactly(raw); return {|ARR4004:MemoryMarshal.Read<decimal>(raw)|}; }
        Guid Correct(Stream s) { var raw = new byte[16]; s.ReadExactly(raw); return MemoryMarshal.Read<Guid>(raw); }
        """);

    [Fact]
    public Task PaddingIsWrittenOut() => Verify.Members("""
        struct Padded { public byte A; public int B; }
        struct Dense { public int A, B; }
        void Faulty(Stream s, Padded[] a) => {|ARR4004:s.Write(MemoryMarshal.AsBytes(a.AsSpan()))|};
        void Correct(Stream s, Dense[] a) => s.Write(MemoryMarshal.AsBytes(a.AsSpan()));
        void Cleared(Padded[] a) => MemoryMarshal.AsBytes(a.AsSpan()).Clear();
        """);

    [Fact]
    public Task PaddingIsCompared() => Verify.Members("""
        struct Padded { public long A; public short B; }
        bool Faulty(Padded a, Padded b) => {|ARR4004:new ReadOnlySpan<byte>(&a, sizeof(Padded)).SequenceEqual(new ReadOnlySpan<byte>(&b, sizeof(Padded)))|};
        bool Correct(Padded a, Padded b) => a.A == b.A && a.B == b.B;
        """);

    [Fact]
    public Task PaddingIsHashed() => Verify.Members("""
        struct Padded { public byte A; public int B; }
        int Faulty(Padded[] a) { var hash = new HashCode(); {|ARR4004:hash.AddBytes(MemoryMarshal.AsBytes(a.AsSpan()))|}; return hash.ToHashCode(); }
        int Correct(Padded p) => HashCode.Combine(p.A, p.B);
        """);

    [Fact]
    public Task AutoLayoutIsSerialized() => Verify.Members("""
        [StructLayout(LayoutKind.Auto)] struct Free { public int A, B; }
        struct Ordered { public int A, B; }
        Free Faulty(byte[] raw) => {|ARR4004:MemoryMarshal.Read<Free>(raw)|};
        (int, int) Tuple(byte[] raw) => {|ARR4004:MemoryMarshal.Read<(int, int)>(raw)|};
        Ordered Correct(byte[] raw) => MemoryMarshal.Read<Ordered>(raw);
        """);

    [Fact]
    public Task IntegersAreSummedAsFloats() => Verify.Members("""
        float Faulty(int[] a) { var sum = 0f; foreach (var x in MemoryMarshal.Cast<int, float>(a)) {|ARR4005:sum += x|}; return sum; }
        float Correct(int[] a) { var sum = 0f; foreach (var x in a) sum += x; return sum; }
        """);

    [Fact]
    public Task CountIsSeenAsAFloat() => Verify.Members("""
        float Faulty(int[] a) { var n = a.Length; return {|ARR4005:*(float*)&n / 2|}; }
        float Correct(int[] a) { var n = a.Length; return (float)n / 2; }
        """);

    [Fact]
    public Task BitTricksAreFine() => Verify.Members("""
        float InverseRoot(float x) { var i = 0x5F3759DF - (*(int*)&x >> 1); var y = *(float*)&i; return y * (1.5f - 0.5f * x * y * y); }
        int Signs(float[] a) { var any = 0; foreach (var x in MemoryMarshal.Cast<float, int>(a)) any |= x; return any; }
        """);

    [Fact]
    public Task NameSaysThatBitsAreMeant() => Verify.Members("""
        float Named(int[] bits) { var sum = 0f; foreach (var x in MemoryMarshal.Cast<int, float>(bits)) sum += x; return sum; }
        """);

    [Fact]
    public Task SpanCastDropsATail() => Verify.Members("""
        int Faulty() => {|ARR4006:MemoryMarshal.Cast<byte, int>(new byte[10])|}.Length;
        int Correct() => MemoryMarshal.Cast<byte, int>(new byte[12]).Length;
        int Unknown(byte[] a) => MemoryMarshal.Cast<byte, int>(a).Length;
        """);

    [Fact]
    public Task TailIsHandledSeparately() => Verify.Members("""
        int Correct()
        {
            var a = new byte[10];
            var words = MemoryMarshal.Cast<byte, int>(a);
            var sum = words[0] + words[1];
            for (var i = words.Length * 4; i < a.Length; i++) sum += a[i];
            return sum;
        }
        """);
}
