using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ArraySafety.Consumers.Harness;

/// <summary>As much of an editor as it takes to talk to csharp-ls over the Language Server Protocol.</summary>
internal sealed class LanguageServer : IDisposable
{
    private const string Version = "0.28.0";

    private readonly Process _process;
    private readonly IDisposable _watchdog;
    private readonly Task<string> _log;
    private int _requests;

    private LanguageServer(Process process) => (_process, _watchdog, _log) = (process, Dotnet.KillIfHung(process), process.StandardError.ReadToEndAsync());

    public static async Task<LanguageServer> Start(string folder)
    {
        var tools = Path.Combine(Workbench.Downloads, "csharp-ls-" + Version);
        await Dotnet.Succeed(folder, "tool", "update", "csharp-ls", "--version", Version, "--tool-path", tools);
        return new LanguageServer(Dotnet.Start(Path.Combine(tools, "csharp-ls"), folder));
    }

    public void Notify(string method, object parameters) => Send(new { jsonrpc = "2.0", method, @params = parameters });

    /// <summary>Answers the server's own requests until the reply comes.</summary>
    public JsonNode Request(string method, object parameters)
    {
        var id = ++_requests;
        Send(new { jsonrpc = "2.0", id, method, @params = parameters });
        while (true)
        {
            var message = Receive();
            if (message["method"] is null)
                return message["result"] ?? throw new InvalidOperationException($"{method} failed: {message}");
            if (message["id"] is { } question)
                Send(new { jsonrpc = "2.0", id = question, result = (string?)message["method"] == "workspace/configuration" ? new[] { new { analyzersEnabled = true } } : null });
        }
    }

    public void Dispose()
    {
        _watchdog.Dispose();
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
        _process.Dispose();
    }

    private void Send(object message)
    {
        var body = JsonSerializer.SerializeToUtf8Bytes(message);
        _process.StandardInput.BaseStream.Write([.. Encoding.ASCII.GetBytes($"Content-Length: {body.Length}\r\n\r\n"), .. body]);
        _process.StandardInput.BaseStream.Flush();
    }

    private JsonNode Receive()
    {
        var (stream, header) = (_process.StandardOutput.BaseStream, "");
        while (!header.EndsWith("\r\n\r\n", StringComparison.Ordinal))
            header += stream.ReadByte() is >= 0 and var next ? (char)next : throw new EndOfStreamException("csharp-ls has ended:\n" + _log.Result);

        var length = header.Split("\r\n").Single(line => line.StartsWith("Content-Length:", StringComparison.Ordinal)).Split(':')[1];
        var body = new byte[int.Parse(length, CultureInfo.InvariantCulture)];
        stream.ReadExactly(body);
        return JsonNode.Parse(body)!;
    }
}
