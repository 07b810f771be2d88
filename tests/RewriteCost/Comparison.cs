using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;

namespace ArraySafety.RewriteCost;

/// <summary>Each routine with pointers, as the baseline, beside what the rewrites make of it.</summary>
[GroupBenchmarksBy(BenchmarkLogicalGroupRule.ByParams)]
[MemoryDiagnoser(displayGenColumns: false)]
public class Comparison
{
    private const int Length = 4096;

    private static readonly int[] Values = [.. Enumerable.Range(0, Length)];
    private static readonly byte[] Bytes = Array.ConvertAll(Values, value => (byte)(value * 37));
    private static readonly string Text = new(Array.ConvertAll(Values, value => (char)(' ' + value % 7)));

    private static readonly Dictionary<string, (Func<long> Before, Func<long> After)> Pairs = new()
    {
        [nameof(Pointers.Indexed)] = (() => Pointers.Indexed(Values), () => Rewritten.Indexed(Values)),
        [nameof(Pointers.Walking)] = (() => Pointers.Walking(Values), () => Rewritten.Walking(Values)),
        [nameof(Pointers.WideReads)] = (() => Pointers.WideReads(Bytes), () => Rewritten.WideReads(Bytes)),
        [nameof(Pointers.StackTable)] = (() => Pointers.StackTable(Bytes), () => Rewritten.StackTable(Bytes)),
        [nameof(Pointers.Calls)] = (() => Pointers.Calls(Bytes), () => Rewritten.Calls(Bytes)),
        [nameof(Pointers.RefArithmetic)] = (() => Pointers.RefArithmetic(Values), () => Rewritten.RefArithmetic(Values)),
        [nameof(Pointers.Terminated)] = (() => Pointers.Terminated(Text), () => Rewritten.Terminated(Text)),
    };

    private (Func<long> Before, Func<long> After) _pair;

    public static IEnumerable<string> Routines => Pairs.Keys;

    [ParamsSource(nameof(Routines))]
    public string Routine { get; set; } = "";

    [GlobalSetup]
    public void Choose() => _pair = Pairs[Routine];

    [Benchmark(Baseline = true)]
    public long Before() => _pair.Before();

    [Benchmark]
    public long After() => _pair.After();
}
