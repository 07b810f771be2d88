using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Tests.Harness;

/// <summary>Drives a fix provider as the editor's menu and Fix All do, on members of a class or on a whole file.</summary>
internal sealed record Fixes(CodeFixProvider Provider)
{
    public DiagnosticAnalyzer Analyzer { get; init; } = new BufferAnalyzer();

    public LanguageVersion Language { get; init; } = LanguageVersion.Latest;

    public IEnumerable<MetadataReference> References { get; init; } = Sources.References;

    /// <summary>Whether the code is a file with its own usings, rather than members for <see cref="Sources.InClass"/>.</summary>
    public bool IsWholeFile { get; init; }

    /// <summary>Calls the static method <c>M</c> among some members. Gives its result, or the type of the exception that it throws.</summary>
    public static object? Run(string members, params object?[] arguments) => Load(members)(arguments);

    /// <summary>Compiles once, for many runs.</summary>
    public static Func<object?[], object?> Load(string members)
    {
        var method = Sources.Load(Sources.Compile(Sources.InClass(members))).GetType("C")!.GetMethod("M", BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)!;
        return arguments =>
        {
            try
            {
                return method.Invoke(null, arguments);
            }
            catch (TargetInvocationException thrown)
            {
                return thrown.InnerException!.GetType();
            }
        };
    }

    /// <summary>The actions for the first diagnostic that the provider handles, each with the code that it leaves.</summary>
    public async Task<(string Title, string Code)[]> Menu(string code)
    {
        var document = Open(code);
        List<(string, string)> menu = [];
        foreach (var action in await Actions(document, (await Diagnose(document))[0]))
            menu.Add((action.Title, await Apply(document, action)));
        return [.. menu];
    }

    /// <summary>The code after Fix All for every rule of the provider.</summary>
    public async Task<string> All(string code)
    {
        var document = Open(code);
        var context = new FixAllContext(document, Provider, FixAllScope.Solution, null, Provider.FixableDiagnosticIds, new Known(await Diagnose(document)), CancellationToken.None);
        return await Provider.GetFixAllProvider()!.GetFixAsync(context) is { } action ? await Apply(document, action) : code;
    }

    /// <summary>Checks that Fix All replaces one piece of the code, and returns the result.</summary>
    public async Task<string> Mends(string code, string faulty, string mended)
    {
        var expected = Edited(code, faulty, mended);
        Assert.Equal(expected, await All(code));
        return expected;
    }

    /// <summary>Checks that the menu offers to replace one piece of the code while Fix All leaves it alone, and returns the result.</summary>
    public async Task<string> OnlyOffers(string code, string faulty, string mended)
    {
        var (expected, menu) = (Edited(code, faulty, mended), await Menu(code));
        Assert.True(menu.Any(action => action.Code == expected), $"Not offered. The menu has:\n{string.Join("\n", menu.Select(action => $"{action.Title}\n{action.Code}"))}");
        Assert.Equal(code, await All(code));
        return expected;
    }

    public Document Open(string code)
    {
        var project = new AdhocWorkspace().AddProject("Subject", LanguageNames.CSharp)
            .WithCompilationOptions(Sources.Library).WithParseOptions(new CSharpParseOptions(Language)).WithMetadataReferences(References);
        project = IsWholeFile ? project : project.AddDocument("Usings.cs", Sources.Usings).Project;
        return project.AddDocument("File.cs", SourceText.From(IsWholeFile ? code : Sources.InClass(code)));
    }

    public async Task<List<CodeAction>> Actions(Document document, Diagnostic diagnostic)
    {
        List<CodeAction> actions = [];
        await Provider.RegisterCodeFixesAsync(new CodeFixContext(document, diagnostic, (action, _) => actions.Add(action), CancellationToken.None));
        return actions;
    }

    private static string Edited(string code, string faulty, string mended)
    {
        Assert.True(code.Split(faulty).Length == 2, $"'{faulty}' must occur exactly once in the code.");
        return code.Replace(faulty, mended, StringComparison.Ordinal);
    }

    private static async Task<Compilation> Compile(Document document)
    {
        var compilation = (await document.Project.GetCompilationAsync())!;
        Assert.Empty(compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error));
        return compilation;
    }

    private async Task<Diagnostic[]> Diagnose(Document document)
    {
        var diagnostics = Array.FindAll(await Sources.Analyze(await Compile(document), Analyzer), diagnostic => Provider.FixableDiagnosticIds.Contains(diagnostic.Id));
        Assert.True(diagnostics.Length > 0, "The code has no diagnostic for this provider.");
        return diagnostics;
    }

    private async Task<string> Apply(Document document, CodeAction action)
    {
        var operations = await action.GetOperationsAsync(CancellationToken.None);
        var changed = operations.OfType<ApplyChangesOperation>().SingleOrDefault()?.ChangedSolution.GetDocument(document.Id) ?? document;
        await Compile(changed);
        var (text, frame) = ((await changed.GetTextAsync()).ToString(), Sources.InClass("\0").Split("unsafe")[^1].Split('\0'));
        return IsWholeFile ? text : text[(text.IndexOf(frame[0], StringComparison.Ordinal) + frame[0].Length)..^frame[1].Length];
    }

    private sealed class Known(IEnumerable<Diagnostic> diagnostics) : FixAllContext.DiagnosticProvider
    {
        public override async Task<IEnumerable<Diagnostic>> GetDocumentDiagnosticsAsync(Document document, CancellationToken cancellationToken)
        {
            var tree = await document.GetSyntaxTreeAsync(cancellationToken);
            return diagnostics.Where(diagnostic => diagnostic.Location.SourceTree == tree);
        }

        public override Task<IEnumerable<Diagnostic>> GetProjectDiagnosticsAsync(Project project, CancellationToken cancellationToken) => Task.FromResult(Enumerable.Empty<Diagnostic>());

        public override Task<IEnumerable<Diagnostic>> GetAllDiagnosticsAsync(Project project, CancellationToken cancellationToken) => Task.FromResult(diagnostics);
    }
}
