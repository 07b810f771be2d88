namespace ArraySafety.Consumers;

[Collection(nameof(Workbench))]
public class EditorTests(Workbench bench)
{
    [Fact]
    public async Task WarningComesAndGoesWithUnsavedEdits()
    {
        var (faulty, mended) = (Code.Overrun("Buffers"), Code.Mend(Code.Overrun("Buffers")));
        var project = new Project(bench.NewFolder()).Write("Buffers.cs", mended);
        var uri = new Uri(project.PathOf("Buffers.cs")).AbsoluteUri;
        await Dotnet.Succeed(project.Folder, "restore");

        using var server = await LanguageServer.Start(project.Folder);
        var capabilities = new { workspace = new { configuration = true }, textDocument = new { diagnostic = new { } } };
        server.Request("initialize", new { processId = Environment.ProcessId, rootUri = new Uri(project.Folder).AbsoluteUri, capabilities });
        server.Notify("initialized", new { });

        server.Notify("textDocument/didOpen", new { textDocument = new { uri, languageId = "csharp", version = 1, text = mended } });
        Assert.Empty(Warnings());

        Edit(2, faulty);
        Assert.Equal(["ARR1001 at 5:12"], Warnings());

        Edit(3, mended);
        Assert.Empty(Warnings());

        void Edit(int version, string text) => server.Notify("textDocument/didChange", new { textDocument = new { uri, version }, contentChanges = new[] { new { text } } });

        string[] Warnings() => [..
            from item in server.Request("textDocument/diagnostic", new { textDocument = new { uri } })["items"]!.AsArray()
            where (int)item["severity"]! <= 2 // errors and warnings
            let start = item["range"]!["start"]!
            select $"{item["code"]} at {start["line"]}:{start["character"]}"];
    }
}
