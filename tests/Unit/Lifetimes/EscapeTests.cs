namespace ArraySafety.Tests.Lifetimes;

public class EscapeTests
{
    [Fact]
    public Task PointerIsUsedAfterItsFixed() => Verify.Members("""
        public int Faulty(int[] a) { int* p; fixed (int* pinned = a) p = pinned; return {|ARR2006:*p|}; }
        public int Correct(int[] a) { int* p; fixed (int* pinned = a) { p = pinned; return *p; } }
        """);

    [Fact]
    public Task PointerIsReturnedFromFixed() => Verify.Members("""
        public byte* Faulty(byte[] a) { fixed (byte* p = a) return {|ARR2006:p|}; }
        public byte Correct(byte[] a) { fixed (byte* p = a) return *p; }
        """);

    [Fact]
    public Task SpanOverPinnedPointerIsReturned() => Verify.Members("""
        public Span<byte> Faulty(byte[] a) { fixed (byte* p = a) return {|ARR2006:new Span<byte>(p, a.Length)|}; }
        public Span<byte> Correct(byte[] a) => a.AsSpan();
        """);

    [Fact]
    public Task PointerLeavesFixedByOut() => Verify.Members("""
        public void Faulty(string s, out char* first) { fixed (char* p = s) {|ARR2006:first|} = p; }
        public void Correct(string s, out char first) { fixed (char* p = s) first = *p; }
        """);

    [Fact]
    public Task PointerLeavesFixedByField() => Verify.Members("""
        byte* _cursor;
        public void Faulty(byte[] a) { fixed (byte* p = a) {|ARR2006:_cursor|} = p; }
        public void Correct(byte[] a) { fixed (byte* p = a) { _cursor = p; Parse(); _cursor = null; } }
        void Parse() => _cursor++;
        """);

    [Fact]
    public Task PointerLeavesFixedInStruct() => Verify.Members("""
        public struct Slice { public byte* Start; public int Length; }
        public Slice Faulty(byte[] a) { fixed (byte* p = a) return {|ARR2006:new Slice { Start = p, Length = a.Length }|}; }
        public int Correct(byte[] a) { fixed (byte* p = a) return new Slice { Start = p, Length = a.Length }.Length; }
        """);

    [Fact]
    public Task PointerLeavesFixedByCapture() => Verify.Members("""
        public Func<int> Faulty(int[] a) { fixed (int* p = a) { var q = p; return {|ARR2006:() => *q|}; } }
        public int Correct(int[] a) { fixed (int* p = a) { var q = p; Func<int> read = () => *q; return read(); } }
        """);

    [Fact]
    public Task AddressLeavesFixedAsNativeInteger() => Verify.Members("""
        public IntPtr Faulty(byte[] a) { fixed (byte* p = a) return {|ARR2006:(IntPtr)p|}; }
        public long Correct(byte[] a) { fixed (byte* p = a) return p + a.Length - p; }
        """);

    [Fact]
    public Task StackMemoryIsReturned() => Verify.Members("""
        public int* Faulty() { int* p = stackalloc int[1] { 7 }; return {|ARR2006:p|}; }
        public int* Correct() { var p = (int*)NativeMemory.Alloc(4); *p = 7; return p; }
        """);

    [Fact]
    public Task AddressOfLocalIsReturned() => Verify.Members("""
        public int* Faulty() { var x = 1; return {|ARR2006:&x|}; }
        public int* Correct(int* x) => x;
        """);

    [Fact]
    public Task SpanOverStackPointerIsReturned() => Verify.Members("""
        public Span<int> Faulty() { int* p = stackalloc int[2] { 1, 2 }; return {|ARR2006:new Span<int>(p, 2)|}; }
        public int[] Correct() { int* p = stackalloc int[2] { 1, 2 }; return new Span<int>(p, 2).ToArray(); }
        """);

    [Fact]
    public Task AddressOfLocalIsKeptInStaticField() => Verify.Members("""
        static int* s_last;
        public void Faulty(int x) { {|ARR2006:s_last|} = &x; }
        public void Correct(int* x) { s_last = x; }
        """);

    [Fact]
    public Task PointerIsTakenFromUnpinnedArray() => Verify.Members("""
        public void Faulty(int[] a) { var p = (int*)Unsafe.AsPointer(ref a[0]); {|ARR2006:*p|} = 1; }
        public void Correct(int[] a) { fixed (int* p = &a[0]) *p = 1; }
        """);

    [Fact]
    public Task PointerIsTakenFromUnpinnedField() => Verify.Members("""
        int _count;
        public void Faulty() { var p = (int*)Unsafe.AsPointer(ref _count); {|ARR2006:*p|} = 1; }
        public void Correct() { var count = 0; var p = (int*)Unsafe.AsPointer(ref count); *p = 1; _count = count; }
        """);

    [Fact]
    public Task ArraysAllocatedPinnedDoNotMove() => Verify.Members("""
        byte* _start;
        byte[] _buffer;
        public void Correct() { _buffer = GC.AllocateArray<byte>(64, pinned: true); fixed (byte* p = _buffer) _start = p; }
        """);

    [Fact]
    public Task PinnedHandlesDoNotMove() => Verify.Members("""
        public int Correct(int[] a)
        {
            var handle = GCHandle.Alloc(a, GCHandleType.Pinned);
            var first = *(int*)Unsafe.AsPointer(ref a[0]);
            handle.Free();
            return first;
        }
        """);

    [Fact]
    public Task StaticReadOnlyDataDoesNotMove() => Verify.Members("""
        static ReadOnlySpan<byte> Table => new byte[] { 1, 2, 3 };
        public byte* Correct() { fixed (byte* p = Table) return p; }
        byte* Literal() => (byte*)Unsafe.AsPointer(ref MemoryMarshal.GetReference("abc"u8));
        """);

    [Fact]
    public Task PointerHandedDownIsNoEscape() => Verify.Members("""
        [DllImport("native")] static extern void Send(byte* p, int n);
        void Pinned(byte[] a) { fixed (byte* p = a) Send(p, a.Length); }
        void Local(byte b) => Send(&b, 1);
        """);
}
