using ArraySafety.CodeFixes.Lifetimes;
using ArraySafety.Tests.Initialization;

namespace ArraySafety.Tests.Lifetimes;

public class LifetimeFixTests
{
    private static readonly Fixes Fix = new(new LifetimeFixProvider());

    [Fact]
    public async Task ReleaseMovesAfterTheLastUseWithItsComment()
    {
        var mended = await Fix.Mends("""
            static int M()
            {
                var p = (int*)NativeMemory.AllocZeroed(8);
                var second = p + 1;
                NativeMemory.Free(p); // Done.
                var sum = *p + 1;
                sum += *second;
                Console.Write("");
                return sum;
            }
            """,
            "    NativeMemory.Free(p); // Done.\n    var sum = *p + 1;\n    sum += *second;\n",
            "    var sum = *p + 1;\n    sum += *second;\n    NativeMemory.Free(p); // Done.\n");
        Assert.Equal(1, Fixes.Run(mended));
    }

    [Fact]
    public async Task ResultIsComputedBeforeTheRelease()
    {
        var mended = await Fix.Mends("""
            static string M()
            {
                var a = ArrayPool<char>.Shared.Rent(1);
                a[0] = 'x';
                ArrayPool<char>.Shared.Return(a, clearArray: true);
                return new string(a, 0, 1);
            }
            """,
            "ArrayPool<char>.Shared.Return(a, clearArray: true);\n    return new string(a, 0, 1);",
            "var result = new string(a, 0, 1);\n    ArrayPool<char>.Shared.Return(a, clearArray: true);\n    return result;");
        Assert.Equal("x", Fixes.Run(mended));
    }

    [Fact]
    public async Task ReleaseIsNotMovedPastAnExit() => Assert.Empty(await Fix.Menu("""
        public static void M(int* p, bool skip)
        {
            NativeMemory.Free(p);
            if (skip)
                return;
            *p = 1;
        }
        """));

    [Fact]
    public Task WithASecondBufferTheOrderMayNotBeTheFault() => Fix.OnlyOffers("""
        static void M(int[] buffer)
        {
            var larger = ArrayPool<int>.Shared.Rent(64);
            ArrayPool<int>.Shared.Return(buffer);
            buffer[0] = 1;
        }
        """, "ArrayPool<int>.Shared.Return(buffer);\n    buffer[0] = 1;", "buffer[0] = 1;\n    ArrayPool<int>.Shared.Return(buffer);");

    [Theory]
    [InlineData("while (n != null) { NativeMemory.Free(n); n = n->Next; }", "while (n != null) { var next = n->Next; NativeMemory.Free(n); n = next; }")]
    [InlineData("for (; n != null; n = n->Next) NativeMemory.Free(n);", "Node* next; for (; n != null; n = next) { next = n->Next; NativeMemory.Free(n); }")]
    public Task LinkIsReadBeforeItsNodeIsFreed(string faulty, string mended) => Fix.Mends($"struct Node {{ public Node* Next; }} static void M(Node* n) {{ {faulty} }}", faulty, mended);

    [Fact]
    public Task PointerFromReallocIsOffered() => Fix.OnlyOffers(
        "static int* M(int* p) { var grown = (int*)NativeMemory.Realloc(p, 64); p[0] = 1; return grown; }", "p[0]", "grown[0]");

    [Fact]
    public Task FreeIsLeftToTheFinally() => Fix.Mends("""
        public static int M(bool fail)
        {
            var p = NativeMemory.Alloc(8);
            try
            {
                if (fail)
                {
                    NativeMemory.Free(p);
                    return -1;
                }
                return 0;
            }
            finally { NativeMemory.Free(p); }
        }
        """, "            NativeMemory.Free(p);\n", "");

    [Fact]
    public async Task FreeStaysWhereTheFinallyMayGetOtherMemory() => Assert.Empty(await Fix.Menu("""
        public static void M(bool fail)
        {
            var p = NativeMemory.Alloc(8);
            try { NativeMemory.Free(p); if (fail) return; p = NativeMemory.Alloc(16); } finally { NativeMemory.Free(p); }
        }
        """));

    [Fact]
    public Task SecondFreeMayBeASlipForAnotherPointer() => Fix.OnlyOffers(
        "static void M(void* p, void* q) { NativeMemory.Free(p); NativeMemory.Free(p); }", "NativeMemory.Free(p); }", "}");

