namespace Longstep;

/// <summary>One way to read a line as the header of a data file.</summary>
/// <param name="Line">Where it starts.</param>
/// <param name="Next">The line below it. A name in quotes may take several lines.</param>
/// <param name="Separator">What stands between its names.</param>
/// <param name="Columns">For each wanted name, its column, <see cref="Absent"/> or <see cref="Repeated"/>.</param>
/// <param name="Width">The number of its names.</param>
internal sealed record CsvHeader(CsvLine Line, CsvLine Next, char Separator, int[] Columns, int Width)
{
    public const int Absent = -1;
    public const int Repeated = -2;

    // Split at its blanks, a title such as "u vs x" looks like three names. These words give it away.
    private static readonly string[] LinkingWords =
    [
        "vs",
        "vs.",
        "versus",
        "against",
        "over",
        "along",
        "and",
        "of",
        "as",
        "at",
        "by",
        "for",
        "from",
        "with",
        "is",
    ];

    /// <summary>The readings of a line that have the first name and one of the others, the likeliest first.</summary>
    public static List<CsvHeader> Readings(CsvLine line, string[] names)
    {
        var readings = new List<CsvHeader>();
        foreach (char separator in CsvRow.Separators)
        {
            // A # may start a comment (x,u # measured) or be part of a name (Point #,x,u).
            foreach (int width in (int[])[0, int.MaxValue])
            {
                if (Read(line, separator, width, names) is { } header)
                {
                    readings.Add(header);
                }
            }
        }

        int most = readings.Select(header => header.NamesFound).DefaultIfEmpty().Max();
        return readings.FindAll(header => header.NamesFound == most);
    }

    private int NamesFound => Columns.Count(column => column != Absent);

    private static CsvHeader? Read(CsvLine line, char separator, int width, string[] names)
    {
        // NumPy and gnuplot put the header in a comment.
        CsvRow row = new CsvRow(separator, width).Read(line.IsComment ? line.Uncommented : line);
        string[] cells = row.ToArray();
        if (separator == CsvRow.Blanks)
        {
            cells = Array.FindAll(cells, cell => cell is not ['[' or '(', ..]);
            if (cells.Except(names).Intersect(LinkingWords, StringComparer.OrdinalIgnoreCase).Any())
            {
                return null;
            }
        }
        else if (!line.Text.AsSpan(line.Start, row.Next.Start - line.Start - 1).Contains(separator))
        {
            return null;
        }

        cells = Array.ConvertAll(cells, WithoutUnit);
        int[] columns = [.. names.Select((_, wanted) => ColumnOf(cells, names, wanted))];
        var header = new CsvHeader(line, row.Next, separator, columns, cells.Length);
        return columns[0] != Absent && header.NamesFound >= Math.Min(2, names.Length) ? header : null;
    }

    private static string WithoutUnit(string cell) =>
        cell.Split('[', '(', '\n')[0].Trim().Trim('\'', '\ufeff', '\u200b');

    private static int ColumnOf(string[] cells, string[] names, int wanted)
    {
        Predicate<string> matches = MatchFor(cells, names, wanted);
        int column = Array.FindIndex(cells, matches);
        return column == Array.FindLastIndex(cells, matches) ? column : Repeated;
    }

    // The exact spelling wins over another letter case.
    private static Predicate<string> MatchFor(string[] cells, string[] names, int wanted)
    {
        if (cells.Contains(names[wanted]))
        {
            return cell => cell == names[wanted];
        }

        if (names[wanted] == "t" && Spelling.IndexOf(cells, "time") >= 0)
        {
            return cell => cell.Equals("time", StringComparison.OrdinalIgnoreCase);
        }

        return cell => Spelling.IndexOf(names, cell) == wanted;
    }
}
