namespace ArraySafety.Tests.Indexing;

public class LoopTests
{
    [Fact]
    public Task InclusiveBoundFailsOnTheLastPass() => Verify.Members("""
        void Faulty(int[] a) { for (var i = 0; i <= a.Length; i++) {|ARR1001:a[i]|} = 0; }
        void Correct(int[] a) { for (var i = 0; i < a.Length; i++) a[i] = 0; }
        """);

    [Fact]
    public Task BoundIsCachedAndFlipped() => Verify.Members("""
        void Faulty(string s) { var n = s.Length; var i = 0; while (n >= i) { Console.Write({|ARR1001:s[i]|}); i += 1; } }
        void Correct(string s) { var n = s.Length; var i = 0; while (n > i) { Console.Write(s[i]); i += 1; } }
        """);

    [Fact]
    public Task BackwardLoopStartsAtTheLength() => Verify.Members("""
        void Faulty(List<int> l) { for (var i = l.Count; i >= 0; i--) Console.Write({|ARR1001:l[i]|}); }
        void Correct(List<int> l) { var i = l.Count; while (i-- > 0) Console.Write(l[i]); }
        """);

    [Fact]
    public Task NeighbourIsMissingAtAnEnd() => Verify.Members("""
        void Next(Span<int> s) { for (var i = 0; i < s.Length; i++) s[i] = {|ARR1001:s[i + 1]|}; }
        void Previous(Span<int> s) { for (var i = 0; i < s.Length; i++) s[i] += {|ARR1001:s[i - 1]|}; }
        void Correct(Span<int> s) { for (var i = 1; i < s.Length - 1; i++) s[i] = s[i - 1] + s[i + 1]; }
        """);

    [Fact]
    public Task StrideMeetsAShortTail() => Verify.Members("""
        public void Faulty(byte[] rgb) { for (var i = 0; i < rgb.Length; i += 3) {|ARR1001:rgb[i + 2]|} = 0; }
        public void Correct(byte[] rgb) { for (var i = 0; i + 2 < rgb.Length; i += 3) rgb[i + 2] = 0; }
        """);

    [Fact]
    public Task InequalityStepsOverTheEnd() => Verify.Members("""
        public void Faulty(int[] a) { for (var i = 0; i != a.Length; i += 2) {|ARR1002:a[i]|} = 0; }
        public void Correct(int[] a) { for (var i = 0; i != a.Length; i++) a[i] = 0; }
        """);

    [Fact]
    public Task CapacityIsNotCount() => Verify.Members("""
        void Faulty() { var l = new List<int>(8); for (var i = 0; i < 8; i++) {|ARR1001:l[i]|} = i; }
        void Correct() { var l = new List<int>(8); for (var i = 0; i < 8; i++) l.Add(i); for (var i = 0; i < 8; i++) l[i]++; }
        """);

    [Fact]
    public Task LoopCallsOutAndAppends() => Verify.Members("""
        List<Action> _steps = new();
        void Faulty(StringBuilder log) { for (var i = 0; i <= _steps.Count; i++) { if (i > 0) log.Append(", "); {|ARR1001:_steps[i]|}(); } }
        void Correct(StringBuilder log) { for (var i = 0; i < _steps.Count; i++) { if (i > 0) log.Append(", "); _steps[i](); } }
        """);

    [Fact]
    public Task LoopRunsOverAnUnsignedIndex() => Verify.Members("""
        void Faulty(int[] a) { for (uint i = 0; i <= a.Length; i++) {|ARR1001:a[i]|} = 0; }
        void Correct(int[] a) { for (uint i = 0; i < a.Length; i++) a[i] = 0; }
        """);

    [Fact]
    public Task LoopRunsOverAnotherObjectsList() => Verify.Members("""
        public interface IRow { List<string> Cells { get; } }
        void Faulty(IRow row) { for (var i = 0; i <= row.Cells.Count; i++) Console.Write({|ARR1001:row.Cells[i]|}); }
        void Correct(IRow row) { for (var i = 0; i < row.Cells.Count; i++) Console.Write(row.Cells[i]); }
        """);

    [Fact]
    public Task LoopRunsOverWhatAHelperReturned() => Verify.Members("""
        static string[] Words(string s) { var words = new List<string>(); foreach (var word in s.Split(' ')) { if (word != "") words.Add(word); } return words.ToArray(); }
        public void Faulty(string s) { var words = Words(s); for (var i = 0; i <= words.Length; i++) Console.Write({|ARR1001:words[i]|}); }
        """);

    [Fact]
    public Task ResultIsSizedOneShort() => Verify.Members("""
        int[] Faulty(IList<int> l) { var copy = new int[l.Count - 1]; for (var i = 0; i < l.Count; i++) {|ARR1001:copy[i]|} = Parse(l[i]); return copy; }
        int[] Correct(IList<int> l) { var copy = new int[l.Count]; for (var i = 0; i < l.Count; i++) copy[i] = Parse(l[i]); return copy; }
        int Parse(int x) => x + 1;
        """);

    [Fact]
    public Task RowsAreBoundedByColumns() => Verify.Members("""
        public void Faulty(int[,] m) { for (var r = 0; r < m.GetLength(1); r++) for (var c = 0; c < m.GetLength(0); c++) {|ARR1002:m[r, c]|} = 0; }
        public void Correct(int[,] m) { for (var r = 0; r < m.GetLength(0); r++) for (var c = 0; c < m.GetLength(1); c++) m[r, c] = 0; }
        """);

    [Fact]
    public Task AppendIsUnchecked() => Verify.Members("""
        public void Faulty(string s) { var stops = new int[8]; var n = 0; for (var i = 0; i < s.Length; i++) if (s[i] == '.') {|ARR1002:stops[n++]|} = i; }
        public void Correct(string s) { var stops = new int[8]; var n = 0; for (var i = 0; i < s.Length && n < 8; i++) if (s[i] == '.') stops[n++] = i; }
        """);

    [Fact]
    public Task CountIsRoundedUp() => Verify.Members("""
        public void Faulty(byte[] b) { for (var i = 0; i < (b.Length + 1) / 2; i++) {|ARR1002:b[2 * i + 1]|} = 0; }
        public void Correct(byte[] b) { for (var i = 0; i < (b.Length + 1) / 2; i++) b[2 * i] = 0; }
        """);
}
