namespace ArraySafety.Modernize.Pointers;

internal static class Closure
{
    /// <summary>The seeds and everything that can be reached from them.</summary>
    public static HashSet<T> Of<T>(IEnumerable<T> seeds, Func<T, IEnumerable<T>> next)
    {
        HashSet<T> reached = [.. seeds];
        for (Queue<T> pending = new(reached); pending.Count > 0;)
        {
            foreach (var found in next(pending.Dequeue()).Where(reached.Add))
                pending.Enqueue(found);
        }

        return reached;
    }

    /// <summary>The largest subset whose members all fit, given that subset.</summary>
    public static HashSet<T> Largest<T>(IEnumerable<T> candidates, Func<T, HashSet<T>, bool> fits)
    {
        HashSet<T> kept = [.. candidates];
        while (kept.Where(member => !fits(member, kept)).ToList() is { Count: > 0 } misfits)
            kept.ExceptWith(misfits);
        return kept;
    }
}
