namespace ArraySafety.RewriteCost;

/// <summary>The routines that are measured. A test checks that the rewrites turn <c>Pointers.cs</c> into <c>Rewritten.cs</c>.</summary>
internal static class Rewritten
{
    public static long Indexed(int[] values)
    {
        long sum = 0;
        for (int i = 0; i < values.Length; i++)
            sum += values[i];

        return sum;
    }

    public static long Walking(int[] values)
    {
        int lo = 0, hi = values.Length;
        while (hi - lo > 1)
        {
            int swapped = values[lo];
            values[lo++] = values[--hi];
            values[hi] = swapped;
        }

        return lo;
    }

    public static long WideReads(byte[] data)
    {
        uint hash = 0;
        for (int i = 0; i <= data.Length - 4; i += 4)
            hash = hash * 31 + BitConverter.ToUInt32(data, i);

        return hash;
    }

    public static long StackTable(byte[] data)
    {
        Span<int> counts = stackalloc int[256];
        counts.Slice(0, 256).Clear();
        foreach (byte value in data)
            counts[value]++;
        return counts[7];
    }

    public static long Calls(byte[] data)
    {
        long sum = 0;
        for (int i = 0; i <= data.Length - 4; i += 4)
            sum += BigEndian(data.AsSpan(i));

        return sum;
    }

    public static long RefArithmetic(int[] values)
    {
        long sum = 0;
        for (int i = 1; i < values.Length; i++)
            sum += values[i] ^ values[i - 1];
        return sum;
    }

    public static long Terminated(string text)
    {
        long spaces = 0;
        string start = text + "\0"; // The terminator may be read.
        for (int pos = 0; start[pos] != '\0'; pos++)
            spaces += start[pos] == ' ' ? 1 : 0;

        return spaces;
    }

    private static int BigEndian(ReadOnlySpan<byte> p) => p[0] << 24 | p[1] << 16 | p[2] << 8 | p[3];
}
