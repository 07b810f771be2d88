using System.Globalization;
using ArraySafety.Engine;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Reporting;

/// <summary>Reads the settings that apply to a file.</summary>
internal static class Options
{
    public const string StackLimitKey = "arraysafety_max_stackalloc_bytes";

    public static Settings For(AnalyzerOptions options, Compilation compilation, SyntaxTree tree)
    {
        var hasLimit = options.AnalyzerConfigOptionsProvider.GetOptions(tree).TryGetValue(StackLimitKey, out var text);
        var pointerSize = compilation.Options.Platform switch
        {
            Platform.X64 or Platform.Arm64 or Platform.Itanium => 8,
            Platform.X86 or Platform.Arm => 4,
            _ => 0,
        };
        return new Settings((hasLimit ? ParseStackLimit(text!) : null) ?? Settings.Default.StackLimit, pointerSize);
    }

    /// <summary>Null unless the text is a positive whole number.</summary>
    public static int? ParseStackLimit(string text) => int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var limit) && limit > 0 ? limit : null;
}
