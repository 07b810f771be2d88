namespace ArraySafety.Tests.Indexing;

public class InputTests
{
    [Fact]
    public Task HeaderOfARecordIsCutShort() => Verify.Members("""
        public int Faulty(byte[] d) { var n = 0; for (var at = 0; at < d.Length; n++) at += 2 + {|ARR1002:d[at + 1]|}; return n; }
        public int Sliced(ReadOnlySpan<byte> d) { var n = 0; for (; !d.IsEmpty; n++) { int size = {|ARR1003:BitConverter.ToUInt16(d)|}; if (size > d.Length - 2) break; d = d[(2 + size)..]; } return n; }
        public int Correct(byte[] d) { var n = 0; for (var at = 0; at + 1 < d.Length; n++) at += 2 + d[at + 1]; return n; }
        int Trusted(byte[] d) { var n = 0; for (var at = 0; at < d.Length; n++) at += 2 + d[at + 1]; return n; }
        public int Summed(byte[] d) { var sum = 0; for (var i = 0; i < d.Length; i++) sum += d[i] + d[1]; return sum; }
        """);

    [Fact]
    public Task LastGroupEndsWithTheBuffer() => Verify.Members("""
        public int Faulty(byte[] d) { var sum = 0; for (var i = 0; i < d.Length / 2; i++) sum += {|ARR1002:d[2 * i + 2]|}; return sum; }
        public int Correct(byte[] d) { var sum = 0; for (var i = 0; i < d.Length / 2; i++) sum += d[2 * i + 1]; return sum; }
        """);

    [Fact]
    public Task DecodedNumberHasASign() => Verify.Members("""
        static readonly string[] Shards = ["a", "b", "c"];
        public string Faulty(byte[] key) => {|ARR1002:Shards[BitConverter.ToInt32(key, 0) % 3]|};
        public string Correct(byte[] key) => Shards[BitConverter.ToUInt16(key, 0) % 3];
        public string ByCaller(int[] keys) => Shards[keys[0] % 3];
        """);

    [Fact]
    public Task TableOfNamesLacksTheInput() => Verify.Members("""
        static readonly string[] Days = ["mon", "tue", "wed"];
        public string Faulty(string day) { var at = Array.IndexOf(Days, day); return at < 0 ? "" : {|ARR1002:Days[(at - 2) % 3]|}; }
        public string Correct(string day) { var at = Array.IndexOf(Days, day); return at < 0 ? "" : Days[(at + 1) % 3]; }
        """);

    [Fact]
    public Task CopyOfASequenceMayBeShort() => Verify.Members("""
        public int Faulty(IEnumerable<int> items) { var list = new List<int>(items); return list.Count < 2 ? 0 : {|ARR1002:list[2]|}; }
        public int Correct(IEnumerable<int> items) { if (items.Count() < 3) return 0; var list = items.ToList(); return list.Count < 2 ? 0 : list[2]; }
        """);

    [Fact]
    public Task RemovedPlaceIsReadAgain() => Verify.Members("""
        readonly List<string> _jobs = [];
        void Faulty() { for (var i = _jobs.Count - 1; i >= 0; i--) if (_jobs[i].EndsWith('!')) { _jobs.RemoveAt(i); Console.WriteLine({|ARR1002:_jobs[i]|}); } }
        void Correct() { for (var i = _jobs.Count - 2; i >= 0; i--) if (_jobs[i].EndsWith('!')) { _jobs.RemoveAt(i); Console.WriteLine(_jobs[i]); } }
        """);

    [Fact]
    public Task InnerLoopIndexesWithTheOuterCounter() => Verify.Members("""
        public int Faulty(int[] a, int[] b) { var n = 0; for (var i = 0; i < a.Length; i++) for (var j = 0; j < b.Length; j++) n += a[i] * {|ARR1002:b[i]|}; return n; }
        public int Paired(int[] a, int[] b) { var n = 0; for (var i = 0; i < a.Length; i++) for (var j = 0; j < b.Length; j++) n += b[j] * b[i]; return n; }
        """);

    [Fact]
    public Task LinkAtTheEndOfARecordIsCutShort() => Verify.Members("""
        public int Faulty(byte[] d) { for (var at = 4; at < d.Length;) { int size = d[at++]; if (size > 200) return {|ARR1002:d[at]|}; at += size; } return 0; }
        public int Correct(byte[] d) { for (var at = 4; at < d.Length;) { int size = d[at++]; if (size > 200) return at < d.Length ? d[at] : 0; at += size; } return 0; }
        """);

