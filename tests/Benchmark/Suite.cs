using System.Collections.Immutable;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace ArraySafety.Benchmark;

/// <summary>A set of analyzers, with the rules that are switched on beyond the default ones.</summary>
internal sealed record Suite(string Name, ImmutableArray<DiagnosticAnalyzer> Analyzers, bool EnablesAll = false)
{
    public static Suite Idle { get; } = new("An idle analyzer", [new IdleAnalyzer()]);

    public static Suite Ours { get; } = new("ArraySafety", In(typeof(BufferAnalyzer).Assembly.Location));

    public static Suite Strict { get; } = Ours with { Name = "ArraySafety, strict", EnablesAll = true };

    public static Suite Sdk { get; } = new("The SDK's analyzers", [.. ((string[])["Microsoft.CodeAnalysis.NetAnalyzers.dll", "Microsoft.CodeAnalysis.CSharp.NetAnalyzers.dll"])
        .SelectMany(name => In(Path.Combine(Folders.Sdk, "Sdks", "Microsoft.NET.Sdk", "analyzers", name)))]);

    /// <summary>An analyzer that throws stops the benchmark, since it would look cheap.</summary>
    public CompilationWithAnalyzers AttachTo(Compilation compilation)
    {
        var enabled = Analyzers.SelectMany(analyzer => analyzer.SupportedDiagnostics).Where(rule => EnablesAll && !rule.IsEnabledByDefault).DistinctBy(rule => rule.Id);
        return compilation.WithOptions(compilation.Options.WithSpecificDiagnosticOptions(enabled.ToImmutableDictionary(rule => rule.Id, _ => ReportDiagnostic.Warn)))
            .WithAnalyzers(Analyzers, new CompilationWithAnalyzersOptions(new AnalyzerOptions([]), Stop, concurrentAnalysis: true, logAnalyzerExecutionTime: false));
    }

    private static void Stop(Exception exception, DiagnosticAnalyzer analyzer, Diagnostic diagnostic)
    {
        Console.Error.WriteLine($"{analyzer} threw {exception}");
        Environment.Exit(1);
    }

    private static ImmutableArray<DiagnosticAnalyzer> In(string path) => new AnalyzerFileReference(path, new Loader()).GetAnalyzers(LanguageNames.CSharp) is [_, ..] analyzers
        ? analyzers
        : throw new InvalidOperationException($"No analyzer could be loaded from {path}.");

    private sealed class Loader : IAnalyzerAssemblyLoader
    {
        public void AddDependencyLocation(string fullPath)
        {
            // LoadFrom finds what lies beside an assembly by itself.
        }

        public Assembly LoadFromPath(string fullPath) => Assembly.LoadFrom(fullPath);
    }
}
