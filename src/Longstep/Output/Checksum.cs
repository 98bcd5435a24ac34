using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>CRC-32C, which processors compute at the speed of memory.</summary>
internal static class Checksum
{
    /// <summary>Extends the checksum of what came before, which is 0 for nothing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static uint Append(uint checksum, ReadOnlySpan<byte> bytes)
    {
        uint crc = ~checksum;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
        {
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        }

        foreach (byte rest in bytes)
        {
            crc = BitOperations.Crc32C(crc, rest);
        }

        return ~crc;
    }

    /// <summary>The checksum of a stream's first <paramref name="length"/> bytes.</summary>
    public static uint Of(Stream stream, long length)
    {
        var buffer = new byte[1 << 16];
        uint checksum = 0;
        stream.Position = 0;
        for (long left = length; left > 0; left -= buffer.Length)
        {
            Span<byte> block = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(block);
            checksum = Append(checksum, block);
        }

        return checksum;
    }
}
