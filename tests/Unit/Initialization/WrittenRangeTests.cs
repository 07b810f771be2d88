namespace ArraySafety.Tests.Initialization;

public class WrittenRangeTests
{
    [Fact]
    public Task FreshElementIsRead() => Verify.Members("""
        int Faulty() { int* p = stackalloc int[4]; return {|ARR3002:p[0]|}; }
        int Correct() { int* p = stackalloc int[4]; p[0] = 1; return p[0]; }
        """);

    [Fact]
    public Task IncrementAndCompoundAssignmentRead() => Verify.Members("""
        void Increment(byte b) { Span<int> s = stackalloc int[256]; {|ARR3002:s[b]|}++; }
        void Add(byte b) { Span<int> s = stackalloc int[256]; {|ARR3002:s[b]|} += 2; }
        void Correct(byte b) { Span<int> s = stackalloc int[256]; s.Clear(); s[b]++; }
        """);

    [Fact]
    public Task InitializerWritesEverything() => Verify.Members("""
        int Correct(int i) { Span<int> s = stackalloc int[] { 1, 2, 3, 4 }; return s[i & 3]; }
        """);

    [Fact]
    public Task ForwardLoopStopsShort() => Verify.Members("""
        int[] Faulty() { Span<int> s = stackalloc int[32]; for (var i = 0; i < 31; i++) s[i] = i; return {|ARR3002:s.ToArray()|}; }
        int[] Correct() { Span<int> s = stackalloc int[32]; for (var i = 0; i < 32; i++) s[i] = i; return s.ToArray(); }
        """);

    [Fact]
    public Task BackwardLoopStopsShort() => Verify.Members("""
        int[] Faulty() { Span<int> s = stackalloc int[32]; for (var i = 31; i > 0; i--) s[i] = i; return {|ARR3002:s.ToArray()|}; }
        int[] Correct() { Span<int> s = stackalloc int[32]; for (var i = 31; i >= 0; i--) s[i] = i; return s.ToArray(); }
        """);

    [Fact]
    public Task StridedLoopLeavesGaps() => Verify.Members("""
        int[] Faulty() { Span<int> s = stackalloc int[64]; for (var i = 0; i < 64; i += 2) s[i] = i; return {|ARR3002:s.ToArray()|}; }
        int[] Correct() { Span<int> s = stackalloc int[64]; for (var i = 0; i < 64; i += 2) s[i] = s[i + 1] = i; return s.ToArray(); }
        """);

    [Fact]
    public Task LoopFillsUpToASymbolicEnd() => Verify.Members("""
        int Faulty(byte n) { Span<int> s = stackalloc int[n + 1]; for (var i = 0; i < n; i++) s[i] = i; return {|ARR3002:s[n]|}; }
        int Correct(byte n) { Span<int> s = stackalloc int[n + 1]; for (var i = 0; i <= n; i++) s[i] = i; return s[n]; }
        """);

    [Fact]
    public Task DigitsAreWrittenFromTheEnd() => Verify.Members("""
        string Faulty(uint x) { Span<char> s = stackalloc char[10]; var i = 10; do s[--i] = (char)('0' + x % 10); while ((x /= 10) != 0); return {|ARR3002:new string(s)|}; }
        string Correct(uint x) { Span<char> s = stackalloc char[10]; var i = 10; do s[--i] = (char)('0' + x % 10); while ((x /= 10) != 0); return new string(s[i..]); }
        """);

    [Fact]
    public Task ClearAndFillCoverTheirSlice() => Verify.Members("""
        int Faulty() { Span<int> s = stackalloc int[8]; s[..4].Clear(); s[5..].Fill(1); return {|ARR3002:s[4]|}; }
        int Correct() { Span<int> s = stackalloc int[8]; s[..4].Clear(); s[4..].Fill(1); return s[4]; }
        """);

    [Fact]
    public Task CopyWritesAsMuchAsItsSourceHas() => Verify.Members("""
        public byte[] Faulty(ReadOnlySpan<byte> key) { if (key.Length > 16) return null; Span<byte> s = stackalloc byte[16]; key.CopyTo(s); return {|ARR3002:s.ToArray()|}; }
        public byte[] Correct(ReadOnlySpan<byte> key) { if (key.Length != 16) return null; Span<byte> s = stackalloc byte[16]; key.CopyTo(s); return s.ToArray(); }
        """);

    [Fact]
    public Task InitBlockCountsBytes() => Verify.Members("""
        int Faulty() { int* p = stackalloc int[8]; Unsafe.InitBlock(p, 0, 8); return {|ARR3002:p[7]|}; }
        int Correct() { int* p = stackalloc int[8]; Unsafe.InitBlock(p, 0, 8 * sizeof(int)); return p[7]; }
        """);

    [Fact]
    public Task WritesThroughAliasesCount() => Verify.Members("""
        int Faulty() { Span<int> s = stackalloc int[4]; var tail = s[2..]; tail[0] = 1; return {|ARR3002:s[0]|}; }
        int Correct() { Span<int> s = stackalloc int[4]; var tail = s[2..]; tail[0] = 1; return s[2]; }
        """);

    [Fact]
    public Task OneBranchDoesNotWrite() => Verify.Members("""
        public int Faulty(bool b) { Span<int> s = stackalloc int[1]; if (b) s[0] = 1; return {|ARR3002:s[0]|}; }
        public int Correct(bool b) { Span<int> s = stackalloc int[1]; if (b) s[0] = 1; else s[0] = 2; return s[0]; }
        public int Correlated(bool b) { Span<int> s = stackalloc int[1]; if (b) s[0] = 1; return b ? s[0] : 0; }
        """);

