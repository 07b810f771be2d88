using ArraySafety.CodeFixes.Casts;
using ArraySafety.Tests.Initialization;

namespace ArraySafety.Tests.Casts;

public class WideViewFixTests
{
    private static readonly Fixes Fix = new(new CastFixProvider());

    [Theory]
    [InlineData("int x = -2;", "*(long*)&x", "(long)x", -2L)]
    [InlineData("uint x = 7;", "Unsafe.As<uint, ulong>(ref x)", "(ulong)x", 7UL)]
    [InlineData("float x = 1.5f;", "Unsafe.BitCast<float, double>(x)", "(double)x", 1.5)]
    [InlineData("short x = 3;", "Unsafe.ReadUnaligned<int>(&x)", "(int)x", 3)]
    [InlineData("int x = 4; void* p = &x;", "*(long*)p", "(long)*(int*)p", 4L)]
    [InlineData("int x = 5;", "((long*)&x)[0]", "(long)x", 5L)]
    [InlineData("bool x = true;", "*(int*)&x", "x ? 1 : 0", 1)]
    public async Task WideningWithinOneKindOfNumberIsEvident(string setup, string faulty, string mended, object result) =>
        Assert.Equal(result, Fixes.Run(await Fix.Mends($"static object M() {{ {setup} return {faulty}; }}", faulty, mended)));

    [Theory]
    [InlineData("float x = 1; long y = *(long*)&x;", "*(long*)&x", "(long)x", 1L)]
    [InlineData("float x = 1; long y = *(long*)&x;", "*(long*)&x", "BitConverter.SingleToInt32Bits(x)", 0x3F800000L)]
    [InlineData("float x = 1; var y = *(long*)&x;", "*(long*)&x", "(long)BitConverter.SingleToInt32Bits(x)", 0x3F800000L)]
    [InlineData("int x = -1; ulong y = Unsafe.As<int, ulong>(ref x);", "Unsafe.As<int, ulong>(ref x)", "(uint)x", 0xFFFFFFFFUL)]
    [InlineData("int x = -1; ulong y = Unsafe.As<int, ulong>(ref x);", "Unsafe.As<int, ulong>(ref x)", "(ulong)x", ulong.MaxValue)]
    [InlineData("var y = Unsafe.BitCast<double, int>(2.0) >> 52;", "Unsafe.BitCast<double, int>(2.0)", "BitConverter.DoubleToInt64Bits(2.0)", 1024L)]
    [InlineData("int y = 0; *(long*)&y = 1L << 40;", "int y", "long y", 1L << 40)]
    [InlineData("int y = 0; *(long*)&y = 5L;", "*(long*)&y = 5L", "y = checked((int)5L)", 5)]
    [InlineData("var v = System.Numerics.Vector3.One; var w = *(System.Numerics.Vector4*)&v; var y = w.W;", "*(System.Numerics.Vector4*)&v", "new System.Numerics.Vector4(v, 0)", 0f)]
    [InlineData("int x = -1; long* p = (long*)&x; var y = *p;", "long* p = (long*)&x; var y = *p", "int* p = &x; var y = (long)*p", -1L)]
    public async Task ValueOrBitsIsForTheMenu(string body, string faulty, string mended, object result) =>
        Assert.Equal(result, Fixes.Run(await Fix.OnlyOffers($"static object M() {{ {body} return y; }}", faulty, mended)));

    [Fact]
    public async Task StructIsExtendedWithZeros() => Assert.Equal(0x030201, Fixes.Run(await Fix.OnlyOffers(
        "record struct Rgb(byte R, byte G, byte B); static int M() { var c = new Rgb(1, 2, 3); return *(int*)&c; }", "return *(int*)&c;", "int widened = 0; *(Rgb*)&widened = c; return widened;")));

    [Fact]
    public Task VariableIsDeclaredAsTheStructThatItIsSeenAs() => Fix.OnlyOffers("""
        struct Small { public int Size; }
        struct Large { public int Size, Flags; }
        static void Fill(void* p) => ((Large*)p)->Flags = 1;
        static void M() { var s = new Small { Size = sizeof(Small) }; Fill(&s); }
        """, "new Small { Size = sizeof(Small) }", "new Large { Size = sizeof(Large) }");

    [Theory]
    [InlineData("return Unsafe.As<byte, long>(ref raw[0]);", "return BitConverter.ToInt64(raw, 0);")]
    [InlineData("fixed (byte* p = raw) return *(long*)p;", "return BitConverter.ToInt64(raw, 0);")]
    [InlineData("return Unsafe.As<byte, Guid>(ref raw[2]);", "return MemoryMarshal.Read<Guid>(raw.AsSpan(2));")]
    public async Task TooFewBytesThrow(string faulty, string mended)
    {
        var thrown = Fixes.Run(await Fix.OnlyOffers($"static object M() {{ var raw = new byte[6]; {faulty} }}", faulty, mended));
        Assert.True(typeof(ArgumentException).IsAssignableFrom(thrown as Type));
    }

    [Fact]
    public Task SizeTestIsTurnedRound() => Fix.OnlyOffers("public static long M<T>(T x) where T : unmanaged => sizeof(T) <= 8 ? *(long*)&x : 0;", "<=", ">=");

    [Fact]
    public Task TypeArgumentGetsTheRightWidth() => Fix.OnlyOffers("static T As<T>(int x) where T : unmanaged => *(T*)&x; static ulong M() => As<ulong>(1);", "<ulong>", "<uint>");

    [Fact]
    public async Task CastIsParenthesizedAsAReceiver() => Assert.Equal("5", Fixes.Run(await Fix.Mends(
        "static string M() { var x = 5; return Unsafe.As<int, long>(ref x).ToString(); }", "Unsafe.As<int, long>(ref x)", "((long)x)")));

    [Theory]
    [InlineData("static unsafe long M(int x) => *(long*)&x;", "static long M(int x) => (long)x;")]
    [InlineData("static unsafe long M(int x) => *(long*)&x + sizeof(System.Guid);", "static unsafe long M(int x) => (long)x + sizeof(System.Guid);")]
    [InlineData("long M(int x)\n{\n    unsafe\n    {\n        x++;\n        return *(long*)&x;\n    }\n}", "long M(int x)\n{\n    x++;\n    return (long)x;\n}")]
    public async Task UnsafeGoesWithTheLastPointerOnNetFramework(string faulty, string mended) => await (await NetFramework.Target(Fix)).Mends($"class C\n{{\n{faulty}\n}}", faulty, mended);

    [Fact]
    public async Task BitsAreKeptByPointerOnNetFramework() => await (await NetFramework.Target(Fix)).OnlyOffers("class C { unsafe long M(float x) => *(long*)&x; }", "(long*)", "(int*)");
}
