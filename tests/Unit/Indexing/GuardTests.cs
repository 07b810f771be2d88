namespace ArraySafety.Tests.Indexing;

public class GuardTests
{
    [Fact]
    public Task GuardAdmitsTheLength() => Verify.Members("""
        int Faulty(int[] a, int i) => i >= 0 && i <= a.Length ? {|ARR1002:a[i]|} : 0;
        int Correct(int[] a, int i) => (uint)i < (uint)a.Length ? a[i] : 0;
        """);

    [Fact]
    public Task GuardAdmitsTheLengthAfterAScan() => Verify.Members("""
        bool Faulty(string s) { var i = 0; while (i < s.Length && char.IsWhiteSpace(s[i])) i++; return i <= s.Length && {|ARR1002:s[i]|} == '#'; }
        bool Correct(string s) { var i = 0; while (i < s.Length && char.IsWhiteSpace(s[i])) i++; return i < s.Length && s[i] == '#'; }
        """);

    [Fact]
    public Task GuardOnFieldsAdmitsTheLength() => Verify.Members("""
        string _text = ""; int _at;
        public void Load(string text) => (_text, _at) = (text, 0);
        bool Faulty(bool strict) => _at <= _text.Length && strict && {|ARR1002:_text[_at]|} == '[';
        bool Correct(bool strict) => _at < _text.Length && strict && _text[_at] == '[';
        """);

    [Fact]
    public Task GuardThrowsOneTooLate() => Verify.Members("""
        static readonly int[] Bases = [3, 4, 5];
        int Faulty(int code) { if (code < 0 || code > Bases.Length) throw new InvalidDataException(); return {|ARR1002:Bases[code]|}; }
        public int ByHelper(int code) { ArgumentOutOfRangeException.ThrowIfGreaterThan(code, Bases.Length); return {|ARR1002:Bases[code]|}; }
        int Correct(int code) { if (code < 0 || code >= Bases.Length) throw new InvalidDataException(); return Bases[code]; }
        """);

    [Fact]
    public Task GuardComesAfterTheAccess() => Verify.Members("""
        public bool Faulty(int[] a, int i) => {|ARR1002:a[i]|} > 0 && i < a.Length;
        public bool Correct(int[] a, int i) => i < a.Length && a[i] > 0;
        """);

    [Fact]
    public Task GuardCannotFail() => Verify.Members("""
        public char Faulty(string s) => s.Length >= 0 ? {|ARR1002:s[0]|} : ' ';
        public char Correct(string s) => s.Length > 0 ? s[0] : ' ';
        """);

    [Fact]
    public Task CursorMovesAfterItsCheck() => Verify.Members("""
        public int Faulty(string s) { var n = 0; for (var i = 0; i < s.Length; i++) if (s[i] == '%') n += {|ARR1002:s[++i]|}; return n; }
        public int Correct(string s) { var n = 0; for (var i = 0; i < s.Length; i++) if (s[i] == '%' && i + 1 < s.Length) n += s[++i]; return n; }
        """);

    [Fact]
    public Task SearchFindsNothing() => Verify.Members("""
        public string Faulty(string s) => {|ARR1003:s.Substring(0, s.IndexOf('='))|};
        public string Correct(string s) => s.Contains('=') ? s.Substring(0, s.IndexOf('=')) : s;
        public int InList(List<int> l, int x) => {|ARR1002:l[l.IndexOf(x)]|};
        """);

    [Fact]
    public Task RemainderKeepsTheSignOfAHash() => Verify.Members("""
        public int Faulty(object key) { var buckets = new int[7]; return {|ARR1002:buckets[key.GetHashCode() % 7]|}; }
        public int Correct(object key) { var buckets = new int[7]; return buckets[(key.GetHashCode() & int.MaxValue) % 7]; }
        """);

    [Fact]
    public Task TableIsSmallerThanItsKey() => Verify.Members("""
        static readonly bool[] Ascii = new bool[128];
        public int Faulty(byte[] data) { var n = 0; foreach (var b in data) if ({|ARR1002:Ascii[b]|}) n++; return n; }
        public int Correct(byte[] data) { var n = 0; foreach (var b in data) if (Ascii[b & 0x7F]) n++; return n; }
        """);

    [Fact]
    public Task IndexFromTheEnd() => Verify.Members("""
        int Faulty(int[] a) => {|ARR1001:a[^0]|};
        int InVariable(Span<int> s) { Index last = ^0; return {|ARR1001:s[last]|}; }
        int Correct(int[] a) => a[^1];
        """);

    [Fact]
    public Task InlineArrayHasItsLength() => Verify.Members("""
        [InlineArray(4)] public struct Four { int _first; }
        void Faulty(ref Four four) { for (var i = 0; i <= 4; i++) {|ARR1001:four[i]|} = 0; }
        void Correct(ref Four four) { for (var i = 0; i < 4; i++) four[i] = 0; }
        """);

    [Fact]
    public Task OutsideInputIsOnlyAHint() => Verify.Members("""
        int Faulty(int[] a) => {|ARR1005:a[int.Parse(Console.ReadLine())]|};
        int Correct(int[] a) => int.Parse(Console.ReadLine()) is var i && i >= 0 && i < a.Length ? a[i] : 0;
        """);

    [Fact]
    public Task SizesAreComparedTheWrongWayRound() => Verify.Members("""
        public void Faulty(Span<int> from, Span<int> to) { if (to.Length > from.Length) throw new ArgumentException(); {|ARR1003:from.CopyTo(to)|}; }
        public void Correct(Span<int> from, Span<int> to) { if (to.Length < from.Length) throw new ArgumentException(); from.CopyTo(to); }
        """);

    [Fact]
    public Task CursorStartsOverOneStepLate() => Verify.Members("""
        readonly int[] _ring = new int[8]; int _next;
        void Faulty(int x) { {|ARR1002:_ring[_next]|} = x; if (_next++ == _ring.Length) _next = 0; }
        void Correct(int x) { _ring[_next] = x; if (++_next == _ring.Length) _next = 0; }
        """);

    [Fact]
    public Task AwaitedReadMayFillTheBuffer() => Verify.File<BufferAnalyzer>("""
        class C
        {
            public static async System.Threading.Tasks.Task<int> Faulty(Stream s) { var b = new byte[64]; return {|ARR1002:b[await s.ReadAsync(b).ConfigureAwait(false)]|}; }
            public static async System.Threading.Tasks.Task<int> Correct(Stream s) { var b = new byte[64]; return b[await s.ReadAsync(b, 0, 63)]; }
        }
        """);
}
