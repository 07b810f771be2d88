using ArraySafety.CodeFixes.Pointers;

namespace ArraySafety.Tests.Pointers;

public class SpanFixTests
{
    private static readonly Fixes Fix = new(new PointerFixProvider());

    [Fact]
    public async Task FaultWithNoEvidentRepairThrowsFromThenOn()
    {
        var mended = await Fix.All("public static int M(byte[] data) { int s = 0; fixed (byte* p = data) for (int i = 0; i < data.Length; i += 2) s += 1 + p[i] + p[i + 1]; return s; }");
        Assert.Equal(2, Fixes.Run(mended, new byte[4]));
        Assert.Equal(typeof(IndexOutOfRangeException), Fixes.Run(mended, new byte[3]));
    }

    [Fact]
    public async Task SpanGetsTheRealExtent()
    {
        var mended = await Fix.All("static int M() { byte* p = stackalloc byte[12]; return new Span<byte>(p, 16).Length; }");
        Assert.Equal(typeof(ArgumentOutOfRangeException), Fixes.Run(mended));
    }

    [Fact]
    public async Task UnprovedAccessBecomesAnIndexAndLosesItsUnsafe()
    {
        var strict = Fix with { Analyzer = new StrictAnalyzer(), IsWholeFile = true };
        Assert.Equal("""
            class C
            {
                int At(int[] values, int index)
                {
                    return values[index];
                }
            }
            """, await strict.All("""
            class C
            {
                unsafe int At(int[] values, int index)
                {
                    fixed (int* p = values)
                        return p[index];
                }
            }
            """));
    }

    [Fact]
    public async Task EvidentRepairComesBeforeTheSpanThatWouldTakeItsFault()
    {
        var mended = await Fix.All("""
            public static int M(int[] a, bool isOdd)
            {
                int s = 0;
                fixed (int* p = a)
                {
                    if (isOdd)
                        for (int i = 1; i <= a.Length; i++) s += p[i];
                    else
                        for (int k = 0; k <= a.Length; k++) s += p[k];
                }
                return s;
            }
            """);
        int[] values = [1, 2, 3];
        Assert.Equal(6, Fixes.Run(mended, values, false));
        Assert.Equal(typeof(IndexOutOfRangeException), Fixes.Run(mended, values, true));
    }

    [Fact]
    public async Task PublicFieldKeepsItsTypeUnlessAsked()
    {
        const string Code = "public struct Name { public fixed byte Text[4]; } static byte M() { Name name = default; return name.Text[9]; }";
        Assert.Equal(Code, await Fix.All(Code));
    }
}
