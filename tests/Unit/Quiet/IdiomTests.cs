namespace ArraySafety.Tests.Quiet;

/// <summary>Correct code that looks faulty to a reader who cannot see what its author knows.</summary>
public class IdiomTests
{
    [Fact]
    public Task UnguardedAccessRestsOnTheCaller() => Verify.Members("""
        public int First(int[] a) => a[0];
        public char Last(string s) => s[s.Length - 1];
        public string Head(string s) => s.Split(',')[0];
        """);

    [Fact]
    public Task FlagGoesWithAnIndex() => Verify.Members("""
        public int Find(int[] a, int x) { var at = -1; var found = false; for (var i = 0; i < a.Length; i++) if (a[i] == x) { at = i; found = true; } return found ? a[at] : 0; }
        """);

    [Fact]
    public Task CountThenFill() => Verify.Members("""
        public object[] Present(object[] items)
        {
            var n = 0;
            foreach (var item in items) if (item != null) n++;
            var kept = new object[n];
            n = 0;
            foreach (var item in items) if (item != null) kept[n++] = item;
            return kept;
        }
        """);

    [Fact]
    public Task HelperAllowsForOtherCallers() => Verify.Members("""
        static int Blanks(string s, int from) { if (from >= s.Length) return 0; var i = from; while (i < s.Length && s[i] == ' ') i++; return i - from; }
        bool IsComma(string s, int at) { at += Blanks(s, at); return at != s.Length && s[at] == ','; }
        """);

    [Fact]
    public Task CopyToAdmitsTheLengthForAnEmptySource() => Verify.Members("""
        HashSet<int> _items = new();
        public void CopyTo(int[] target, int at) { if (at < 0 || at > target.Length) throw new ArgumentException(); foreach (var item in _items) target[at++] = item; }
        """);

    [Fact]
    public Task TestForEmptinessSaysNothingOfOtherIndexes() => Verify.Members("""
        public string Rest(string s, int at) => string.IsNullOrEmpty(s) || at == s.Length ? "" : at > 0 ? s.Substring(at) : s;
        int Pick(int[] widths, int n) { var sum = 0; for (var i = 0; i < n; i++) sum += widths.Length == 0 ? 1 : widths[i]; return sum; }
        """);

    [Fact]
    public Task PrivateTableHoldsPairs() => Verify.Members("""
        void Mix(uint[] table) { for (var i = 0; i < table.Length; i += 2) table[i + 1] = table[i]; }
        int Child(int[] pairs, int at) => (uint)at < (uint)pairs.Length ? pairs[at] + pairs[at + 1] : 0;
        """);

    [Fact]
    public Task DifferentThingsAreFoundInDifferentPlaces() => Verify.Members("""
        public string Between(string s) { int open = s.IndexOf('<'), close = s.IndexOf('>'); return open < 0 || close < 0 || open > close ? "" : s.Substring(open + 1, close - open - 1); }
        public string Bare(string s) => s.Length > 0 && s[0] == '[' && s[^1] == ']' ? s[1..^1] : s;
        """);

    [Fact]
    public Task ShiftingLoopEndsSoon() => Verify.Members("""
        public byte[] Digits(uint value) { var b = new byte[4]; for (var i = 0; value != 0; i++, value >>= 8) b[i] = (byte)value; return b; }
        """);

    [Fact]
    public Task LoopThatMayBeSkippedSaysNothingOfALaterSwitch() => Verify.Members("""
        int _run; readonly bool[] _used = new bool[256];
        void Flush(Action tick) { var run = _run; for (var i = 0; i < run; i++) tick(); switch (run) { case 1: case 2: case 3: break; default: _used[run - 4] = true; break; } }
        """);

    [Fact]
    public Task ListIsMadeOnFirstUse() => Verify.Members("""
        List<int> _lines;
        List<int> Lines => _lines ??= new();
        public int Line(int i) => Lines[i];
        """);

    [Fact]
    public Task GrowingArrayIsUsedInALoop() => Verify.Members("""
        public class Bag { int[] _items = Array.Empty<int>(); int _count; public Bag() => _items = Array.Empty<int>(); public void Add(int x) { var n = _count; if (n == _items.Length) Array.Resize(ref _items, n == 0 ? 4 : n * 2); _items[n] = x; _count = n + 1; } }
        void Load(TextReader r, out Bag bag) { bag = new Bag(); while (r.Peek() > 0) bag.Add(r.GetHashCode()); }
        """);

