namespace ArraySafety.Tests.Lifetimes;

public class ReleaseTests
{
    [Fact]
    public Task ReadAfterFree() => Verify.Members("""
        int Faulty() { var p = (int*)NativeMemory.AllocZeroed(4); NativeMemory.Free(p); return {|ARR2006:*p|}; }
        int Correct() { var p = (int*)NativeMemory.AllocZeroed(4); var x = *p; NativeMemory.Free(p); return x; }
        """);

    [Fact]
    public Task WriteAfterFreeHGlobal() => Verify.Members("""
        void Faulty(IntPtr p) { Marshal.FreeHGlobal(p); {|ARR2006:Marshal.WriteInt32(p, 0)|}; }
        void Correct(IntPtr p) { Marshal.WriteInt32(p, 0); Marshal.FreeHGlobal(p); }
        """);

    [Fact]
    public Task ListIsFreedBeforeItsLinkIsRead() => Verify.Members("""
        struct Node { public Node* Next; }
        void Faulty(Node* node) { while (node != null) { NativeMemory.Free(node); node = {|ARR2006:node->Next|}; } }
        void Correct(Node* node) { while (node != null) { var next = node->Next; NativeMemory.Free(node); node = next; } }
        """);

    [Fact]
    public Task OldPointerIsUsedAfterRealloc() => Verify.Members("""
        int* Faulty(int* p) { var grown = (int*)NativeMemory.Realloc(p, 64); {|ARR2006:p[0]|} = 1; return grown; }
        int* Correct(int* p) { p = (int*)NativeMemory.Realloc(p, 64); p[0] = 1; return p; }
        """);

    [Fact]
    public Task SpanIsUsedAfterItsArrayIsReturned() => Verify.Members("""
        void Faulty() { var a = ArrayPool<int>.Shared.Rent(4); Span<int> s = a; ArrayPool<int>.Shared.Return(a); {|ARR2006:s[0]|} = 1; }
        void Correct() { var a = ArrayPool<int>.Shared.Rent(4); Span<int> s = a; s[0] = 1; ArrayPool<int>.Shared.Return(a); }
        """);

    [Fact]
    public Task ViewIsReturnedWhileFinallyReturnsItsArray() => Verify.Members("""
        Memory<byte> Faulty(Stream s)
        {
            var a = ArrayPool<byte>.Shared.Rent(64);
            try { return {|ARR2006:a.AsMemory(0, s.Read(a, 0, 64))|}; } finally { ArrayPool<byte>.Shared.Return(a); }
        }
        Memory<byte> Correct(Stream s)
        {
            var a = ArrayPool<byte>.Shared.Rent(64);
            try { return a.AsMemory(0, s.Read(a, 0, 64)).ToArray(); } finally { ArrayPool<byte>.Shared.Return(a); }
        }
        """);

    [Fact]
    public Task DoubleFree() => Verify.Members("""
        void Faulty(void* p) { NativeMemory.Free(p); {|ARR2006:NativeMemory.Free(p)|}; }
        void Correct(void* p) { NativeMemory.Free(p); p = null; NativeMemory.Free(p); }
        """);

    [Fact]
    public Task DoubleFreeThroughFinally() => Verify.Members("""
        void Faulty(Func<bool> work)
        {
            var p = Marshal.AllocHGlobal(8);
            try { if (!work()) { Marshal.FreeHGlobal(p); return; } } finally { {|ARR2006:Marshal.FreeHGlobal(p)|}; }
        }
        void Correct(Func<bool> work)
        {
            var p = Marshal.AllocHGlobal(8);
            try { if (!work()) return; } finally { Marshal.FreeHGlobal(p); }
        }
        """);

    [Fact]
    public Task CalleeHasFreedItAlready() => Verify.Members("""
        static void Close(void* p) => NativeMemory.Free(p);
        void Faulty() { var p = NativeMemory.Alloc(8); Close(p); {|ARR2006:NativeMemory.Free(p)|}; }
        void Correct() { var p = NativeMemory.Alloc(8); Close(p); }
        """);

    [Fact]
    public Task FlagThatGoesWithTheFree() => Verify.Members("""
        void Correct(bool early)
        {
            var p = NativeMemory.Alloc(8);
            if (early) NativeMemory.Free(p);
            Console.WriteLine();
            if (!early) NativeMemory.Free(p);
        }
        """);

    [Fact]
    public Task GrowingAPooledBufferReturnsEachArrayOnce() => Verify.Members("""
        int Correct(Stream s)
        {
            var buffer = ArrayPool<byte>.Shared.Rent(16);
            int total = 0, read;
            while ((read = s.Read(buffer, total, buffer.Length - total)) > 0)
            {
                if ((total += read) < buffer.Length) continue;
                var larger = ArrayPool<byte>.Shared.Rent(total * 2);
                Array.Copy(buffer, larger, total);
                ArrayPool<byte>.Shared.Return(buffer);
                buffer = larger;
            }
            ArrayPool<byte>.Shared.Return(buffer);
            return total;
        }
        """);

    [Fact]
    public Task PointerIsUsedAfterItsHandleIsFreed() => Verify.Members("""
        public int Faulty(int[] a) { var pin = GCHandle.Alloc(a, GCHandleType.Pinned); var p = (int*)pin.AddrOfPinnedObject(); pin.Free(); return {|ARR2006:*p|}; }
        public int Correct(int[] a) { var pin = GCHandle.Alloc(a, GCHandleType.Pinned); var first = *(int*)pin.AddrOfPinnedObject(); pin.Free(); return first + a[0]; }
        """);
}
