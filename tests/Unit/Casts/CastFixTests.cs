using ArraySafety.CodeFixes.Casts;

namespace ArraySafety.Tests.Casts;

public class CastFixTests
{
    private const string Padded = "struct Entry { public byte Kind; public int Id; }\n";

    private static readonly Fixes Fix = new(new CastFixProvider());

    [Theory]
    [InlineData("byte b = 4; return true & Unsafe.As<byte, bool>(ref b);", "Unsafe.As<byte, bool>(ref b)", "(b != 0)", true)]
    [InlineData("byte b = 4; return *(bool*)&b;", "*(bool*)&b", "b != 0", true)]
    [InlineData("IList<int> list = Unsafe.As<List<int>>(new int[3]); return list.Count;", "Unsafe.As<List<int>>(new int[3])", "new int[3]", 3)]
    [InlineData("var p = (int*)NativeMemory.AlignedAlloc(64, 16); System.Runtime.Intrinsics.Vector128.StoreAligned(System.Runtime.Intrinsics.Vector128.Create(5), p + 1); return p[1];", "StoreAligned", "Store", 5)]
    [InlineData("var s = \"abc\"; fixed (char* p = s) p[0] = 'x'; return s + \"abc\".ToUpperInvariant();", "= \"abc\"", "= new string(\"abc\".ToCharArray())", "xbcABC")]
    [InlineData("var s = \"abc\"u8; fixed (byte* p = s) p[0] = 1; return (int)s[0];", "var s = \"abc\"u8", "ReadOnlySpan<byte> s = \"abc\"u8.ToArray()", 1)]
    [InlineData("ReadOnlySpan<byte> s = new byte[] { 5 }; fixed (byte* p = s) p[0] = 1; return (int)s[0];", "ReadOnlySpan", "Span", 1)]
    public async Task EvidentRepairGivesTheRightResult(string body, string faulty, string mended, object result) =>
        Assert.Equal(result, Fixes.Run(await Fix.Mends($"static object M() {{ {body} }}", faulty, mended)));

    [Theory]
    [InlineData("int[] a = Unsafe.As<int[]>(new byte[8]); return a.Length;", "int[] a = Unsafe.As<int[]>(new byte[8])", "Span<int> a = MemoryMarshal.Cast<byte, int>((new byte[8]).AsSpan())", 2)]
    [InlineData("short[] a = { 1, 2 }; long sum = 0; foreach (var x in Unsafe.As<long[]>(a)) sum += x; return sum;", "var x in Unsafe.As<long[]>(a)", "long x in a", 3L)]
    [InlineData("var b = new StringBuilder(); return Unsafe.As<Stream>(b).CanRead;", "Unsafe.As<Stream>(b)", "((Stream)(object)b)", typeof(InvalidCastException))]
    [InlineData("var h = (nint)GCHandle.Alloc(\"a\"); return Unsafe.As<nint, string>(ref h);", "Unsafe.As<nint, string>(ref h)", "(string)GCHandle.FromIntPtr(h).Target", "a")]
    [InlineData("var o = new object(); return Unsafe.As<object, nint>(ref o) == RuntimeHelpers.GetHashCode(o);", "Unsafe.As<object, nint>(ref o)", "(nint)RuntimeHelpers.GetHashCode(o)", true)]
    [InlineData("var n = 6; return *(float*)&n / 2;", "*(float*)&n", "(float)n", 3f)]
    [InlineData("var n = 6; return *(float*)&n / 2;", "*(float*)&n", "BitConverter.Int32BitsToSingle(n)", 3 * float.Epsilon)]
    [InlineData("var a = new byte[10]; return MemoryMarshal.Cast<byte, int>(a).Length;", "[10]", "[12]", 3)]
    [InlineData("fixed (char* p = \"abc\") { p[0] = 'x'; return new string(p); }", "\"abc\"", "new string(\"abc\".ToCharArray())", "xbc")]
    public async Task ChoiceIsLeftToTheMenu(string body, string faulty, string mended, object result) =>
        Assert.Equal(result, Fixes.Run(await Fix.OnlyOffers($"static object M() {{ {body} }}", faulty, mended)));