    [Fact]
    public Task NextPassIsTestedAtTheEnd() => Verify.Members("""
        public void Rotate(int[] a, int[] b, int by) { int i = 0, j = by; do { b[i] = a[j]; i++; j++; } while (j < a.Length); }
        """);

    [Fact]
    public Task AddressIsMaskedForItsAlignment() => Verify.Members("""
        nint Misalignment(byte* p) => (nint)((int)p & 15);
        """);

    [Fact]
    public Task StructIsBuiltForACall() => Verify.Members("""
        public struct Message { public byte* Data; }
        static void Send(Message* m) { }
        public void Post(byte[] a) { fixed (byte* p = a) { var m = new Message { Data = p }; Send(&m); } }
        """);

    [Fact]
    public Task ConstantDataDoesNotMove() => Verify.Members("""
        static ReadOnlySpan<ulong> Primes => new ulong[] { 0xFFFFFFFFFFFFFFC5, 3 };
        public static ulong* Table() => (ulong*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(Primes));
        """);

    [Fact]
    public Task CastOnlyTakesItsFirstElement() => Verify.Members("""
        int Head() { var raw = new byte[6]; return MemoryMarshal.Cast<byte, int>(raw)[0]; }
        """);

    [Fact]
    public Task FaultIsProvokedOnPurpose() => Verify.Members("""
        static class Assert { public static void Throws<T>(Func<object> code) { } }
        void ByAssertion() => Assert.Throws<IndexOutOfRangeException>(() => (new int[1])[1]);
        bool ByHandler() { try { return (new int[1])[1] == 0; } catch (IndexOutOfRangeException) { return true; } }
        """);

    [Fact]
    public Task TwoQuestionsAboutOneCharacterAgree() => Verify.Members("""
        public int Last(string s) { var b = new List<char>(); var begun = s.Length > 0 && char.IsLetter(s[0]); foreach (var c in s) { if (char.IsLetterOrDigit(c)) b.Add(c); else if (begun) return b[^1]; } return 0; }
        """);

    [Fact]
    public Task StateIsRefilledWhenItRunsOut() => Verify.Members("""
        byte[] _state = new byte[1];
        public void Reseed(byte[] seed) => _state = seed;
        public void Next(byte[] b) { var state = _state; for (int i = 0, at = 0; i < b.Length; i++) { if (at == state.Length) at = 0; b[i] = state[at++]; } }
        """);

    [Fact]
    public Task PiecesFillARentedArray() => Verify.Members("""
        void Join(List<(int At, int Size)> pieces, byte[] b, int total) { var t = ArrayPool<byte>.Shared.Rent(total); var n = 0; foreach (var (at, size) in pieces) { Array.Copy(b, at, t, n, size); n += size; } Array.Copy(t, b, total); }
        """);

    [Fact]
    public Task ListsKeepTheirCountsAcrossAYield() => Verify.Members("""
        public IEnumerable<int> Merge(List<int> x, List<int> y) { for (int i = 0, j = 0; i < x.Count || j < y.Count;) yield return j == y.Count || (i != x.Count && x[i] < y[j]) ? x[i++] : y[j++]; }
        """);

    [Fact]
    public Task MaskUnpacksAFieldThatIsNeverFull() => Verify.Members("""
        static readonly int[] Sizes = [0, 40, 56, 128, 168, 256];
        int SizeOf(int packed) => Sizes[(packed >> 4) & 7];
        """);

    [Fact]
    public Task CountFieldStaysWithinItsArray() => Verify.Members("""
        string[] _items = []; int _used;
        public void Adopt(string[] items) => (_items, _used) = (items, items.Length);
        internal void Truncate(int n) { if (n < 0 || n > _items.Length) return; if (n < _used) Array.Clear(_items, n, _used - n); _used = n; }
        """);

    [Fact]
    public Task BitPositionIsNotNegative() => Verify.Members("""
        byte[] _data = []; int _at, _bit;
        public void Load(byte[] data, int at, int bit) => (_data, _at, _bit) = (data, at, bit & 7);
        public int Peek(int bits)
        {
            if (bits < 1 || bits > 8 * (_data.Length - _at) - _bit) throw new ArgumentException();
            if (_bit > 0) return -1;
            var at = _at;
            for (; bits >= 8; bits -= 8) at++;
            return bits > 0 ? _data[at] : 0;
        }
        """);

