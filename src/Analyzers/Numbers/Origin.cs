namespace ArraySafety.Numbers;

/// <summary>
/// Who chooses a value. Members are ordered by how little a witness built on them can be trusted,
/// so a value computed from several has the largest origin among them.
/// </summary>
internal enum Origin
{
    /// <summary>The number of passes that a loop has made.</summary>
    Counter,

    /// <summary>Chosen by a library from its whole documented range, as <c>Random.Next</c> does.</summary>
    Result,

    /// <summary>An argument of a method that anyone may call with anything, or the data in one.</summary>
    Input,

    /// <summary>A hash code: every bit pattern occurs, the negative ones too.</summary>
    Hash,

    /// <summary>Parsed or read from outside the process.</summary>
    Outside,

    /// <summary>Bound by invariants that cannot be seen: a field, a private argument, an unknown call.</summary>
    Hidden,

    /// <summary>Stands in for a value that the analysis lost, so it is never evidence.</summary>
    Blurred,
}

internal static class Origins
{
    public static Origin Worst(this Origin left, Origin right) => left > right ? left : right;

    /// <summary>Whether every value that the known facts allow can really occur.</summary>
    public static bool IsFree(this Origin origin) => origin < Origin.Hidden;
}
