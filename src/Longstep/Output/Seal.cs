using System.Buffers.Binary;

namespace Longstep;

/// <summary>
/// The last 12 bytes of a stored file: a mark, and the checksum of all that comes before. HDF5 readers ignore them.
/// They are checked before any parsing, since HDF5 itself does not notice a flipped bit in the data.
/// </summary>
internal static class Seal
{
    private const int Size = 12;

    private static ReadOnlySpan<byte> Mark => "LONGSTEP"u8;

    /// <summary>Seals an HDF5 file.</summary>
    public static void Append(SharedFile file)
    {
        // The seal must count as part of the file, or it is lost as soon as the file is opened for writing.
        file.Flush(durable: false);
        if (file.Stream is { } start)
        {
            Superblock.SetEnd(start, start.Length + Size);
        }

        var seal = new byte[Size];
        Mark.CopyTo(seal);
        BinaryPrimitives.WriteUInt32LittleEndian(seal.AsSpan(Mark.Length), file.Checksum());
        file.Stream?.Seek(0, SeekOrigin.End);
        file.Stream?.Write(seal);
    }

    /// <summary>True if the file is as it was sealed, and false if it is a whole HDF5 file without a seal.</summary>
    /// <exception cref="InputException">It is neither.</exception>
    public static bool Verify(Stream stream, string path)
    {
        if (Superblock.Read(stream) is not { } head || stream.Length < head.End)
        {
            throw Broken(path);
        }

        var seal = new byte[Size];
        stream.Position = stream.Length - Size;
        stream.ReadExactly(seal);
        bool isSealed = seal.AsSpan().StartsWith(Mark) && !head.IsLeftOpen;
        uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(seal.AsSpan(Mark.Length));
        bool isSound = isSealed
            ? checksum == Checksum.Of(stream, stream.Length - Size)
            : head.IsLeftOpen || stream.Length == head.End;
        stream.Position = 0;
        return isSound ? isSealed : throw Broken(path);
    }

    public static InputException Broken(string path, string sign = "its checksum does not match") =>
        new(
            $"this file is cut short or corrupted, or not as Longstep wrote it: {sign}. "
                + "Restore it from a copy, or run the case anew.",
            file: path
        );
}
