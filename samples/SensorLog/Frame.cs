using System.Buffers.Binary;

namespace SensorLog;

internal static class Frame
{
    public const int HeaderSize = 4;

    public static int Checksum(byte[] frame)
    {
        var sum = 0;
        for (var i = 0; i <= frame.Length; i++)
            sum += frame[i];
        return sum % 251;
    }

    public static unsafe long Uptime(byte[] frame)
    {
        var seconds = BinaryPrimitives.ReadInt32LittleEndian(frame);
        return *(long*)&seconds;
    }
}