    [Fact]
    public async Task EachElementOfASpanIsConvertedOrKeptAsBits()
    {
        var menu = await Fix.Menu("public static float M(int[] a) { Span<float> s = MemoryMarshal.Cast<int, float>(a); return s.Length > 0 ? s[0] * 2 : 0; }");
        Assert.Equal(["Convert the value: '(float)'", "Keep the bits: 'BitConverter.Int32BitsToSingle'"], menu.Select(action => action.Title));
        Assert.Equal([6f, 6 * float.Epsilon], menu.Select(action => Fixes.Run(action.Code, Enumerable.Repeat(3, 1).ToArray())));
    }

    [Fact]
    public async Task ViewThatIsWrittenThroughIsLeftAlone() => Assert.Empty(await Fix.Menu(
        "public static void M(int[] a) { var s = MemoryMarshal.Cast<int, float>(a.AsSpan()); s[0] = s[0] * 2; }"));

    [Fact]
    public Task SpanOfBoolsIsReadAsBytes() => Fix.Mends(
        "public static int M(ReadOnlySpan<byte> raw) { var n = 0; foreach (bool b in MemoryMarshal.Cast<byte, bool>(raw)) if (!b) n++; return n; }",
        "bool b in MemoryMarshal.Cast<byte, bool>(raw)) if (!b)", "byte b in raw) if (!(b != 0))");

    [Fact]
    public async Task PaddingIsLeftOutFieldByFieldOrByPacking()
    {
        var menu = await Fix.Menu(Padded + """
            static long M()
            {
                var (entry, writer) = (new Entry(), new BinaryWriter(new MemoryStream()));
                writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Entry>(in entry)));
                return writer.BaseStream.Length;
            }
            """);
        Assert.Equal(["Write 'entry' field by field", "Give 'Entry' 'Pack = 1'"], menu.Select(action => action.Title));
        Assert.All(menu, action => Assert.Equal(5L, Fixes.Run(action.Code)));
    }

    [Fact]
    public Task ValuesAreComparedInPlaceOfTheirBytes() => Fix.OnlyOffers(
        Padded + "static bool M(Span<Entry> a, Span<Entry> b) => MemoryMarshal.AsBytes(a).SequenceEqual(MemoryMarshal.AsBytes(b));",
        "MemoryMarshal.AsBytes(a).SequenceEqual(MemoryMarshal.AsBytes(b))", "a.SequenceEqual(b)");

    [Fact]
    public Task AutoLayoutIsMadeSequential() => Fix.OnlyOffers(
        "[StructLayout(LayoutKind.Auto)] struct Pair { public int A, B; } static Pair M(byte[] raw) => MemoryMarshal.Read<Pair>(raw);", "Auto", "Sequential");

    [Fact]
    public async Task AtomicOperationIsNotMadeAPlainOne() => Assert.Empty(await Fix.Menu(
        "static void M() { var p = (byte*)NativeMemory.AllocZeroed(16); System.Threading.Interlocked.Increment(ref *(int*)(p + 2)); }"));

    [Fact]
    public Task BoolIsReadAsAByte() => Fix.OnlyOffers("public static bool M(ReadOnlySpan<byte> raw) => MemoryMarshal.Read<bool>(raw);", "MemoryMarshal.Read<bool>(raw)", "raw[0] != 0");

    [Fact]
    public async Task NoCopyIsMadeThatALaterReadWouldMiss() => Assert.Empty(await Fix.Menu(
        "const string Name = \"abc\"; static string M() { fixed (char* p = Name) p[0] = 'x'; return Name; }"));

    [Fact]
    public Task StaticDataIsCopiedWhereTheMethodTakesIt() => Fix.Mends(
        "static ReadOnlySpan<byte> Data => new byte[] { 1, 2 }; static void M() { ReadOnlySpan<byte> s = Data; fixed (byte* p = s) p[1] = 0; }", "= Data", "= Data.ToArray()");
}
