using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.CodeFixes.Repairs;

internal static class Decoding
{
    /// <summary>Whether the host could not decode the file, as on Linux it cannot a legacy code page. Saving it would lose those characters.</summary>
    public static bool IsLossy(SourceText text) => text.ToString().Contains("\uFFFD");
}
