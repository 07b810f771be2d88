using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace ArraySafety.Benchmark;

/// <summary>The C# files of a folder, compiled as one library against the current .NET and the assemblies that lie directly in the folder.</summary>
internal sealed record Subject(string[] Files, MetadataReference[] References)
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Net.Http;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    private static readonly CSharpParseOptions Language = new(LanguageVersion.Latest);
    private static readonly CSharpCompilationOptions Library = new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true, optimizationLevel: OptimizationLevel.Release);

    public int Lines => Files.Sum(file => file.AsSpan().Count('\n'));

    public static Subject Read(string folder)
    {
        var paths = Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
            .Where(path => !Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar).Any(part => part is "bin" or "obj"));
        var assemblies = Directory.GetFiles(Folders.ReferenceAssemblies, "*.dll").Concat(folder.StartsWith(Folders.OwnSource, StringComparison.Ordinal) ? RoslynAssemblies() : Directory.GetFiles(folder, "*.dll"));
        var plain = new Subject([.. paths.Order(StringComparer.Ordinal).Select(File.ReadAllText)], [.. assemblies.Select(path => MetadataReference.CreateFromFile(path))]);

        // Some code needs the implicit usings, and in some they make names ambiguous.
        return ((Subject[])[plain, plain with { Files = [.. plain.Files, ImplicitUsings] }]).MinBy(subject => subject.Errors().Count)!;
    }

    /// <summary>Parses anew, so that nothing that an earlier run cached is reused.</summary>
    public CSharpCompilation Compile() => CSharpCompilation.Create("Subject", Files.Select((file, i) => CSharpSyntaxTree.ParseText(file, Language, $"File{i}.cs")), References, Library);

    public List<Diagnostic> Errors() => [.. Compile().GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)];

    /// <summary>The same code several times over, each copy under root namespaces of its own. Files outside those namespaces stay single.</summary>
    public Subject Times(int copies)
    {
        var compilation = Compile();
        var taken = compilation.RemoveAllSyntaxTrees().GlobalNamespace.GetNamespaceMembers().Select(space => space.Name);
        var roots = compilation.Assembly.GlobalNamespace.GetNamespaceMembers().Select(space => space.Name).Except(taken).ToHashSet();
        var renamed =
            from root in compilation.SyntaxTrees.Select(tree => tree.GetCompilationUnitRoot())
            where root.Members.OfType<BaseNamespaceDeclarationSyntax>().Any(space => roots.Contains(space.Name.GetFirstToken().Text))
            from copy in Enumerable.Range(1, copies - 1)
            select root.ReplaceTokens(
                root.DescendantTokens().Where(token => token.IsKind(SyntaxKind.IdentifierToken) && roots.Contains(token.Text)),
                (token, _) => SyntaxFactory.Identifier($"{token.Text}_{copy}").WithTriviaFrom(token)).ToFullString();
        return this with { Files = [.. Files, .. renamed] };
    }

    private static IEnumerable<string> RoslynAssemblies() =>
        ((string[])["Microsoft.CodeAnalysis", "Microsoft.CodeAnalysis.CSharp", "Microsoft.CodeAnalysis.Workspaces", "Microsoft.CodeAnalysis.CSharp.Workspaces", "System.Composition.AttributedModel"])
        .Select(name => Path.Combine(Folders.Sdk, "DotnetTools", "dotnet-format", name + ".dll"));
}
