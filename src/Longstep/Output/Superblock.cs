using System.Buffers.Binary;
using System.Numerics;

namespace Longstep;

/// <summary>The first bytes of an HDF5 file, as the HDF5 file format specification lays them out.</summary>
/// <param name="End">The length of the file. The HDF5 library cuts off what lies beyond when it closes one.</param>
/// <param name="IsLeftOpen">Whether a program opened the file for writing and has not closed it.</param>
internal readonly record struct Superblock(long End, bool IsLeftOpen)
{
    private const int VersionAt = 8;

    // Versions 2 and 3. PureHDF writes 3.
    private const int FlagsAt = 11;
    private const int EndAt = 28;
    private const int ChecksumAt = 44;
    private const int Size = 48;

    // Version 0, which h5repack writes by default, has no checksum.
    private const int EndAtInVersion0 = 40;

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0d, 0x0a, 0x1a, 0x0a];

    /// <summary>Null if the stream does not start with a sound superblock.</summary>
    public static Superblock? Read(Stream stream)
    {
        if (stream.Length < Size)
        {
            return null;
        }

        ReadOnlySpan<byte> bytes = ReadBytes(stream);
        if (!bytes.StartsWith(Signature))
        {
            return null;
        }

        if (bytes[VersionAt] == 0)
        {
            return new Superblock(BinaryPrimitives.ReadInt64LittleEndian(bytes[EndAtInVersion0..]), IsLeftOpen: false);
        }

        return BinaryPrimitives.ReadUInt32LittleEndian(bytes[ChecksumAt..]) == Lookup3(bytes[..ChecksumAt])
            ? new Superblock(BinaryPrimitives.ReadInt64LittleEndian(bytes[EndAt..]), IsLeftOpen: bytes[FlagsAt] != 0)
            : null;
    }

    /// <summary>Changes the length that a file of PureHDF's states.</summary>
    public static void SetEnd(Stream stream, long end)
    {
        Span<byte> bytes = ReadBytes(stream);
        BinaryPrimitives.WriteInt64LittleEndian(bytes[EndAt..], end);
        BinaryPrimitives.WriteUInt32LittleEndian(bytes[ChecksumAt..], Lookup3(bytes[..ChecksumAt]));
        stream.Position = 0;
        stream.Write(bytes);
    }

    private static byte[] ReadBytes(Stream stream)
    {
        var bytes = new byte[Size];
        stream.Position = 0;
        stream.ReadExactly(bytes);
        return bytes;
    }

    // Bob Jenkins's lookup3 hash (public domain), for whole words only. HDF5 guards its metadata with it.
    private static uint Lookup3(ReadOnlySpan<byte> bytes)
    {
        const uint Seed = 0xdeadbeef;
        ReadOnlySpan<int> mixTurns = [4, 6, 8, 16, 19, 4],
            finalTurns = [14, 11, 25, 16, 4, 14, 24];
        Span<uint> state = stackalloc uint[3];
        state.Fill(Seed + (uint)bytes.Length);
        for (int word = 0; word < bytes.Length / sizeof(uint); word++)
        {
            for (int i = 0; word > 0 && word % 3 == 0 && i < mixTurns.Length; i++)
            {
                uint before = state[(i + 2) % 3];
                state[i % 3] = (state[i % 3] - before) ^ BitOperations.RotateLeft(before, mixTurns[i]);
                state[(i + 2) % 3] += state[(i + 1) % 3];
            }

            state[word % 3] += BinaryPrimitives.ReadUInt32LittleEndian(bytes[(word * sizeof(uint))..]);
        }

        for (int i = 0; i < finalTurns.Length; i++)
        {
            uint before = state[(i + 1) % 3];
            state[(i + 2) % 3] = (state[(i + 2) % 3] ^ before) - BitOperations.RotateLeft(before, finalTurns[i]);
        }

        return state[2];
    }
}
