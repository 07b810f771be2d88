namespace ArraySafety.Tests.Differential;

/// <summary>What a <see cref="Twin"/> calls to say where it is. It records one run on one thread.</summary>
public static class Probe
{
    private const int MaxPasses = 400;
    private const int MaxLength = 1000;

    [ThreadStatic]
    private static Trace? _trace;

    public static T Enter<T>(long site, T operand)
    {
        _trace!.Reached.Add(_trace.Current = site);
        return operand;
    }

    public static Span<T> Enter<T>(long site, Span<T> operand) => operand[Enter(site, 0)..];

    public static ReadOnlySpan<T> Enter<T>(long site, ReadOnlySpan<T> operand) => operand[Enter(site, 0)..];

    /// <summary>Counts a pass of a loop, and ends a run that would not end by itself.</summary>
    public static void Pass()
    {
        if (++_trace!.Passes > MaxPasses)
            throw new TimeoutException();
    }

    /// <summary>Ends a run that asks for an array too large to be worth making.</summary>
    public static int Size(int length) => length <= MaxLength ? length : throw new InsufficientMemoryException();

    /// <summary>An exception filter, which sees the exception before a <c>finally</c> can enter another site. It never catches.</summary>
    public static bool Note(Exception exception)
    {
        if (_trace!.Thrown != exception && exception is IndexOutOfRangeException or ArgumentException)
            _trace.Failed.Add(_trace.Current);
        _trace.Thrown = exception;
        return false;
    }

    internal static Trace Record(Action run)
    {
        var trace = _trace = new Trace();
        try
        {
            run();
        }
        catch (Exception exception) when (!Note(exception))
        {
            // The filter has recorded it.
        }

        return trace;
    }
}

/// <summary>The sites that one run reached, and those at which it went out of bounds.</summary>
internal sealed class Trace
{
    public HashSet<long> Reached { get; } = [];

    public HashSet<long> Failed { get; } = [];

    public long Current { get; set; }

    public int Passes { get; set; }

    /// <summary>The last exception of any kind, caught or not.</summary>
    public Exception? Thrown { get; set; }
}
