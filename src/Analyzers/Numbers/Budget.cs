namespace ArraySafety.Numbers;

/// <summary>Counts work in steps, never in time, so that results are the same on every machine.</summary>
internal sealed class Budget(long limit, CancellationToken cancellation)
{
    public CancellationToken Cancellation => cancellation;

    public long Spent { get; private set; }

    /// <summary>Past this point a search narrows, so that the end of a long method is still reached.</summary>
    public bool IsLow => Spent > limit / 6;

    /// <summary>Past this point a search only skims: it enters no callee and counts no loop.</summary>
    public bool IsScant => Spent > limit / 3;

    public bool IsSpent => Spent > limit;

    public void Spend(int steps)
    {
        Spent += steps;
        cancellation.ThrowIfCancellationRequested();
    }
}
