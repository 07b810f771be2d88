using System.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace ArraySafety.Benchmark;

/// <summary>The three tables of the benchmark. What a suite adds is the cost of all diagnostics with it, less that of the compiler's alone.</summary>
internal sealed class Measurements(Subject subject, int rounds)
{
    private const int Copies = 10;
    private const int EditedMethods = 30;

    public void Build()
    {
        Suite[] suites = [Suite.Idle, Suite.Ours, Suite.Strict, Suite.Sdk];
        var costs = Cost.Of(rounds, [() => subject.Compile().Emit(new MemoryStream()), Diagnose(subject), .. suites.Select(suite => Diagnose(subject, suite))]);
        var (compile, bind) = (costs[0], costs[1]);

        Console.WriteLine($"\n{"Added to a build",-24}{"CPU s",10}{"x compile",12}{"MB",10}{"x compile",12}");
        Row("Compiling alone", compile, compile);
        foreach (var (suite, cost) in suites.Zip(costs[2..]))
            Row(suite.Name, cost - bind, compile);
    }

    /// <summary>Times what an editor does after a keystroke: a new compilation, asked about one method.</summary>
    public void Edit()
    {
        var compilation = subject.Compile();
        var methods = compilation.SyntaxTrees.SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<MethodDeclarationSyntax>())
            .Where(method => method.Body?.DescendantNodes().OfType<ElementAccessExpressionSyntax>().Any() == true).OrderByDescending(method => method.Span.Length).ToList();
        var sample = methods.Where((_, i) => i % Math.Max(1, methods.Count / EditedMethods) == 0).ToList();
        Console.WriteLine($"\n{$"One edit, {sample.Count} methods",-24}{"median ms",10}{"worst ms",12}");
        if (sample.Count == 0)
            return;

        foreach (var suite in (Suite?[])[null, Suite.Ours, Suite.Sdk])
        {
            var times = sample.ConvertAll(method => Cost.Median(Enumerable.Range(0, rounds + 1).Select(_ => MillisecondsAfterEdit(compilation, method, suite)).ToList()[1..]));
            Console.WriteLine($"{suite?.Name ?? "The compiler's errors",-24}{Cost.Median(times),10:F1}{times.Max(),12:F1}");
        }
    }

    public void Scaling()
    {
        var large = subject.Times(Copies);
        Suite?[] suites = [null, Suite.Idle, Suite.Ours];
        var costs = Cost.Of(rounds, [.. suites.Select(suite => Diagnose(subject, suite)), .. suites.Select(suite => Diagnose(large, suite))]);
        var (once, many) = (costs[..suites.Length], costs[suites.Length..]);

        Console.WriteLine($"\n{$"{Copies} times the code",-24}{"CPU s",10}{"x once",12}{"MB",10}{"x once",12}");
        Row("The compiler's errors", many[0], once[0]);
        Row(Suite.Idle.Name, many[1] - many[0], once[1] - once[0]);
        Row(Suite.Ours.Name, many[2] - many[0], once[2] - once[0]);
        Row("ArraySafety, beyond idle", many[2] - many[1], once[2] - once[1]);
        if (large.Errors().Count is var errors && errors > Copies * subject.Errors().Count)
            Console.WriteLine($"The copies clash, with {errors} errors, so this table understates the cost.");
    }

    private static Action Diagnose(Subject code, Suite? suite = null) =>
        () => _ = suite is null ? code.Compile().GetDiagnostics() : suite.AttachTo(code.Compile()).GetAllDiagnosticsAsync().GetAwaiter().GetResult();

    private static void Row(string name, Cost cost, Cost unit) =>
        Console.WriteLine($"{name,-24}{cost.Seconds,10:F2}{cost.Seconds / unit.Seconds,12:F2}{cost.Megabytes,10:F0}{cost.Megabytes / unit.Megabytes,12:F2}");

    private static double MillisecondsAfterEdit(Compilation compilation, MethodDeclarationSyntax method, Suite? suite)
    {
        var tree = method.SyntaxTree;
        var edited = tree.WithChangedText(tree.GetText().WithChanges(new TextChange(new TextSpan(method.Body!.OpenBraceToken.Span.End, 0), ";")));
        var span = new TextSpan(method.SpanStart, method.Span.Length + 1);
        var changed = compilation.ReplaceSyntaxTree(tree, edited);
        var analysis = suite?.AttachTo(changed);
        var model = (analysis?.Compilation ?? changed).GetSemanticModel(edited);

        var start = Stopwatch.GetTimestamp();
        _ = analysis?.GetAnalyzerSemanticDiagnosticsAsync(model, span, CancellationToken.None).GetAwaiter().GetResult() ?? model.GetDiagnostics(span);
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }
}
