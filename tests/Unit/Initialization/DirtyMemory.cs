namespace ArraySafety.Tests.Initialization;

/// <summary>Runs code where fresh stack memory and rented arrays are full of ones, so that a missed zeroing shows.</summary>
internal static class DirtyMemory
{
    // The first call compiles the method, which would otherwise overwrite the dirt.
    private const string Driver = """

        static string M() { Subject(); Soil(); return Show(Subject()); }
        static string Show(object result) => result is Array array ? string.Join(" ", array.Cast<object>()) : $"{result}";
        [SkipLocalsInit, MethodImpl(MethodImplOptions.NoInlining)]
        static void Soil()
        {
            var (bytes, numbers) = (ArrayPool<byte>.Shared.Rent(16), ArrayPool<int>.Shared.Rent(16));
            Array.Fill(bytes, byte.MaxValue);
            Array.Fill(numbers, -1);
            ArrayPool<byte>.Shared.Return(bytes);
            ArrayPool<int>.Shared.Return(numbers);
            byte* stack = stackalloc byte[16384];
            for (var i = 0; i < 16384; i++)
                stack[i] = 0xFF;
        }
        """;

    /// <summary>The result of the static method <c>Subject</c>, as text.</summary>
    public static object Run(string members) => Fixes.Run(members + Driver);
}
