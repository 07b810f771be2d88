namespace ArraySafety.Tests.Modernize;

public class InlineArrayTests
{
    [Fact]
    public Task KeepsSizeAndOffsets() => Migration.Rewrites("ARR5006", """
            struct Entry
            {
                public byte Kind;
                public fixed char Name[3]; // padded
            }
            public static int M(char c) { Entry e; e.Name[2] = c; return sizeof(Entry) * e.Name[2]; }
        """, """
            [StructLayout(LayoutKind.Sequential)]
            struct Entry
            {
                public byte Kind;
                public NameBuffer Name; // padded

                [InlineArray(3)]
                public struct NameBuffer
                {
                    private char _element;
                }
            }
            public static int M(char c) { Entry e = default; e.Name[2] = c; return sizeof(Entry) * e.Name[2]; }
        """);

    [Fact]
    public Task PointersToTheStructAndIntoItChangeWithIt() => Migration.Behaves("""
        struct State { public int Used; public fixed byte Block[8]; }
        static void Mix(byte* block, int n) { while (--n > 0) block[n] += block[n - 1]; }
        static void Add(State* s, byte b) { byte* at = s->Block + s->Used++ % 8; *at ^= b; Mix(s->Block, 8); }
        public static long M(byte[] a) { State s = default; foreach (var b in a) Add(&s, b); return *(long*)s.Block; }
        """);

    [Theory]
    [InlineData("public struct S { public fixed int B[4]; } int M(S s) => s.B[0];")]
    [InlineData("struct S { public fixed int B[1]; } int M(S s) => s.B[0];")]
    [InlineData("struct S { public fixed int B[4]; } int M(S* s) => s->B[0];")]
    [InlineData("struct S { public fixed int B[4]; } bool M(S s, S t) => s.Equals(t);")]
    [InlineData("struct S { public fixed int B[4]; } HashSet<S> seen = new();")]
    [InlineData("struct S { public fixed char B[4]; } [DllImport(\"c\")] static extern void Native(ref S s);")]
    public Task LeavesAlone(string members) => Migration.LeavesAlone(members);
}
