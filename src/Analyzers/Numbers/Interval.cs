namespace ArraySafety.Numbers;

/// <summary>The integers from <paramref name="Min"/> to <paramref name="Max"/>, both included.</summary>
internal readonly record struct Interval(long Min, long Max);
