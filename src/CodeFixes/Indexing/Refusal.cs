namespace ArraySafety.CodeFixes.Indexing;

/// <summary>One comparison that a check throws on, in code: <c>Value Operator Limit</c>.</summary>
internal sealed record Refusal(string Value, string Operator, string Limit)
{
    public string AsTest => $"{Value} {Operator} {Limit}";

    /// <summary>The method of <see cref="ArgumentOutOfRangeException"/> that does the same, from .NET 8 on.</summary>
    public string AsCall => (Operator, Limit) switch
    {
        ("<", "0") => $"ThrowIfNegative({Value})",
        ("<=", "0") => $"ThrowIfNegativeOrZero({Value})",
        ("<", _) => $"ThrowIfLessThan({Value}, {Limit})",
        (">", _) => $"ThrowIfGreaterThan({Value}, {Limit})",
        _ => $"ThrowIfGreaterThanOrEqual({Value}, {Limit})",
    };
}
