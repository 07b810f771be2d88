namespace ArraySafety.Tests.Pointers;

public class BoundsTests
{
    [Fact]
    public Task ConstantOffsetIsPastAPinnedArray() => Verify.Members("""
        int Faulty() { fixed (int* p = new int[4]) return {|ARR2001:*(p + 4)|}; }
        int Correct() { fixed (int* p = new int[4]) return *(p + 3); }
        """);

    [Fact]
    public Task WalkIncludesTheEndPointer() => Verify.Members("""
        void Faulty(byte[] a) { fixed (byte* s = a) for (byte* p = s, end = s + a.Length; p <= end; p++) {|ARR2001:*p|} = 0; }
        void Correct(byte[] a) { fixed (byte* s = a) for (byte* p = s, end = s + a.Length; p < end; p++) *p = 0; }
        """);

    [Fact]
    public Task BytesAreCountedAsElements() => Verify.Members("""
        void Faulty() { var raw = stackalloc byte[64]; var p = (int*)raw; for (var i = 0; i < 64; i++) {|ARR2001:p[i]|} = 0; }
        void Correct() { var raw = stackalloc byte[64]; var p = (int*)raw; for (var i = 0; i < 16; i++) p[i] = 0; }
        """);

    [Fact]
    public Task WideReadMeetsTheTail() => Verify.Members("""
        public long Faulty(byte[] a) { long x = 0; fixed (byte* p = a) for (var i = 0; i < a.Length; i += 8) x ^= {|ARR2001:*(long*)(p + i)|}; return x; }
        public long Correct(byte[] a) { long x = 0; fixed (byte* p = a) for (var i = 0; i + 8 <= a.Length; i += 8) x ^= *(long*)(p + i); return x; }
        """);

    [Fact]
    public Task RefWalksPastASpan() => Verify.Members("""
        int Faulty(Span<int> s) => {|ARR2001:Unsafe.Add(ref MemoryMarshal.GetReference(s), s.Length)|};
        int Correct(Span<int> s) => Unsafe.Add(ref MemoryMarshal.GetReference(s), s.Length - 1);
        """);

    [Fact]
    public Task FixedBufferHasItsSize() => Verify.Members("""
        public struct Tag { public fixed byte Name[4]; public int Size; }
        void Faulty(Tag* t) => {|ARR2001:t->Name[4]|} = 0;
        void Correct(Tag* t) => t->Name[3] = 0;
        """);

    [Fact]
    public Task OnlyAStringHasATerminator() => Verify.Members("""
        public int Faulty(char[] text) { fixed (char* s = text) { var p = s; while ({|ARR2001:*p|} != 0) p++; return (int)(p - s); } }
        public int Correct(string text) { fixed (char* s = text) { var p = s; while (*p != 0) p++; return (int)(p - s); } }
        """);

    [Fact]
    public Task PointerIsKeptBeforeTheStart() => Verify.Members("""
        int Faulty() { var a = stackalloc int[] { 1, 2 }; var p = {|ARR2002:a - 1|}; return p[1]; }
        bool Correct(int* q) { var a = stackalloc int[] { 1, 2 }; var stop = a - 1; return q > stop; }
        """);

    [Fact]
    public Task SpanIsMadeOverTooMuch() => Verify.Members("""
        void Faulty() { var p = stackalloc int[4]; {|ARR2003:new Span<int>(p, 4 * sizeof(int))|}.Clear(); }
        void Correct() { var p = stackalloc int[4]; new Span<int>(p, 4).Clear(); }
        """);

    [Fact]
    public Task CalleeReachesFurtherThanTheBuffer() => Verify.Members("""
        static void Fill(int* p, int n) { for (var i = 0; i < n; i++) p[i] = 1; }
        void Faulty() { var p = stackalloc int[4]; Fill({|ARR2004:p|}, 16); }
        void Correct() { var p = stackalloc int[4]; Fill(p, 4); }
        """);

    [Fact]
    public Task InteropDeclarationStatesItsReach() => Verify.Members("""
        [DllImport("native")] static extern void Read([MarshalAs(UnmanagedType.LPArray, SizeParamIndex = 1)] byte[] into, int count);
        void Faulty() => {|ARR2003:Read(new byte[8], 16)|};
        void Correct() => Read(new byte[8], 8);
        """);

    [Fact]
    public Task OffsetIsScaledTwice() => Verify.Members("""
        int Faulty(int* p, int i) => *({|ARR2005:p + i * sizeof(int)|});
        int Correct(byte* p, int i) => *(int*)(p + i * sizeof(int));
        """);

    [Fact]
    public Task NativeFieldKeepsItsSizeUntilItIsFreed() => Verify.Members("""
        int* _slots = (int*)NativeMemory.AllocZeroed(4, sizeof(int));
        int Faulty() => {|ARR2001:_slots[4]|};
        int Correct() => _slots[3];
        void Close() { NativeMemory.Free(_slots); _slots = null; }
        """);

    [Fact]
    public Task MemoryRoutineOfTheCLibraryReachesItsCount() => Verify.Members("""
        [DllImport("libc")] static extern void* memcpy(void* target, void* source, nuint count);
        void Faulty(byte* source) { var target = stackalloc byte[8]; {|ARR2003:memcpy(target, source, 9)|}; }
        void Correct(byte* source) { var target = stackalloc byte[8]; memcpy(target, source, 8); }
        """);

    [Fact]
    public Task OneFaultDoesNotHideTheNext() => Verify.Members("""
        long Faulty(int[] a, int x)
        {
            long sum = 0;
            for (var i = 0; i <= a.Length; i++) sum += {|ARR1001:a[i]|};
            fixed (int* p = new int[4]) sum += {|ARR2001:*(p + 4)|} + *(p + 5);
            var q = stackalloc int[2];
            return sum + {|ARR3002:q[0]|} + {|ARR4001:*(long*)&x|};
        }
        """);
}
