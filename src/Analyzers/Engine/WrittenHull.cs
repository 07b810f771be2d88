using ArraySafety.Numbers;
using ArraySafety.States;

namespace ArraySafety.Engine;

/// <summary>Turns what the first pass of a loop wrote, and what pass <c>k</c> wrote, into what all the passes between them wrote.</summary>
internal static class WrittenHull
{
    /// <summary>False if some buffer had to be taken as wholly written, because the writes follow no pattern.</summary>
    /// <param name="before">The state before the first pass.</param>
    /// <param name="after">The state after it.</param>
    /// <param name="guessed">The statuses with which pass <c>k</c> began.</param>
    /// <param name="result">The state after pass <c>k</c>, which is updated.</param>
    /// <param name="passes">The symbol <c>k</c>.</param>
    public static bool Extend(State before, State after, Status[] guessed, State result, Symbol passes)
    {
        var isExact = true;
        foreach (var status in result.Statuses)
        {
            var older = before.StatusOf(status.Region)?.Writes;
            var middle = Array.Find(guessed, other => other.Region == status.Region)?.Writes;
            if (status.Has(Marks.Filled) || status.Writes == older || (middle is null && after.StatusOf(status.Region) is null))
                continue;

            List<WrittenRange> first = Since(middle, older), last = Since(status.Writes, middle);
            var hull = older;
            var isKnown = first.Count == last.Count;
            for (var i = 0; isKnown && i < first.Count; i++)
                isKnown = (hull = Between(first[i], last[i], passes, hull)) is not null;
            result.Put(isKnown ? status with { Writes = hull } : status with { Marks = status.Marks | Marks.Filled });
            isExact &= isKnown;
        }

        return isExact;
    }

    private static List<WrittenRange> Since(WrittenRange? newest, WrittenRange? older)
    {
        List<WrittenRange> writes = [];
        for (; newest is not null && newest != older; newest = newest.Older)
            writes.Insert(0, newest);
        return writes;
    }

    private static WrittenRange? Between(WrittenRange first, WrittenRange last, Symbol passes, WrittenRange? older)
    {
        var shift = last.Start - first.Start;
        if (first.Site != last.Site || !Array.TrueForAll(shift.Symbols, symbol => Terms.Factors(symbol).Contains(passes)) || shift.Constant != 0)
            return null;
        if (shift.PositiveMask != 0 && shift.NegativeMask != 0)
            return null;

        var isBackward = shift.NegativeMask != 0;
        var hull = new WrittenRange(isBackward ? last.Start : first.Start, isBackward ? first.End : last.End, first.Site, older) { IsText = first.IsText };
        var stride = shift.Symbols is [var only] && only == passes ? Math.Abs(shift.Coefficients[0]) : 0;
        if (first.Stride > 0)
            return stride % first.Stride == 0 && shift.Stride % first.Stride == 0 ? hull with { Stride = first.Stride, Width = first.Width } : hull;
        return (first.End - first.Start).AsConstant is { } width && width < stride ? hull with { Stride = stride, Width = width } : hull;
    }
}
