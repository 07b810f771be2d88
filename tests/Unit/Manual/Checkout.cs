using System.Reflection;
using System.Text.RegularExpressions;
using ArraySafety.Reporting;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Tests.Manual;

/// <summary>The manual's files, and the rules that they must describe.</summary>
internal static class Checkout
{
    public static readonly string Root = FindRoot(new DirectoryInfo(AppContext.BaseDirectory));

    public static readonly DiagnosticAnalyzer[] Analyzers = [.. typeof(BufferAnalyzer).Assembly.GetTypes()
        .Where(type => type.IsDefined(typeof(DiagnosticAnalyzerAttribute))).Select(type => (DiagnosticAnalyzer)Activator.CreateInstance(type)!)];

    public static readonly DiagnosticDescriptor[] Descriptors = [.. typeof(Rules).GetFields()
        .Select(field => field.GetValue(null)).OfType<DiagnosticDescriptor>().OrderBy(rule => rule.Id, StringComparer.Ordinal)];

    public static string Read(string path) => File.ReadAllText(Path.Combine(Root, path));

    /// <summary>The cells of each table row that starts with a rule ID.</summary>
    public static IEnumerable<string[]> RuleRows(string path) => Regex.Matches(Read(path), @"^(?:\| \[)?ARR\d{4}\b.*\|.*", RegexOptions.Multiline)
        .Select(row => row.Value.Split('|', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));

    public static string[] Blocks(string markdown, string language) =>
        [.. Regex.Matches(markdown, $"^```{language}\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline).Select(block => block.Groups[1].Value)];

    private static string FindRoot(DirectoryInfo folder) => File.Exists(Path.Combine(folder.FullName, "ArraySafety.sln")) ? folder.FullName : FindRoot(folder.Parent!);
}
