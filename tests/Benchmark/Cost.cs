namespace ArraySafety.Benchmark;

/// <summary>Processor time on all threads, and allocation.</summary>
internal readonly record struct Cost(double Seconds, double Megabytes)
{
    private static Cost SoFar => new(Environment.CpuUsage.TotalTime.TotalSeconds, GC.GetTotalAllocatedBytes(precise: true) / 1e6);

    public static Cost operator -(Cost left, Cost right) => new(left.Seconds - right.Seconds, left.Megabytes - right.Megabytes);

    /// <summary>The least time of each job, since a busy machine only adds to it, and its median allocation. The jobs take turns; a first round warms them up.</summary>
    public static Cost[] Of(int rounds, params Action[] jobs)
    {
        var costs = Enumerable.Range(0, rounds + 1).Select(_ => Array.ConvertAll(jobs, Of)).ToList()[1..];
        return [.. jobs.Select((_, job) => new Cost(costs.Min(round => round[job].Seconds), Median(costs.Select(round => round[job].Megabytes))))];
    }

    public static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return (sorted[(sorted.Count - 1) / 2] + sorted[sorted.Count / 2]) / 2;
    }

    private static Cost Of(Action job)
    {
        GC.Collect();
        var before = SoFar;
        job();
        return SoFar - before;
    }
}
