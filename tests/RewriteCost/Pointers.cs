using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ArraySafety.RewriteCost;

/// <summary>The routines that are measured. A test checks that the rewrites turn <c>Pointers.cs</c> into <c>Rewritten.cs</c>.</summary>
internal static unsafe class Pointers
{
    public static long Indexed(int[] values)
    {
        long sum = 0;
        fixed (int* p = values)
        {
            for (int i = 0; i < values.Length; i++)
                sum += p[i];
        }

        return sum;
    }

    public static long Walking(int[] values)
    {
        fixed (int* first = values)
        {
            int* lo = first, hi = first + values.Length;
            while (hi - lo > 1)
            {
                int swapped = *lo;
                *lo++ = *--hi;
                *hi = swapped;
            }

            return lo - first;
        }
    }

    public static long WideReads(byte[] data)
    {
        uint hash = 0;
        fixed (byte* p = data)
        {
            for (int i = 0; i <= data.Length - 4; i += 4)
                hash = hash * 31 + *(uint*)(p + i);
        }

        return hash;
    }

    public static long StackTable(byte[] data)
    {
        int* counts = stackalloc int[256];
        Unsafe.InitBlock(counts, 0, 256 * sizeof(int));
        foreach (byte value in data)
            counts[value]++;
        return counts[7];
    }

    public static long Calls(byte[] data)
    {
        long sum = 0;
        fixed (byte* p = data)
        {
            for (int i = 0; i <= data.Length - 4; i += 4)
                sum += BigEndian(p + i);
        }

        return sum;
    }

    public static long RefArithmetic(int[] values)
    {
        ref int first = ref MemoryMarshal.GetArrayDataReference(values);
        long sum = 0;
        for (int i = 1; i < values.Length; i++)
            sum += Unsafe.Add(ref first, i) ^ Unsafe.Add(ref first, i - 1);
        return sum;
    }

    public static long Terminated(string text)
    {
        long spaces = 0;
        fixed (char* start = text)
        {
            for (char* p = start; *p != '\0'; p++)
                spaces += *p == ' ' ? 1 : 0;
        }

        return spaces;
    }

    private static int BigEndian(byte* p) => p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3];
}