    [Theory]
    [InlineData("fixed (int* pinned = a)\n        p = pinned;")]
    [InlineData("fixed (int* pinned = a)\n    {\n        p = pinned;\n    }")]
    public async Task UseMovesInsideTheFixed(string pin)
    {
        var mended = await Fix.All($"public static int M(int[] a)\n{{\n    int* p;\n    {pin}\n    return *p;\n}}");
        Assert.Equal("public static int M(int[] a)\n{\n    int* p;\n    fixed (int* pinned = a)\n    {\n        p = pinned;\n        return *p;\n    }\n}", mended);
        Assert.Equal(7, Fixes.Run(mended, Enumerable.Repeat(7, 1).ToArray()));
    }

    [Fact]
    public Task TabsAndLineEndsAreKept() => Fix.Mends(
        "\tpublic static int M(int[] a)\r\n\t{\r\n\t\tvar p = (int*)Unsafe.AsPointer(ref a[0]);\r\n\t\treturn *p;\r\n\t}\r\n",
        "var p = (int*)Unsafe.AsPointer(ref a[0]);\r\n\t\treturn *p;", "fixed (int* p = &a[0])\r\n\t\t{\r\n\t\t\treturn *p;\r\n\t\t}");

    [Fact]
    public async Task ConditionalCodeIsNotEnclosed() => Assert.Empty(await Fix.Menu("""
        public static void M(int[] a)
        {
            int* p;
            fixed (int* pinned = a) p = pinned;
        #if !OTHER
            *p = 1;
        #endif
        }
        """));

    [Theory]
    [InlineData("var p = (int*)Unsafe.AsPointer(ref a[0]); return *p;", "fixed (int* p = &a[0]) { return *p; }")]
    [InlineData("var p = (uint*)Unsafe.AsPointer(ref a[0]); return (int)*p;", "fixed (int* pinned = &a[0]) { var p = (uint*)pinned; return (int)*p; }")]
    public async Task UnpinnedMemoryIsPinned(string faulty, string mended) =>
        Assert.Equal(7, Fixes.Run(await Fix.Mends($"static int M() {{ var a = new int[] {{ 7 }}; {faulty} }}", faulty, mended)));

    [Fact]
    public async Task SpanOverTheStackIsCopiedOut() => Assert.Equal(2, Fixes.Run(await Fix.Mends(
        "static Span<int> Make() { int* p = stackalloc int[2] { 1, 2 }; return new Span<int>(p, 2); } static int M() => Make()[1];", "(p, 2)", "(p, 2).ToArray()")));

    [Fact]
    public Task SpanOverAPinnedArrayIsMadeFromTheArray() => Fix.Mends(
        "public static Span<byte> M(byte[] a) { fixed (byte* p = a) return new Span<byte>(p, a.Length); }", "new Span<byte>(p, a.Length)", "a.AsSpan(0, a.Length)");

    [Theory]
    [InlineData("var q = (byte*)(((int)p + 15) & ~15);", "(int)p", "(nint)p")]
    [InlineData("uint address = (uint)p; var q = (byte*)(address + 16);", "uint address = (uint)", "nuint address = (nuint)")]
    public async Task AddressKeepsAllItsBits(string code, string faulty, string mended) =>
        Assert.Equal((byte)3, Fixes.Run(await Fix.Mends($"static byte M() {{ byte* p = stackalloc byte[32]; {code} *q = 3; return *q; }}", faulty, mended)));

    [Fact]
    public async Task LongStandsInForNativeIntegersBeforeCSharp9() => await (await NetFramework.Target(Fix)).Mends(
        "unsafe class C { byte* M(byte* p) => (byte*)(((int)p + 15) & ~15); }", "(int)p", "(long)p");

    [Fact]
    public async Task MaskOf32BitsWouldStillCutTheAddress() => Assert.Empty(await Fix.Menu("static byte* M(byte* p) { var a = (uint)p; *(byte*)a = 0; return (byte*)(a & ~15u); }"));

    [Fact]
    public Task DistanceIsMeasuredInOneBuffer() => Fix.OnlyOffers(
        "public static long M(byte[] a, byte[] b) { fixed (byte* p = a, q = b) { var end = q + b.Length; return end - p; } }", "end - p", "end - q");
}
