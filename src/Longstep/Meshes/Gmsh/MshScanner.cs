using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace Longstep;

/// <summary>Reads the words and numbers of a Gmsh file, as text or binary, and knows where they stood.</summary>
internal sealed class MshScanner(byte[] bytes, string path)
{
    private const string SaveAgain = "save the mesh again from Gmsh.";

    // Products of three coordinates must not overflow.
    private const double LargestCoordinate = 1e50;

    private int position;
    private string section = "";
    private bool isBigEndian,
        isInRecord,
        isInBinary;
    private int sizeBytes;

    public bool IsBinary { get; private set; }

    /// <summary>The byte at which the last word, number or record began.</summary>
    public int Mark { get; private set; }

    private ReadOnlySpan<byte> Rest => bytes.AsSpan(position);

    private static ReadOnlySpan<byte> Blanks => " \t\r\n\0\x1a"u8;

    public InputException Error(FormattableString cause, int? mark = null)
    {
        ReadOnlySpan<byte> before = bytes.AsSpan(0, mark ?? Mark);
        string text = FormattableString.Invariant(cause);
        return IsBinary
            ? new(FormattableString.Invariant($"at byte {before.Length}, {text}"), MeshFileShape.FileKey, path)
            : new(
                text,
                MeshFileShape.FileKey,
                path,
                1 + before.Count((byte)(before.Contains((byte)'\n') ? '\n' : '\r'))
            );
    }

    /// <summary>A fault of the file as a whole.</summary>
    public InputException FileError(string cause) => new(cause, MeshFileShape.FileKey, path);

    /// <summary>Enters the next section and gives its name, or null at the end of the file.</summary>
    public string? NextSection()
    {
        // Gmsh too passes over what stands between sections.
        int start = Rest.IndexOf((byte)'$');
        if (start < 0)
        {
            return null;
        }

        position += start + 1;
        section = "";
        return section = Decode(Word());
    }

    public void EndSection()
    {
        isInBinary = false;
        if (!Accept(Encoding.UTF8.GetBytes("$End" + section)))
        {
            Word();
            throw Unexpected($"$End{section}");
        }
    }

    public void SkipSection()
    {
        int end = Rest.IndexOf(Encoding.UTF8.GetBytes("$End" + section));
        position += end >= 0 ? end : throw Cut();
    }

    /// <summary>Reads the 1 that shows a binary file's byte order.</summary>
    public void DeclareBinary(int bytesOfSize)
    {
        (IsBinary, sizeBytes) = (true, bytesOfSize);
        BeginData();
        int one = Integer();
        isBigEndian = one != 1;
        if (one is not (1 or 1 << 24))
        {
            throw Error($"the mark of the byte order is damaged, as by a copy in text mode; {SaveAgain}");
        }
    }

    /// <summary>In a binary file, the numbers from the next line to the section's end are binary.</summary>
    public void BeginData()
    {
        if (IsBinary)
        {
            int end = Rest.IndexOf((byte)'\n');
            position += end >= 0 ? end + 1 : throw Cut();
            isInBinary = true;
        }
    }

    /// <summary>Begins a node or an element, which has one line in a text file.</summary>
    public int BeginRecord()
    {
        if (!isInBinary)
        {
            SkipBlanks();
            isInRecord = true;
        }

        return Mark = position;
    }

    public void EndRecord()
    {
        if (isInRecord && !RestOfLine().IsEmpty)
        {
            throw Error($"this line of ${section} has too many numbers; {SaveAgain}");
        }

        isInRecord = false;
    }

    public int Integer() =>
        !isInBinary ? (int)Whole(int.MinValue + 1, int.MaxValue)
        : isBigEndian ? BinaryPrimitives.ReadInt32BigEndian(Take(4))
        : BinaryPrimitives.ReadInt32LittleEndian(Take(4));

    /// <summary>What the format calls a size_t.</summary>
    public long Size() =>
        !isInBinary ? Whole(0, long.MaxValue)
        : sizeBytes == 4 ? Integer()
        : Long();

    /// <summary>A count that was just read, if the rest of the file can hold so many items.</summary>
    /// <param name="count">The count.</param>
    /// <param name="items">What it counts.</param>
    /// <param name="numbers">The least numbers in each.</param>
    public int Fit(long count, string items, int numbers = 1) =>
        count >= 0 && count <= Rest.Length / (numbers * (isInBinary ? 4 : 2))
            ? (int)count
            : throw Error(
                $"${section} announces {count} {items}, which the {Rest.Length} bytes that follow cannot hold. The file is cut short or damaged; {SaveAgain}"
            );

    public double Real() =>
        isInBinary ? BitConverter.Int64BitsToDouble(Long())
        : double.TryParse(Word(), NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value
        : throw Unexpected("a number");

    public double Coordinate() =>
        Real() is var value && Math.Abs(value) <= LargestCoordinate
            ? value
            : throw Error($"a coordinate is {value}; it must be finite and at most {LargestCoordinate}.");

    /// <summary>Passes over a word, if it comes next.</summary>
    public bool Accept(ReadOnlySpan<byte> word)
    {
        SkipBlanks();
        bool isNext = Rest.StartsWith(word);
        position += isNext ? word.Length : 0;
        return isNext;
    }

    /// <summary>The rest of the line, without the quotes around it.</summary>
    public string Name() => Decode(RestOfLine().Trim((byte)'"')).Trim();

    private static string Decode(ReadOnlySpan<byte> text) =>
        (Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text);

    private ReadOnlySpan<byte> RestOfLine()
    {
        int end = Rest.IndexOfAny("\r\n"u8);
        ReadOnlySpan<byte> line = end < 0 ? throw Cut() : Rest[..end];
        position += end;
        return line.Trim(Blanks);
    }

    private long Long() =>
        isBigEndian ? BinaryPrimitives.ReadInt64BigEndian(Take(8)) : BinaryPrimitives.ReadInt64LittleEndian(Take(8));

    private long Whole(long least, long most) =>
        long.TryParse(Word(), NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out long value)
        && value >= least
        && value <= most
            ? value
            : throw Unexpected("a whole number");

    private ReadOnlySpan<byte> Take(int count)
    {
        Mark = position;
        position += count <= Rest.Length ? count : throw Cut();
        return bytes.AsSpan(Mark, count);
    }

    private ReadOnlySpan<byte> Word()
    {
        SkipBlanks();
        Mark = position;
        while (position < bytes.Length && bytes[position] > ' ')
        {
            position++;
        }

        // Only the end of a section may be the last word.
        return position < bytes.Length ? bytes.AsSpan(Mark..position) : throw Cut();
    }

    private void SkipBlanks()
    {
        while (position < bytes.Length && bytes[position] <= ' ')
        {
            if (isInRecord && bytes[position] is (byte)'\n' or (byte)'\r')
            {
                throw Error($"this line of ${section} has too few numbers; {SaveAgain}");
            }

            position++;
        }
    }

    private InputException Cut()
    {
        string where = section.Length > 0 ? $" inside ${Spelling.Shorten(section)}" : "";
        return Error($"the file is cut short{where}; copy it again, or {SaveAgain}", bytes.Length);
    }

    private InputException Unexpected(string wanted) =>
        Error(
            $"${section} has '{Spelling.Shorten(Decode(bytes.AsSpan(Mark..position)))}' where it needs {wanted}. A count is wrong or the file is damaged; {SaveAgain}"
        );
}
