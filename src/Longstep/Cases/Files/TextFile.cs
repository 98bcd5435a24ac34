using System.Text;
using System.Text.Unicode;

namespace Longstep;

/// <summary>Reads case files and data files alike, however an editor or a spreadsheet saved them.</summary>
internal static class TextFile
{
    /// <summary>The text, without a byte-order mark and with \n for every line end.</summary>
    public static string Read(string path, int mostBytes)
    {
        try
        {
            using var stream = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);
            long length = stream.CanSeek ? stream.Length : 0;
            using var bytes = new MemoryStream(length > mostBytes ? throw TooLarge(path, mostBytes) : (int)length);
            var block = new byte[1 << 16];

            // A pipe has no length, so the limit is checked on the way too.
            int count;
            while ((count = stream.Read(block)) > 0)
            {
                bytes.Write(block, 0, bytes.Length + count > mostBytes ? throw TooLarge(path, mostBytes) : count);
            }

            return Of(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = Directory.Exists(path)
                ? "this is a folder; name a file in it."
                : $"cannot read the file: {error.Message}";
            throw new InputException(cause, null, path);
        }
    }

    /// <summary>The same from the bytes of a file.</summary>
    public static string Of(ReadOnlySpan<byte> bytes, string path)
    {
        string text = Normalize(Decode(bytes));
        string fix = bytes is [(byte)'I', (byte)'I', 42 or 43, ..] or [(byte)'M', (byte)'M', 0, 42 or 43, ..]
            ? "convert a GeoTIFF with gdal_translate -of AAIGrid."
            : "save it as plain text (from a spreadsheet, as CSV).";
        return text.Contains('\0') ? throw new InputException($"this is not a text file; {fix}", null, path) : text;
    }

    /// <summary>Drops the marks that tools leave at the ends of a text, and unifies line ends.</summary>
    public static string Normalize(string text) =>
        text.TrimStart('\ufeff')
            .TrimEnd('\x1a', '\0')
            .Replace("\r\r\n", "\n", StringComparison.Ordinal)
            .Replace("\r\n", "\n", StringComparison.Ordinal)
            .Replace('\r', '\n');

    public static InputException TooLarge(string path, int mostBytes) =>
        new($"the file is larger than the limit of {mostBytes >> 20} MB; use a smaller one.", null, path);

    // Without a mark, the zero bytes of an ASCII first letter give UTF-16 away. Old code pages differ only in comments
    // and units.
    private static string Decode(ReadOnlySpan<byte> bytes) =>
        (
            bytes switch
            {
                [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
                [0, 0, 0xfe, 0xff, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
                [0xff, 0xfe, ..] or [not 0, 0, ..] => Encoding.Unicode,
                [0xfe, 0xff, ..] or [0, not 0, ..] => Encoding.BigEndianUnicode,
                _ => Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1,
            }
        ).GetString(bytes);
}
