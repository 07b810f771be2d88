using System.Diagnostics;
using System.Text;

namespace ArraySafety.Consumers.Harness;

/// <summary>Starts the <c>dotnet</c> command as a user's shell would.</summary>
internal static class Dotnet
{
    public static async Task<Outcome> Run(string folder, params string[] arguments)
    {
        using var process = Start("dotnet", folder, arguments);
        using var watchdog = KillIfHung(process);
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        await process.WaitForExitAsync();
        return new Outcome(process.ExitCode, await output + await errors);
    }

    public static async Task<Outcome> Succeed(string folder, params string[] arguments)
    {
        var outcome = await Run(folder, arguments);
        Assert.True(outcome.ExitCode == 0, $"dotnet {string.Join(' ', arguments)} exited with {outcome.ExitCode}:\n{outcome.Output}");
        return outcome;
    }

    public static Process Start(string program, string folder, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };

        // MSBuild takes variables for properties, and 'dotnet test' leaves its own behind.
        foreach (var name in start.Environment.Keys.Where(name => name is "AnalyzeSelf" or "ArraySafetyMode" || name.Contains("MSBuild", StringComparison.OrdinalIgnoreCase)).ToList())
            start.Environment.Remove(name);

        // A build node that stayed behind would keep the output open.
        start.Environment["MSBUILDDISABLENODEREUSE"] = "1";
        start.Environment["DOTNET_CLI_USE_MSBUILD_SERVER"] = "0";
        start.Environment["DOTNET_CLI_UI_LANGUAGE"] = "en";
        return Process.Start(start)!;
    }

    /// <summary>Turns a hang into a failure. The limit is far above what a slow machine needs.</summary>
    public static IDisposable KillIfHung(Process process) => new Timer(_ => process.Kill(entireProcessTree: true), null, TimeSpan.FromMinutes(10), Timeout.InfiniteTimeSpan);
}
