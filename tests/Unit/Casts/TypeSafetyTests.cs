namespace ArraySafety.Tests.Casts;

public class TypeSafetyTests
{
    [Fact]
    public Task ReferenceIsSeenAsData() => Verify.Members("""
        nint Faulty(string s) => {|ARR4002:Unsafe.As<string, nint>(ref s)|};
        object Correct(string s) => Unsafe.As<string, object>(ref s);
        """);

    [Fact]
    public Task DataIsSeenAsAReference() => Verify.Members("""
        object Faulty(nint n) => {|ARR4002:Unsafe.As<nint, object>(ref n)|};
        object Correct(nint n) => GCHandle.FromIntPtr(n).Target;
        """);

    [Fact]
    public Task StructWithAReferenceIsSeenAsBytes() => Verify.Members("""
        struct Named { public string Name; }
        struct Numbered { public long Id; }
        byte Faulty(Named n) => {|ARR4002:Unsafe.As<Named, byte>(ref n)|};
        byte Correct(Numbered n) => Unsafe.As<Numbered, byte>(ref n);
        """);

    [Fact]
    public Task ClassesAreUnrelated() => Verify.Members("""
        Stream Faulty(StringBuilder b) => {|ARR4002:Unsafe.As<Stream>(b)|};
        MemoryStream Derived(Stream s) => Unsafe.As<MemoryStream>(s);
        string Unknown(object o) => Unsafe.As<string>(o);
        """);

    [Fact]
    public Task ArraysDifferInElementSize() => Verify.Members("""
        int[] Faulty(byte[] a) => {|ARR4002:Unsafe.As<int[]>(a)|};
        uint[] Correct(int[] a) => Unsafe.As<uint[]>(a);
        """);

    [Fact]
    public Task ArrayVariableIsSeenAsAWiderArray() => Verify.Members("""
        int[] Faulty(byte[] a) => {|ARR4002:Unsafe.As<byte[], int[]>(ref a)|};
        uint[] Correct(int[] a) => Unsafe.As<int[], uint[]>(ref a);
        """);

    [Fact]
    public Task StringLiteralIsWritten() => Verify.Members("""
        void Faulty() { fixed (char* p = "abc") {|ARR4007:p[0]|} = 'x'; }
        void Correct() { fixed (char* p = new string('a', 3)) p[0] = 'x'; }
        char Read() { fixed (char* p = "abc") return p[0]; }
        """);

    [Fact]
    public Task Utf8LiteralIsWritten() => Verify.Members("""
        void Faulty() { {|ARR4007:MemoryMarshal.GetReference("abc"u8)|} = 0; }
        void Correct() { MemoryMarshal.GetReference<byte>("abc"u8.ToArray().AsSpan()) = 0; }
        """);

    [Fact]
    public Task StaticDataIsWritten() => Verify.Members("""
        static ReadOnlySpan<byte> Data => new byte[] { 1, 2 };
        static readonly byte[] Array = { 1, 2 };
        void Faulty() { fixed (byte* p = Data) {|ARR4007:p[1]|} = 0; }
        void Correct() { fixed (byte* p = Array) p[1] = 0; }
        """);

    [Fact]
    public Task LiteralIsWrittenThroughMemory() => Verify.Members("""
        void Faulty() => {|ARR4007:MemoryMarshal.AsMemory("abc".AsMemory()).Span.Fill('x')|};
        void Correct() => "abc".ToCharArray().AsMemory().Span.Fill('x');
        """);

    [Fact]
    public Task TypeTestShowsASibling() => Verify.Members("""
        class Node { } class Leaf : Node { } class Fork : Node { }
        object Faulty(Node n) => n is Leaf ? {|ARR4002:Unsafe.As<Fork>(n)|} : null;
        object Correct(Node n) => n is Fork ? Unsafe.As<Fork>(n) : null;
        """);
}
