using System.Buffers.Binary;

namespace PacketReader;

/// <summary>Reads untrusted packets made of fields: a tag byte, a 16-bit length, and that many bytes.</summary>
public static class Packet
{
    private const int HeaderSize = 3;

    public static bool TryFind(ReadOnlySpan<byte> packet, byte tag, out ReadOnlySpan<byte> value)
    {
        while (packet.Length >= HeaderSize)
        {
            int length = BinaryPrimitives.ReadUInt16BigEndian(packet[1..]);
            if (length > packet.Length - HeaderSize)
                break;

            if (packet[0] == tag)
            {
                value = packet.Slice(HeaderSize, length);
                return true;
            }

            packet = packet[(HeaderSize + length)..];
        }

        value = default;
        return false;
    }
}
