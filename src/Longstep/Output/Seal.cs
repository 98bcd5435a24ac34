using System.Buffers.Binary;

namespace Longstep;

/// <summary>
/// The last 12 bytes of a stored file: a mark, and the checksum of all that comes before. HDF5 readers ignore them.
/// They are checked before any parsing, since HDF5 itself notices neither a cut nor a flipped bit in the data.
/// </summary>
internal static class Seal
{
    private const int Size = 12;

    private static ReadOnlySpan<byte> Mark => "LONGSTEP"u8;

    public static void Append(Stream stream)
    {
        var seal = new byte[Size];
        Mark.CopyTo(seal);
        BinaryPrimitives.WriteUInt32LittleEndian(seal.AsSpan(Mark.Length), Checksum.Of(stream, stream.Length));
        stream.Write(seal);
    }

    public static void Verify(Stream stream, string path)
    {
        if (stream.Length < Size)
        {
            throw Broken(path);
        }

        var seal = new byte[Size];
        stream.Position = stream.Length - Size;
        stream.ReadExactly(seal);
        if (!seal.AsSpan().StartsWith(Mark) || BinaryPrimitives.ReadUInt32LittleEndian(seal.AsSpan(Mark.Length)) != Checksum.Of(stream, stream.Length - Size))
        {
            throw Broken(path);
        }

        stream.Position = 0;
    }

    public static InputException Broken(string path) =>
        new("this file is cut short or corrupted, or Longstep did not write it: its checksum does not match. Restore it from a copy, or run the case anew.", file: path);
}
