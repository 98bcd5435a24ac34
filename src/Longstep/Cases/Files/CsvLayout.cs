using System.Text;
using nietras.SeparatedValues;

namespace Longstep;

/// <summary>Where a data file's header is, what separates its cells, and which column holds each wanted name (-1 for none).</summary>
internal sealed record CsvLayout(char Separator, int[] Columns, int Width, bool IsCommented, int HeaderLine)
{
    private const char Blanks = ' ';

    /// <summary>The line of the first row of numbers.</summary>
    public int FirstLine { get; private init; }

    /// <summary>Finds the header: the last line above the numbers that has the first name and one of the others.</summary>
    public static CsvLayout Find(string text, string path, string[] names)
    {
        var candidates = new List<CsvLayout>();
        int number = 0;
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            ReadOnlySpan<char> line = text.AsSpan()[range];
            CheckLength(line, path, ++number);
            if (number > Limits.PreambleLines || range.Start.Value > Limits.PreambleLength)
            {
                throw new InputException($"no header with numbers below it comes within the limit of {Limits.PreambleLines} lines and {Limits.PreambleLength} characters; put a line such as {string.Join(',', names)} at the top.", null, path, 1);
            }

            if (!IsComment(line) && Fitting(candidates, line) is { } layout)
            {
                return layout.Columns.Contains(-2)
                    ? throw new InputException($"two columns are called {names[Array.IndexOf(layout.Columns, -2)]}; rename one.", null, path, layout.HeaderLine)
                    : layout with { FirstLine = number };
            }

            // A title may mention the names too, so later lines come first. NumPy and gnuplot put the header in a comment.
            candidates.InsertRange(IsComment(line) ? candidates.Count(known => !known.IsCommented) : 0, AsHeader(line, number, names));
            candidates.RemoveRange(Math.Min(candidates.Count, 10), Math.Max(candidates.Count - 10, 0));
        }

