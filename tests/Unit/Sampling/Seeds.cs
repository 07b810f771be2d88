using System.Globalization;
using CsCheck;

namespace ArraySafety.Tests.Sampling;

/// <summary>
/// Draws the same values on every run; CsCheck's own <c>Sample</c> fixes only the first.
/// Set <c>ARRAYSAFETY_SEED</c> to a number to draw other values, and <c>ARRAYSAFETY_SCALE</c> to draw that many times more.
/// </summary>
internal static class Seeds
{
    private static readonly int First = Setting("ARRAYSAFETY_SEED", 0);
    private static readonly int Scale = Setting("ARRAYSAFETY_SCALE", 1);

    public static IEnumerable<T> Draw<T>(this Gen<T> generator, int count)
    {
        var random = new PCG(1, (ulong)First * 0x9E3779B97F4A7C15 + 0x2545F4914F6CDD1D);
        for (var i = 0; i < count * Scale; i++)
            yield return generator.Generate(random, null, out _);
    }

    private static int Setting(string name, int fallback) =>
        Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : fallback;
}