    [Fact]
    public Task FullBufferIsNotAnEmptyOne() => Verify.Members("""
        int _width = 80;
        public void Widen(int by) => _width += Math.Clamp(by, 0, 8);
        public char[] Clip(string s) { var line = new char[_width]; int n = 0, i; for (i = 0; i < s.Length; i++) { if (n >= line.Length) break; line[n++] = s[i]; } if (i < s.Length) line[n - 1] = '~'; return line; }
        """);

    [Fact]
    public Task NegativeCountIsLeftToTheLibrary() => Verify.Members("""
        public void Move(byte[] from, byte[] to, int count) { if (count == 0) return; if (count > 0) Console.Write('.'); Array.Copy(from, 0, to, 0, count); }
        """);

    [Fact]
    public Task SumOfUnseenSizesIsNotJustOne() => Verify.Members("""
        uint _head, _body;
        public void Grow() => (_head, _body) = (_head + 12, _body + 12);
        byte[] Frame() { var size = _head + _body; if (size == 0) return []; var frame = new byte[size + 4]; frame[5] = 1; return frame; }
        """);

    [Fact]
    public Task GenericValueIsFilledByItsOwnMethod() => Verify.Members("""
        public interface IColor { void Set(int rgb); }
        public T Make<T>(int rgb) where T : unmanaged, IColor { Unsafe.SkipInit(out T color); color.Set(rgb); return color; }
        """);

    [Fact]
    public Task TailOfUnseenTriplesIsWhole() => Verify.Members("""
        int Sum(byte[] rgb) { int i = 0, sum = 0; for (; i < rgb.Length - 4; i += 3) sum += rgb[i]; for (; i < rgb.Length; i += 3) sum += rgb[i] + rgb[i + 1]; return sum; }
        """);

    [Fact]
    public Task LengthIsCutToWholeBlocks() => Verify.Members("""
        int _block = 2;
        public void Widen() => _block *= 2;
        public void Swap(Span<byte> b) { b = b[..(b.Length - b.Length % _block)]; for (var i = 0; i < b.Length; i += 2) b[i] = b[i + 1]; }
        """);

    [Fact]
    public Task RowsOfAnUnseenStrideAreWhole() => Verify.Members("""
        int _stride = 1;
        public void Widen() => _stride++;
        void Accumulate(int count) { var row = new int[count]; var at = 0; if (count > _stride) for (var left = count - _stride; left > 0; left -= _stride) for (var n = _stride; n > 0; n--, at++) row[at + _stride] += row[at]; }
        """);

    [Fact]
    public Task RecordSizeIsBothAFieldAndALiteral() => Verify.Members("""
        static int Size = 12;
        public static void Reset() => Size = 12;
        public byte[] Join(List<byte[]> parts) { var all = new byte[parts.Count * Size]; var at = 0; foreach (var part in parts) { Array.Copy(part, 0, all, at, 12); at += 12; } return all; }
        """);

    [Fact]
    public Task ObjectIsPinnedAndSeenAsBytes() => Verify.Members("""
        sealed class Raw { public byte First; }
        static ref byte DataOf(object o) => ref Unsafe.As<Raw>(o).First;
        public unsafe MemoryHandle Pin(int[] a) { var pin = GCHandle.Alloc(a, GCHandleType.Pinned); return new MemoryHandle(Unsafe.AsPointer(ref DataOf(a)), pin); }
        """);

    [Fact]
    public Task RentedArrayIsFilledAsAnArray() => Verify.Members("""
        public int First(System.Collections.BitArray bits) { var words = ArrayPool<int>.Shared.Rent(8); bits.CopyTo(words, 0); return words[0]; }
        """);

    [Fact]
    public Task RentedMemoryIsOnlyKept() => Verify.Members("""
        sealed class Link : ReadOnlySequenceSegment<byte> { public Link(int size) => Memory = ArrayPool<byte>.Shared.Rent(size).AsMemory(0, 16); }
        """);

    [Fact]
    public Task FullArrayIsDoubled() => Verify.Members("""
        object[] _slots = new object[4]; int _used;
        void Push(object x) { if (_used < 16) { if (_used == _slots.Length) Array.Resize(ref _slots, _slots.Length * 2); _slots[_used++] = x; } }
        """);
}