        throw candidates.Count > 0
            ? new InputException("no row of numbers follows the header; add rows, separated as the header is.", null, path, candidates[0].HeaderLine)
            : new InputException($"no header names the columns; put a line such as {string.Join(',', names)} above the numbers.", null, path, 1);
    }

    public static int CountCells(SepReader.Row row)
    {
        int count = row.ColCount;
        while (count > 0 && row[count - 1].Span.IsWhiteSpace())
        {
            count--;
        }

        return count;
    }

    /// <summary>Whether a row with fewer cells than the header leaves open which one is missing.</summary>
    public bool IsAligned => Separator == Blanks;

    /// <summary>A reader of the rows from <see cref="FirstLine"/> on. Comments become empty rows, so that lines keep their numbers.</summary>
    public SepReader Rows(string text, string path)
    {
        var rows = new StringBuilder(text.Length);
        int number = 0;
        foreach (Range range in text.AsSpan().Split('\n'))
        {
            ReadOnlySpan<char> line = text.AsSpan()[range];
            CheckLength(line, path, ++number);
            if (number > HeaderLine && !IsComment(line) && (number >= FirstLine || HasNumber(line)))
            {
                AppendRow(rows, line.Count('"') % 2 == 0 ? line : throw new InputException("a quote is not closed on this line; close or remove it.", null, path, number), Separator);
            }

            rows.Append('\n');
        }

        return Open(rows, Separator);
    }

    private static void CheckLength(ReadOnlySpan<char> line, string path, int number)
    {
        if (line.Length > Limits.DataLineLength)
        {
            throw new InputException($"the line is longer than the limit of {Limits.DataLineLength} characters; keep one row on a line, and drop some columns.", null, path, number);
        }
    }

    // A spreadsheet's #N/A or #DIV/0! is a broken row, which must not vanish as a comment.
    private static bool IsComment(ReadOnlySpan<char> line) => line.TrimStart().TrimStart('"') switch
    {
        ['#', .. var rest] => rest[..(rest.IndexOfAny(",;\t\" ") is >= 0 and var end ? end : rest.Length)] is not ("N/A" or "NV" or [>= 'A' and <= 'Z', .., '!' or '?']),
        ['%' or '!', ..] or ['/', '/', ..] or ['`', '`', '`', ..] => true,
        _ => line.IsWhiteSpace(),
    };

    private static CsvLayout? Fitting(List<CsvLayout> candidates, ReadOnlySpan<char> line)
    {
        CsvLayout? loose = null;
        foreach (CsvLayout layout in candidates)
        {
            string[] cells = Cells(line, layout.Separator);
            int column = layout.Columns[0];
            if (column < 0 ? cells.Any(cell => CsvNumbers.IsNumber(cell)) : column < cells.Length && CsvNumbers.IsNumber(cells[column]))
            {
                if (cells.Length == layout.Width && layout.HeaderLine == (loose ?? layout).HeaderLine)
                {
                    return layout;
                }

                loose ??= layout;
            }
        }

        return loose;
    }

    private static List<CsvLayout> AsHeader(ReadOnlySpan<char> line, int number, string[] names)
    {
        var layouts = new List<CsvLayout>();
        foreach (char separator in ";,\t| ")
        {
            if (separator != Blanks && !line.Contains(separator))
            {
                continue;
            }

            string[] cells = Cells(IsComment(line) ? line.TrimStart().TrimStart("#%!/") : line, separator);
            cells = [.. cells.Where(cell => separator != Blanks || cell is not ['[' or '(', ..]).Select(WithoutUnit)];
            int[] columns = [.. names.Select((_, i) => ColumnOf(cells, names, i))];
            if (columns[0] != -1 && (names.Length == 1 || columns.Skip(1).Any(column => column != -1)))
            {
                layouts.Add(new CsvLayout(separator, columns, cells.Length, IsComment(line), number));
            }
        }

        return layouts;
    }

    private static string WithoutUnit(string cell) => cell.Split('[', '(')[0].Trim().Trim('\'', '\ufeff', '\u200b');

    // The exact spelling wins over another letter case. -2 marks a name that two columns have.
    private static int ColumnOf(string[] cells, string[] names, int wanted)
    {
        Predicate<string> matches = cells.Contains(names[wanted]) ? cell => cell == names[wanted]
            : names[wanted] == "t" && Spelling.IndexOf(cells, "time") >= 0 ? cell => cell.Equals("time", StringComparison.OrdinalIgnoreCase)
            : cell => Spelling.IndexOf(names, cell) == wanted;
        int column = Array.FindIndex(cells, matches);
        return column == Array.FindLastIndex(cells, matches) ? column : -2;
    }

    private static string[] Cells(ReadOnlySpan<char> line, char separator)
    {
        var row = new StringBuilder();
        AppendRow(row, line, separator);
        using SepReader reader = Open(row, separator);
        return reader.MoveNext() ? reader.Current[..CountCells(reader.Current)].ToStringsArray() : [];
    }

    // Drops a comment at the end, and turns each run of blanks into one tab if blanks separate.
    private static void AppendRow(StringBuilder rows, ReadOnlySpan<char> line, char separator)
    {
        int comment = line.IndexOf(" #");
        line = comment > 0 && !line.Contains('"') && line[comment - 1] != separator ? line[..comment] : line;
        if (separator != Blanks)
        {
            rows.Append(line);
            return;
        }

        bool isQuoted = false, isGap = false;
        foreach (char letter in line.Trim())
        {
            isQuoted ^= letter == '"';
            bool isBlank = !isQuoted && letter is ' ' or '\t';
            if (!isBlank && letter == '#' && isGap)
            {
                break;
            }

            if (!(isBlank && isGap))
            {
                rows.Append(isBlank ? '\t' : letter);
            }

            isGap = isBlank;
        }
    }

    private static SepReader Open(StringBuilder rows, char separator) => Sep.New(separator == Blanks ? '\t' : separator)
        .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
        .FromText(rows.ToString());

    // Between the header and the numbers there may be units or a rule, but a row with a number in it is a broken row of data.
    private bool HasNumber(ReadOnlySpan<char> line) => Cells(line, Separator).Any(cell => CsvNumbers.IsNumber(cell));
}
