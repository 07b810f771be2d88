namespace ArraySafety.Tests.Modernize;

public class PunTests
{
    [Theory]
    [InlineData("return *(int*)&f;", "return BitConverter.SingleToInt32Bits(f);")]
    [InlineData("return Unsafe.As<float, uint>(ref f);", "return BitConverter.SingleToUInt32Bits(f);")]
    [InlineData("*(int*)&f = 7; return f;", "f = BitConverter.Int32BitsToSingle(7); return f;")]
    [InlineData("fixed (byte* p = a) return *(uint*)(p + 1);", "return BitConverter.ToUInt32(a, 1);")]
    [InlineData("return Unsafe.ReadUnaligned<short>(ref a[2]);", "return BitConverter.ToInt16(a, 2);")]
    [InlineData("fixed (byte* p = a) *(long*)p = 5; return 0;", "BitConverter.TryWriteBytes(a.AsSpan(0, sizeof(long)), (long)5); return 0;")]
    [InlineData("fixed (byte* p = a) return *(decimal*)p == 0;", "return MemoryMarshal.Read<decimal>(a) == 0;")]
    public Task BecomesAConversion(string before, string after)
    {
        static string Method(string body) => $"public static object M(byte[] a, float f) {{ if (a.Length < 16) return 0; {body} }}";
        return Migration.Rewrites("ARR5003", Method(before), Method(after));
    }

    [Theory]
    [InlineData("int i = 0; fixed (byte* p = a) while (i < a.Length / 2) *(ushort*)(p + 2 * i++) += 300; return i;")]
    [InlineData("long s = 0; fixed (byte* p = a) { uint* w = (uint*)p; for (int n = a.Length / 4; n > 0; n--) { s += *w++; } return s + (w - (uint*)p); }")]
    [InlineData("long s = 0; fixed (byte* p = a) { short* w = (short*)p + a.Length / 2; while ((byte*)w > p) s = s * 3 + *--w; } return s;")]
    [InlineData("fixed (int* p = b) { byte* x = (byte*)p; for (int i = 0; i < b.Length * 4; i++) x[i] ^= 0x81; } return 0;")]
    [InlineData("long s = 0; fixed (int* p = b) for (int i = 0; i + 2 <= b.Length; i++) s += *(long*)(p + i); return s;")]
    [InlineData("long s = 0; fixed (byte* p = a) for (int i = 0; i < a.Length; i++) { p[i] += 100; s += ((sbyte*)p)[i]; } return s;")]
    [InlineData("long v = a.Length * 1000; byte* x = (byte*)&v; x[7] = x[0]; return v;")]
    [InlineData("if (a.Length < 8) return 0; fixed (byte* p = a) { var pair = (System.Drawing.Point*)p; pair->Y += pair->X; } return 1;")]
    public Task KeepsBehaviour(string body) => Migration.Behaves($"public static long M(byte[] a, int[] b) {{ {body} }}");

    [Theory]
    [InlineData("long M(int x) => *(long*)&x;")]
    [InlineData("long M(int x) => Unsafe.As<int, long>(ref x);")]
    [InlineData("int M<T>(T x) => Unsafe.As<T, int>(ref x);")]
    [InlineData("nint M(object x) => Unsafe.As<object, nint>(ref x);")]
    public Task AFaultyPunIsNotDressedUp(string members) => Migration.LeavesAlone(members);
}
