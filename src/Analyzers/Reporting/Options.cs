using System.Globalization;
using ArraySafety.Engine;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Reporting;

/// <summary>The presets of the <c>ArraySafetyMode</c> property. Their severities are in <c>src/Package/build</c>.</summary>
internal enum Mode
{
    Minimal,
    Default,
    Strict,
}

/// <summary>Reads the user's settings. A wrong one counts as not set, and <see cref="SettingsAnalyzer"/> reports it.</summary>
internal static class Options
{
    public const string ModeProperty = "ArraySafetyMode";
    public const string KeyPrefix = "arraysafety";
    public const string StackLimitKey = KeyPrefix + "_max_stackalloc_bytes";

    public static Mode ModeOf(AnalyzerOptions options) => ParseMode(ModeText(options)) ?? Mode.Default;

    public static string ModeText(AnalyzerOptions options) =>
        options.AnalyzerConfigOptionsProvider.GlobalOptions.TryGetValue("build_property." + ModeProperty, out var text) ? text.Trim() : "";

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

    /// <summary>Null unless the text is empty or names a mode, in any letter case.</summary>
    public static Mode? ParseMode(string text) => text.ToUpperInvariant() switch
    {
        "MINIMAL" => Mode.Minimal,
        "DEFAULT" or "" => Mode.Default,
        "STRICT" => Mode.Strict,
        _ => null,
    };

    /// <summary>Null unless the text is a positive whole number.</summary>
    public static int? ParseStackLimit(string text) => int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var limit) && limit > 0 ? limit : null;
}
