using System.Text;

namespace ArraySafety.Consumers;

[Collection(nameof(Workbench))]
public class FormatTests(Workbench bench)
{
    [Theory]
    [InlineData("net10.0")]
    [InlineData("net48")]
    public async Task AppliesTheSafeFixesAndTheResultBuilds(string framework)
    {
        var project = new Project(bench.NewFolder(), $"<TargetFramework>{framework}</TargetFramework>").Write("Faults.cs", Code.FourFaults);

        await Dotnet.Succeed(project.Folder, "format");

        var mended = project.Read("Faults.cs");
        Assert.Contains("i < values.Length", mended, StringComparison.Ordinal);
        Assert.DoesNotContain("(long*)", mended, StringComparison.Ordinal);

        // Nothing says which element '*(p + 4)' was meant to be, so that fault must stay in sight.
        Assert.Matches("warning ARR[12]001$", Assert.Single((await project.Build()).Diagnostics));
    }

    [Fact]
    public async Task VerifyFailsOnAFaultAndPassesOnceItIsMended()
    {
        var project = new Project(bench.NewFolder()).Write("Buffers.cs", Code.Overrun("Buffers"));

        var faulty = await Dotnet.Run(project.Folder, "format", "analyzers", "--verify-no-changes");

        Assert.Equal(2, faulty.ExitCode);
        Assert.Equal(["Buffers.cs(6) warning ARR1001"], faulty.Diagnostics);
        Assert.Equal(Code.Overrun("Buffers"), project.Read("Buffers.cs"));

        project.Write("Buffers.cs", Code.Mend(Code.Overrun("Buffers")));
        await Dotnet.Succeed(project.Folder, "format", "analyzers", "--verify-no-changes", "--no-restore");
    }

    [Fact]
    public async Task FilesKeepTheirFormAndASecondRunChangesNothing()
    {
        // One fix edits a token, one adds a line, and one replaces an expression.
        const string source = """
            using System;

            public static unsafe class Plain
            {
                // Größe prüfen: 合計 📏
                public static int Gesamtgröße(int[] größen)
                {
                    Span<int> 部分 = stackalloc int[4];
                    for (var i = 0; i <= größen.Length; i++) // ½ davon
                        部分[0] += größen[i];
                    return 部分[0];
                }

                public static long Weite(int zähler) => *(long*)&zähler;
            }

            """;
        (string Name, Func<string, byte[]> Save)[] forms =
        [
            ("Plain", Encoding.UTF8.GetBytes),
            ("Marked", text => Marked(Encoding.UTF8, text)),
            ("Utf16", text => Marked(Encoding.Unicode, text.ReplaceLineEndings("\r\n"))),
            ("Utf16BigEndian", text => Marked(Encoding.BigEndianUnicode, text)),
            ("Crlf", text => Encoding.UTF8.GetBytes(text.ReplaceLineEndings("\r\n"))),
            ("Tabs", text => Encoding.UTF8.GetBytes(text.Replace("    ", "\t", StringComparison.Ordinal))),
            ("Unterminated", text => Encoding.UTF8.GetBytes(text.TrimEnd())),
        ];
        var project = new Project(bench.NewFolder());
        foreach (var (name, save) in forms)
            await File.WriteAllBytesAsync(project.PathOf(name + ".cs"), save(Renamed(source, name)));

        await Dotnet.Succeed(project.Folder, "format", "analyzers");

        var mended = project.Read("Plain.cs");
        Assert.Contains("// Größe prüfen: 合計 📏\n", mended, StringComparison.Ordinal);
        Assert.Contains("i < größen.Length; i++) // ½ davon\n", mended, StringComparison.Ordinal);
        Assert.All(forms, form => Assert.Equal(form.Save(Renamed(mended, form.Name)), File.ReadAllBytes(project.PathOf(form.Name + ".cs"))));
        await Dotnet.Succeed(project.Folder, "format", "analyzers", "--verify-no-changes", "--no-restore");
    }

    private static string Renamed(string source, string name) => source.Replace("class Plain", "class " + name, StringComparison.Ordinal);

    private static byte[] Marked(Encoding encoding, string text) => [.. encoding.GetPreamble(), .. encoding.GetBytes(text)];
}
