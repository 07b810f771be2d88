namespace ArraySafety.Tests.Robustness;

/// <summary>Code with no fault, whose safety rests on guards, helpers, fields, sizes and layouts that damage can take away.</summary>
internal static class CorrectCode
{
    public static readonly string[] Files =
    [
        """
        public class Parser
        {
            private const int Width = 4;
            private static readonly int[] Weights = { 1, 2, 4, 8 };
            private readonly byte[] _buffer;
            private int _used;

            public Parser() { _buffer = new byte[Width * 2]; }

            private bool IsFull => _used >= _buffer.Length;

            public void Add(byte value)
            {
                if (IsFull) Fail();
                _buffer[_used++] = value;
                _buffer[Width + 3] = (byte)Weights[value % Width];
            }

            public static string Key(string line)
            {
                var at = line.IndexOf('=');
                Require(at >= 0);
                return line[..at];
            }

            public static int Sum(int[] values)
            {
                var sum = 0;
                for (var i = 0; i <= Last(values); i++)
                    sum += values[i];
                return sum;
            }

            private static int Last(int[] values) => values.Length - 1;

            private static void Require(bool condition)
            {
                if (!condition) Fail();
            }

            private static void Fail() => throw new FormatException();
        }
        """,
        """
        public static unsafe class Native
        {
            [StructLayout(LayoutKind.Sequential, Pack = 1)]
            private struct Header
            {
                public byte Kind;
                public int Length;
                public fixed byte Tag[3];
            }

            public static long Bits()
            {
                Header header = default;
                header.Tag[2] = 1;
                return *(long*)&header;
            }

            [SkipLocalsInit]
            public static int Total()
            {
                int* p = stackalloc int[8];
                Fill(p, 8);
                return p[7];
            }

            public static int Pairs(byte[] data)
            {
                var sum = 0;
                fixed (byte* start = data)
                {
                    for (byte* p = start; p + sizeof(short) <= start + data.Length; p += 2)
                        sum += *(short*)p;
                }

                return sum;
            }

            private static void Fill(int* p, int count)
            {
                while (count-- > 0) *p++ = 1;
            }
        }
        """,
    ];
}
