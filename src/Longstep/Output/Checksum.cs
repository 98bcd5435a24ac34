using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>CRC-32C, which processors compute at the speed of memory.</summary>
internal static class Checksum
{
    // Castagnoli's polynomial, and 1, with the lowest power in the highest bit.
    private const uint Polynomial = 0x82f63b78,
        One = 1u << 31;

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

    /// <summary>The checksum of two runs of bytes from that of each, and the length of the second.</summary>
    public static uint Join(uint first, uint second, long length)
    {
        // The first is multiplied by x to the power of the second's bits.
        for (uint power = One >> 8; length > 0 && first != 0; length >>= 1, power = Multiply(power, power))
        {
            first = length % 2 == 1 ? Multiply(first, power) : first;
        }

        return first ^ second;
    }

    /// <summary>The checksum of so many bytes of a stream.</summary>
    public static uint Of(Stream stream, long length, long start = 0)
    {
        var buffer = new byte[1 << 16];
        uint checksum = 0;
        stream.Position = start;
        for (long left = length; left > 0; left -= buffer.Length)
        {
            Span<byte> block = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(block);
            checksum = Append(checksum, block);
        }

        return checksum;
    }

    private static uint Multiply(uint a, uint b)
    {
        uint product = 0;
        for (; a != 0; a <<= 1, b = b >> 1 ^ b % 2 * Polynomial)
        {
            product ^= a >= One ? b : 0;
        }

        return product;
    }
}
