using System.Runtime.InteropServices;

namespace ArraySafety.Tests.Models;

/// <summary>
/// Memory for calls that nothing checks. Each buffer lies in a margin of filler, so a stray access does no harm and shows:
/// a write changes the filler, and a read makes the call's result depend on it.
/// </summary>
public static unsafe class Arena
{
    private const int Slot = 2048;
    private const int Slots = 4;

    private static readonly byte* Memory = (byte*)NativeMemory.AlignedAlloc(Slot * Slots, 64);
    private static readonly List<Range> Taken = [];
    private static readonly byte[] Filled = new byte[Slot * Slots];

    /// <summary>Whether something was written outside the buffers since <see cref="Reset"/>.</summary>
    internal static bool IsOverrun => Taken.SelectMany((buffer, slot) => (Range[])[(slot * Slot)..buffer.Start, buffer.End..((slot + 1) * Slot)])
        .Any(margin => !Bytes[margin].SequenceEqual(Filled.AsSpan(margin)));

    /// <summary>A hash of all that was shown or is in the buffers.</summary>
    internal static int Digest
    {
        get
        {
            Taken.ForEach(buffer => Show<byte>(Bytes[buffer]));
            return Shown;
        }
    }

    private static int Shown { get; set; }

    private static Span<byte> Bytes => new(Memory, Slot * Slots);

    /// <summary>A buffer of nonzero elements and then, if there is room, a terminator.</summary>
    public static T* Take<T>(int count)
        where T : unmanaged
    {
        var start = Taken.Count * Slot + Slot / 2;
        Taken.Add(start..(start + count * sizeof(T)));
        Bytes[Taken[^1]].Fill(1);
        Bytes[Taken[^1]][^(count > 1 ? sizeof(T) : 0)..].Clear();
        return (T*)(Memory + start);
    }

    public static void Show<T>(ReadOnlySpan<T> values)
    {
        foreach (var value in values)
            Shown = HashCode.Combine(Shown, value?.ToString());
    }

    internal static void Reset(byte filler)
    {
        // Each slot has a filler of its own, so a copy from one margin to another shows, and ends in a zero, so a scan stops.
        for (var slot = 0; slot < Slots; slot++)
            Filled.AsSpan(slot * Slot, Slot - sizeof(char)).Fill((byte)(filler + slot));
        Filled.CopyTo(Bytes);
        Taken.Clear();
        Shown = 0;
    }
}
