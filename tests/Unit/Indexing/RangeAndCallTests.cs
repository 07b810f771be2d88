namespace ArraySafety.Tests.Indexing;

public class RangeAndCallTests
{
    [Fact]
    public Task EndIsPassedAsALength() => Verify.Members("""
        string Faulty(string s) => {|ARR1003:s.Substring(1, s.Length)|};
        string Correct(string s) => s.Substring(1, s.Length - 1);
        """);

    [Fact]
    public Task FixedWidthReadNeedsMoreThanTheGuard() => Verify.Members("""
        int Faulty(ReadOnlySpan<byte> b) => b.Length < 3 ? 0 : {|ARR1003:BinaryPrimitives.ReadInt32BigEndian(b)|};
        int Correct(ReadOnlySpan<byte> b) => b.Length < 4 ? 0 : BinaryPrimitives.ReadInt32BigEndian(b);
        """);

    [Fact]
    public Task BytesAreCopiedIntoRoomForElements() => Verify.Members("""
        void Faulty(int[] a) => {|ARR1003:Buffer.BlockCopy(a, 0, new byte[a.Length], 0, a.Length * 4)|};
        void Correct(int[] a) => Buffer.BlockCopy(a, 0, new byte[a.Length * 4], 0, a.Length * 4);
        """);

    [Fact]
    public Task OneQuoteIsBothEnds() => Verify.Members("""
        public string Faulty(string s) => s.StartsWith('"') && s.EndsWith('"') ? {|ARR1003:s[1..^1]|} : s;
        public string Correct(string s) => s.StartsWith('(') && s.EndsWith(')') ? s[1..^1] : s;
        """);

    [Fact]
    public Task ArgumentIsTooShortForTheCallee() => Verify.Members("""
        static int Third(int[] a) => a[2];
        int Faulty() => Third({|ARR1004:new int[2]|});
        int Correct() => Third(new int[3]);
        """);

    [Fact]
    public Task CalleesOwnFaultIsReportedOnce() => Verify.Members("""
        static void Wipe(int[] a) { for (var i = 0; i <= a.Length; i++) {|ARR1001:a[i]|} = 0; }
        void Caller() => Wipe(new int[2]);
        """);

    [Fact]
    public Task ReadonlyFieldKeepsItsConstructorsSize() => Verify.Members("""
        readonly int[] _cells; readonly int _count;
        public C(int count) => (_cells, _count) = (new int[count], count);
        void Faulty() { for (var i = 0; i <= _count; i++) {|ARR1001:_cells[i]|} = 0; }
        void Correct() { for (var i = 0; i < _count; i++) _cells[i] = 0; }
        """);

    [Fact]
    public Task GuardInAHelperIsOneShort() => Verify.Members("""
        static bool Inside(int i, int n) => i >= 0 && i <= n;
        public int Faulty(int[] a, int i) => Inside(i, a.Length) ? {|ARR1002:a[i]|} : 0;
        public int Correct(int[] a, int i) => Inside(i, a.Length - 1) ? a[i] : 0;
        """);

    [Fact]
    public Task LambdaIndexesACapturedTable() => Verify.Members("""
        Func<int> Faulty() { var table = new int[4]; return () => {|ARR1001:table[4]|}; }
        Func<int> Correct() { var table = new int[4]; return () => table[3]; }
        Func<int> Replaced() { var table = new int[4]; Func<int> read = () => table[4]; table = new int[5]; return read; }
        """);

    [Fact]
    public Task BothEndsMayReachTheLength() => Verify.Members("""
        public string Faulty(string s, int start, int end) => start < 0 || end < start || end > s.Length ? "" : {|ARR1003:s.Substring(start, end)|};
        public string Correct(string s, int start, int end) => start < 0 || end < start || end > s.Length ? "" : s.Substring(start, end - start);
        """);

    [Fact]
    public Task CalleeAssertsLessThanItNeeds() => Verify.Members("""
        static short Port(byte[] b) { Debug.Assert(b.Length >= 2); return BitConverter.ToInt16(b, 2); }
        public int Faulty(byte[] b) => b.Length < 2 ? 0 : Port({|ARR1004:b|});
        public int Correct(byte[] b) => b.Length < 4 ? 0 : Port(b);
        """);
}
