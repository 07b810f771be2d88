namespace ArraySafety.Consumers.Harness;

/// <summary>The users' code. It is C# 7.3, which is all that .NET Framework projects get by default.</summary>
internal static class Code
{
    public const string FourFaults = """
        public static unsafe class Faults
        {
            public static int Sum(int[] values)
            {
                var sum = 0;
                for (var i = 0; i <= values.Length; i++)
                    sum += values[i];
                return sum;
            }

            public static int Last()
            {
                var values = new int[4];
                fixed (int* p = values)
                    return *(p + 4);
            }

            public static int First()
            {
                int* p = stackalloc int[4];
                return p[0];
            }

            public static long Widen(int x)
            {
                return *(long*)&x;
            }
        }

        """;

    public static readonly string[] FourWarnings =
        ["Faults.cs(15) warning ARR2001", "Faults.cs(21) warning ARR3002", "Faults.cs(26) warning ARR4001", "Faults.cs(7) warning ARR1001"];

    /// <summary>A class with an ARR1001 on line 6.</summary>
    public static string Overrun(string name) => $$"""
        public static class {{name}}
        {
            public static void Clear(int[] values)
            {
                for (var i = 0; i <= values.Length; i++)
                    values[i] = 0;
            }
        }

        """;

    public static string Mend(string overrun) => overrun.Replace("i <= ", "i < ", StringComparison.Ordinal);
}