    [Fact]
    public Task OneFieldIsNotWritten() => Verify.Members("""
        struct Point { public int X, Y; }
        int Faulty() { Span<Point> s = stackalloc Point[1]; s[0].X = 1; return {|ARR3002:s[0].Y|}; }
        int Correct() { Span<Point> s = stackalloc Point[1]; s[0].X = 1; return s[0].X; }
        """);

    [Fact]
    public Task TryFormatWritesAPrefix() => Verify.Members("""
        string Faulty(int x) { Span<char> s = stackalloc char[32]; x.TryFormat(s, out var written); return {|ARR3002:new string(s)|}; }
        string Correct(int x) { Span<char> s = stackalloc char[32]; x.TryFormat(s, out var written); return new string(s[..written]); }
        """);

    [Fact]
    public Task GetBytesWritesAPrefix() => Verify.Members("""
        public byte[] Faulty(string t) { Span<byte> s = stackalloc byte[64]; var n = Encoding.UTF8.GetBytes(t, s); return {|ARR3002:s.ToArray()|}; }
        public byte[] Correct(string t) { Span<byte> s = stackalloc byte[64]; var n = Encoding.UTF8.GetBytes(t, s); return s[..n].ToArray(); }
        """);

    [Fact]
    public Task StreamReadWritesAPrefix() => Verify.Members("""
        void Faulty(Stream from, Stream to) { Span<byte> s = stackalloc byte[64]; var n = from.Read(s); {|ARR3002:to.Write(s)|}; }
        void Correct(Stream from, Stream to) { Span<byte> s = stackalloc byte[64]; var n = from.Read(s); to.Write(s[..n]); }
        void Exactly(Stream from, Stream to) { Span<byte> s = stackalloc byte[64]; from.ReadExactly(s); to.Write(s); }
        """);

    [Fact]
    public Task ForeachReads() => Verify.Members("""
        int Faulty() { Span<int> s = stackalloc int[2]; s[0] = 1; var sum = 0; foreach (var x in {|ARR3002:s|}) sum += x; return sum; }
        void Correct() { Span<int> s = stackalloc int[2]; foreach (ref var x in s) x = 1; }
        """);

    [Fact]
    public Task SourceOfACopyIsRead() => Verify.Members("""
        void Faulty(Span<int> to) { Span<int> s = stackalloc int[2]; s[0] = 1; {|ARR3002:s.CopyTo(to)|}; }
        void Correct(Span<int> to) { Span<int> s = stackalloc int[2]; s[0] = 1; s[..1].CopyTo(to); }
        """);

    [Fact]
    public Task ReadOnlySpanArgumentIsRead() => Verify.Members("""
        public interface ISink { void Take(ReadOnlySpan<byte> data); void Fill(Span<byte> data); }
        void Faulty(ISink sink) { Span<byte> s = stackalloc byte[8]; {|ARR3002:sink.Take(s)|}; }
        void Correct(ISink sink) { Span<byte> s = stackalloc byte[8]; sink.Fill(s); sink.Take(s); }
        """);

    [Fact]
    public Task VisibleCalleeReadsBeforeItWrites() => Verify.Members("""
        static void Bump(Span<int> s) => s[0]++;
        static void Reset(Span<int> s) => s[0] = 0;
        void Faulty() { Span<int> s = stackalloc int[1]; Bump({|ARR3002:s|}); }
        void Correct() { Span<int> s = stackalloc int[1]; Reset(s); Bump(s); }
        """);

    [Fact]
    public Task NativeCalleeIsTakenToFill() => Verify.Members("""
        [DllImport("native")] static extern void Query(int* result);
        int Correct() { int* p = stackalloc int[4]; Query(p); return p[3]; }
        """);

    [Fact]
    public Task BuilderTakesScratchSpace() => Verify.Members("""
        ref struct Builder
        {
            Span<char> _chars;
            int _length;
            public Builder(Span<char> scratch) { _chars = scratch; }
            public void Append(char c) => _chars[_length++] = c;
            public override string ToString() => _chars[.._length].ToString();
        }
        string Correct() { var builder = new Builder(stackalloc char[16]); builder.Append('a'); return builder.ToString(); }
        string Interpolated(int x) => string.Create(null, stackalloc char[32], $"{x}");
        """);

    [Fact]
    public Task TerminatorIsNeverWritten() => Verify.Members("""
        public string Faulty(char c) { var p = stackalloc char[3]; p[0] = c; p[1] = '!'; return {|ARR3002:new string(p)|}; }
        public string Correct(char c) { var p = stackalloc char[8]; p[0] = c; p[1] = '\0'; return new string(p); }
        """);

    [Fact]
    public Task OverrideOfReadMayFallShortToo() => Verify.Members("""
        byte[] Faulty(FileStream file) { Span<byte> s = stackalloc byte[16]; file.Read(s); return {|ARR3002:s.ToArray()|}; }
        byte[] Correct(FileStream file) { Span<byte> s = stackalloc byte[16]; return s[..file.Read(s)].ToArray(); }
        """);

    [Fact]
    public async Task MessageBlamesOnlyABranchThatMatters()
    {
        var warnings = await Sources.Analyze(Sources.Compile(Sources.InClass("""
            public int Matters(bool set) { var p = stackalloc int[1]; if (set) p[0] = 1; return p[0]; }
            public int Unrelated(bool twice) { var p = stackalloc int[1]; var n = twice ? 2 : 1; return p[0] * n; }
            """)));
        Assert.Equal([true, false], warnings.Select(warning => warning.GetMessage(null).Contains(" when ", StringComparison.Ordinal)));
    }
}
