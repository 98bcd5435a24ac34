using System.IO.Compression;
using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>
/// One array in the appended data of a VTK file: a table of sizes, and then blocks that are compressed one by one.
/// </summary>
internal static class VtkBlocks
{
    // Small enough for the heap of young objects, whose garbage never piles up.
    private const int BlockBytes = 1 << 15,
        BlocksAtOnce = 128;

    /// <summary>Writes pieces that add up to so many bytes. The stream must be able to seek.</summary>
    public static void Write(Stream stream, long bytes, IEnumerable<byte[]> pieces)
    {
        long start = stream.Position,
            count = (bytes + BlockBytes - 1) / BlockBytes;
        List<long> table = [count, BlockBytes, bytes % BlockBytes];
        stream.Write(new byte[(table.Count + count) * sizeof(long)]);
        foreach (byte[][] blocks in Blocks(pieces).Chunk(BlocksAtOnce))
        {
            Parallel.For(0, blocks.Length, i => blocks[i] = Compress(blocks[i]));
            foreach (byte[] block in blocks)
            {
                stream.Write(block);
                table.Add(block.Length);
            }
        }

        long end = stream.Position;
        stream.Position = start;
        stream.Write(MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(table)));
        stream.Position = end;
    }

    private static IEnumerable<byte[]> Blocks(IEnumerable<byte[]> pieces)
    {
        var block = new byte[BlockBytes];
        int filled = 0;
        foreach (byte[] piece in pieces)
        {
            int taken = 0;
            while (taken < piece.Length)
            {
                int length = Math.Min(piece.Length - taken, BlockBytes - filled);
                Array.Copy(piece, taken, block, filled, length);
                (taken, filled) = (taken + length, filled + length);
                if (filled == BlockBytes)
                {
                    yield return block;
                    (block, filled) = (new byte[BlockBytes], 0);
                }
            }
        }

        if (filled > 0)
        {
            yield return block[..filled];
        }
    }

    private static byte[] Compress(byte[] block)
    {
        using var packed = new MemoryStream();
        using (var zlib = new ZLibStream(packed, CompressionLevel.Fastest))
        {
            zlib.Write(block);
        }

        return packed.ToArray();
    }
}
