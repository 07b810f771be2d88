using ArraySafety.Checks;
using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>A loop that divides an argument until nothing is left makes the most passes for the greatest value of its type.</summary>
internal static class Digits
{
    /// <summary>Above any constant that such a loop tests for, so that the passes up to here all go the same way.</summary>
    private const ulong Plenty = 1 << 14;

    /// <summary>How many passes take the greatest input down to its last few digits, and what is then left. Null for any other value.</summary>
    /// <param name="start">The value before the first pass.</param>
    /// <param name="first">The value after it.</param>
    /// <param name="entry">The state before the loop, which must not have limited the input.</param>
    public static (int Passes, long Left)? OfGreatest(Linear? start, Linear? first, State entry)
    {
        if (start?.AsSymbol is not { Origin: Origin.Input, Definition: null, Role: SymbolRole.None, Max: >= int.MaxValue } input
            || first?.AsSymbol?.Definition is not { Kind: TermKind.FloorQuotient, Right.Constant: > 1 and <= 256 and var radix } quotient || !quotient.Left.Equals(start)
            || entry.Facts.Since(Facts.None).Any(fact => fact.Expression.CoefficientOf(input) < 0 && !fact.IsDisequality) || Credibility.IsVetted(entry, [input]))
        {
            return null;
        }

        var (passes, rest) = (0, input.Max <= uint.MaxValue ? (ulong)input.Max : input.Min < 0 ? long.MaxValue : ulong.MaxValue);
        for (; rest / (ulong)radix >= Plenty; passes++)
            rest /= (ulong)radix;
        return (passes, (long)rest);
    }
}
