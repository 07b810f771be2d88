using System.Collections.Immutable;
using System.Reflection;
using System.Runtime.Loader;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Tests.Harness;

/// <summary>Compiles, analyzes and loads the C# that tests are made of.</summary>
internal static class Sources
{
    public const string Usings = """
        global using System;
        global using System.Buffers;
        global using System.Buffers.Binary;
        global using System.Collections.Generic;
        global using System.Diagnostics;
        global using System.IO;
        global using System.Linq;
        global using System.Runtime.CompilerServices;
        global using System.Runtime.InteropServices;
        global using System.Text;
        """;

    public static readonly ImmutableArray<MetadataReference> References = Directory
        .GetFiles(typeof(Sources).Assembly.GetCustomAttributes<AssemblyMetadataAttribute>().Single(metadata => metadata.Key == "ReferenceAssemblies").Value!, "*.dll")
        .Select(MetadataReference (path) => MetadataReference.CreateFromFile(path)).ToImmutableArray();

    public static readonly CSharpParseOptions Language = new(LanguageVersion.Latest);
    public static readonly CSharpCompilationOptions Library = new(OutputKind.DynamicallyLinkedLibrary, allowUnsafe: true);

    /// <summary>Puts members into a public unsafe class named <c>C</c>.</summary>
    public static string InClass(string members) => $"public unsafe class C\n{{\n{members}\n}}\n";

    public static CSharpCompilation Compile(params string[] files) => CSharpCompilation.Create(
        "Subject", files.Append(Usings).Select((file, i) => CSharpSyntaxTree.ParseText(file, Language, $"File{i}.cs")), References, Library);

    /// <summary>The analyzer's diagnostics in source order. An exception in it fails the test.</summary>
    public static async Task<Diagnostic[]> Analyze(Compilation compilation, DiagnosticAnalyzer? analyzer = null)
    {
        analyzer ??= new BufferAnalyzer();
        var enabled = analyzer.SupportedDiagnostics.Where(rule => !rule.IsEnabledByDefault).ToImmutableDictionary(rule => rule.Id, _ => ReportDiagnostic.Warn);
        var diagnostics = await compilation.WithOptions(compilation.Options.WithSpecificDiagnosticOptions(enabled))
            .WithAnalyzers(ImmutableArray.Create(analyzer)).GetAnalyzerDiagnosticsAsync();
        Assert.All(diagnostics, diagnostic => Assert.True(diagnostic.Id != "AD0001", diagnostic.Descriptor.Description.ToString(null)));
        return [.. diagnostics.OrderBy(diagnostic => diagnostic.Location.SourceTree?.FilePath, StringComparer.Ordinal).ThenBy(diagnostic => diagnostic.Location.SourceSpan.Start)];
    }

    public static Assembly Load(Compilation compilation)
    {
        using var image = new MemoryStream();
        var result = compilation.Emit(image);
        Assert.True(result.Success, string.Join("\n", result.Diagnostics.Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Take(5)));
        image.Position = 0;
        return new AssemblyLoadContext(null, isCollectible: true).LoadFromStream(image);
    }
}