    [Fact]
    public Task GreatestValueHasOneMoreDigit() => Verify.Members("""
        public void Decimal(uint n) { Span<char> s = stackalloc char[9]; var at = 9; do { {|ARR1002:s[--at]|} = (char)('0' + n % 10); n /= 10; } while (n != 0); }
        public void Groups(ulong n) { var s = new byte[9]; var at = 0; for (; n >= 128; n >>= 7) s[at++] = (byte)(n | 128); {|ARR1002:s[at]|} = (byte)n; }
        public string Correct(ulong n) { Span<char> s = stackalloc char[20]; var at = 20; do { s[--at] = (char)('0' + n % 10); n /= 10; } while (n != 0); return new(s[at..]); }
        public void Guarded(uint n) { if (n > 999) return; Span<char> s = stackalloc char[3]; var at = 3; do { s[--at] = (char)('0' + n % 10); n /= 10; } while (n != 0); }
        void ByCaller(uint n) { Span<char> s = stackalloc char[3]; var at = 3; do { s[--at] = (char)('0' + n % 10); n /= 10; } while (n != 0); }
        """);

    [Fact]
    public Task GuardAdmitsFarMoreThanFits() => Verify.Members("""
        readonly int[] _levels = new int[200];
        public void Faulty(byte[] d) { if (d.Length > 800) return; for (var i = 0; i < d.Length; i++) {|ARR1002:_levels[i]|} = d[i]; }
        public void Correct(byte[] d) { if (d.Length > 200) return; for (var i = 0; i < d.Length; i++) _levels[i] = d[i]; }
        """);

    [Fact]
    public Task ShareOfALengthIsAllOfIt() => Verify.Members("""
        public int Faulty(int[] a, int tenths) => tenths < 0 || tenths > 10 || a.Length == 0 ? 0 : {|ARR1002:a[a.Length * tenths / 10]|};
        public int Correct(int[] a, int tenths) => tenths < 0 || tenths > 9 || a.Length == 0 ? 0 : a[a.Length * tenths / 10];
        """);

    [Fact]
    public Task CapLeavesNoRoomForTheTerminator() => Verify.Members("""
        void Faulty(string name) { Span<char> s = stackalloc char[8]; {|ARR1002:s[Math.Min(name.Length, 8)]|} = '\0'; }
        void Correct(string name) { Span<char> s = stackalloc char[8]; s[Math.Min(name.Length, 7)] = '\0'; }
        """);

    [Fact]
    public Task OneQuoteIsFirstAndLast() => Verify.Members("""
        string Faulty(string s) => s.Length > 0 && s[0] == '|' && s[^1] == '|' ? {|ARR1003:s.Substring(1, s.Length - 2)|} : s;
        string Brackets(string s) => s.Length > 0 && s[0] == '<' && s[^1] == '>' ? s.Substring(1, s.Length - 2) : s;
        string Trusted(string s) => s.Length > 0 && s[0] == '|' ? s.Substring(1, s.Length - 2) : s;
        """);

    [Fact]
    public Task PrefixIsShorterThanWhatIsCutOff() => Verify.Members("""
        string Faulty(string line) => line.StartsWith("GET", StringComparison.Ordinal) ? {|ARR1003:line.Substring(4)|} : "";
        string Correct(string line) => line.StartsWith("GET ", StringComparison.Ordinal) ? line.Substring(4) : "";
        """);

    [Fact]
    public Task NewReaderStartsAtZero() => Verify.Members("""
        ref struct Reader { readonly ReadOnlySpan<byte> _data; int _at; public Reader(ReadOnlySpan<byte> data) => _data = data; public byte Next() => _data[_at++]; }
        ref struct Eager { readonly ReadOnlySpan<byte> _data; int _at = -1; public Eager(ReadOnlySpan<byte> data) => _data = data; public byte Next() => _data[++_at]; }
        public int Faulty(byte[] d) { if (d.Length < 2) return 0; var r = new Reader(d); return r.Next() + r.Next() + {|ARR1004:r.Next()|}; }
        public int Correct(byte[] d) { if (d.Length < 2) return 0; var r = new Eager(d); return r.Next() + r.Next(); }
        """);

    [Fact]
    public Task SearchFindsTheTerminatorThatWasPut() => Verify.Members("""
        public string Correct(uint n) { Span<char> text = stackalloc char[12]; var at = 11; text[at] = '\0'; text[--at] = (char)('0' + n % 10); return new string(text.Slice(at, text[at..].IndexOf('\0'))); }
        """);
}
