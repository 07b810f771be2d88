using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ArraySafety.Tests.Differential;

#pragma warning disable CA2225 // The operators stand in for a pointer's, and nothing calls them by name.

/// <summary>What a <see cref="Twin"/> has in place of <c>T*</c>: it may point anywhere, and throws when it is used outside its array.</summary>
public readonly record struct CheckedPointer<T>(Array Buffer, long Offset)
    where T : unmanaged
{
    private static int Size => Unsafe.SizeOf<T>();

    public ref T this[long index]
    {
        get
        {
            var start = Offset + index * Size;
            ArgumentOutOfRangeException.ThrowIfNegative(start);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(start + Size, System.Buffer.ByteLength(Buffer));
            return ref Unsafe.As<byte, T>(ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(Buffer), (nint)start));
        }
    }

    public static implicit operator CheckedPointer<T>(T[] array) => new(array, 0);

    public static CheckedPointer<T> operator +(CheckedPointer<T> start, long count) => start with { Offset = start.Offset + count * Size };

    public static CheckedPointer<T> operator -(CheckedPointer<T> start, long count) => start + -count;

    public static long operator -(CheckedPointer<T> left, CheckedPointer<T> right) => (left.Offset - right.Offset) / Size;

    public static CheckedPointer<T> operator ++(CheckedPointer<T> start) => start + 1;

    public static CheckedPointer<T> operator --(CheckedPointer<T> start) => start - 1;

    public static bool operator <(CheckedPointer<T> left, CheckedPointer<T> right) => left.Offset < right.Offset;

    public static bool operator >(CheckedPointer<T> left, CheckedPointer<T> right) => left.Offset > right.Offset;

    public static bool operator <=(CheckedPointer<T> left, CheckedPointer<T> right) => left.Offset <= right.Offset;

    public static bool operator >=(CheckedPointer<T> left, CheckedPointer<T> right) => left.Offset >= right.Offset;

    public CheckedPointer<TOther> As<TOther>()
        where TOther : unmanaged => new(Buffer, Offset);
}
