using System.Text.RegularExpressions;

namespace ArraySafety.Consumers.Harness;

/// <summary>What a command printed, and how it ended.</summary>
internal sealed record Outcome(int ExitCode, string Output)
{
    private static readonly Regex Diagnostic = new(@"(?:(?<place>[^/\\\s]+\.cs\(\d+),\d+\))?: (?<kind>(?:warning|error) [A-Z]+\d+): .*?(?:::TargetFramework=(?<framework>[\w.]+))?\]?\r?$", RegexOptions.Multiline);

    /// <summary>
    /// Every warning and error, whoever reports it, as in <c>Faults.cs(7) warning ARR1001</c>, sorted.
    /// A project with several frameworks puts the framework first. The summary that repeats them all is left out.
    /// </summary>
    public string[] Diagnostics => [.. Diagnostic.Matches(Regex.Split(Output, "^Build (?:succeeded|FAILED)", RegexOptions.Multiline)[0])
        .Select(match => $"{match.Groups["framework"]} {match.Result(match.Groups["place"].Success ? "${place}) ${kind}" : "${kind}")}".Trim())
        .Order(StringComparer.Ordinal)];
}
