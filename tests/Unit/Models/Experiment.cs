using ArraySafety.Tests.Sampling;
using CsCheck;
using Microsoft.CodeAnalysis;

namespace ArraySafety.Tests.Models;

internal enum Ending
{
    Returns,

    /// <summary>It throws for a range, or touches raw memory outside its buffer.</summary>
    LeavesBounds,

    /// <summary>It throws for a reason that is none of the engine's business.</summary>
    Refuses,
}

/// <summary>What a real method did on one input.</summary>
internal sealed record Sighting(Call Call, int[] Choices, Ending Ending, long[]? Observed = null);

/// <summary>Executes real methods, and picks the inputs that best test their models: those on both sides of a boundary, and those with different results.</summary>
internal static class Experiment
{
    private const int Tries = 60;

    private static readonly byte[] Fillers = [0x00, 0x41, 0xC3];

    public static List<Sighting> Run(Call[] calls, int perCall)
    {
        var compilation = Sources.Compile([.. calls.Select((call, i) => $"using ArraySafety.Tests.Models; public unsafe class C{i} {{ {call.Executable("Run")} }}")])
            .AddReferences(MetadataReference.CreateFromFile(typeof(Arena).Assembly.Location));

        // Some methods refuse the type arguments that are tried, or are obsolete.
        var refused = compilation.GetDiagnostics().Where(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error).Select(diagnostic => diagnostic.Location.SourceTree!).Distinct();
        var assembly = Sources.Load(compilation.RemoveSyntaxTrees(refused));
        return [.. calls.SelectMany((call, i) => assembly.GetType($"C{i}")?.GetMethod("Run")!.CreateDelegate<Func<int[], long[]>>() is { } run ? Pick(call, run, perCall) : [])];
    }

    private static IEnumerable<Sighting> Pick(Call call, Func<int[], long[]> run, int count)
    {
        List<Sighting> boundary = [], others = [];
        foreach (var (numbers, moved) in Gen.Select(Gen.OneOf(Gen.Int[0, 4], Gen.Int[1, 4], Gen.Int[0, 99]).Array[call.Operands.Length], Gen.Int[0, 99]).Draw(Tries).Take(Tries))
        {
            int[] choices = [.. numbers.Select((number, i) => number % call.Operands[i].Choices.Length)];
            int[] next = [.. choices.Select((choice, i) => i == moved % choices.Length ? Math.Max(0, choice - 1) : choice)];
            Sighting[] pair = [Sight(call, run, choices), Sight(call, run, next)];
            (pair[0].Ending != pair[1].Ending && pair.All(sighting => sighting.Ending != Ending.Refuses) ? boundary : others).AddRange(pair);
        }

        var varied = others.Where(sighting => sighting.Ending != Ending.Refuses).OrderBy(sighting => sighting.Ending).ToList();
        return boundary.Take(count * 2 / 3).Concat(varied.DistinctBy(sighting => string.Join(' ', sighting.Observed ?? []))).Concat(varied).DistinctBy(sighting => string.Join(' ', sighting.Choices)).Take(count);
    }

    private static Sighting Sight(Call call, Func<int[], long[]> run, int[] choices)
    {
        try
        {
            if (!call.IsRaw)
                return new Sighting(call, choices, Ending.Returns, run(choices));
            var runs = Array.ConvertAll(Fillers, filler =>
            {
                Arena.Reset(filler);
                return (Observed: run(choices), Arena.IsOverrun, Arena.Digest);
            });
            return runs.Any(other => other.IsOverrun || other.Digest != runs[0].Digest) ? new Sighting(call, choices, Ending.LeavesBounds) : new Sighting(call, choices, Ending.Returns, runs[0].Observed);
        }
        catch (Exception exception)
        {
            return new Sighting(call, choices, exception is IndexOutOfRangeException or (ArgumentException and not ArgumentNullException) ? Ending.LeavesBounds : Ending.Refuses);
        }
    }
}
