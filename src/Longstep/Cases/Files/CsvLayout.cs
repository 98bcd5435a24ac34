namespace Longstep;

/// <summary>A header, and how the rows below it are written.</summary>
/// <param name="Header">The header.</param>
/// <param name="Separator">What stands between the cells of a row, which need not be the header's separator.</param>
/// <param name="FirstLine">The line of the first row of numbers.</param>
/// <param name="IsExact">Whether that row has a cell for each name of the header, and no more.</param>
internal sealed record CsvLayout(CsvHeader Header, char Separator, int FirstLine, bool IsExact)
{
    /// <summary>The best way to read a line as numbers under one of these headers; null if there is none.</summary>
    public static CsvLayout? Fit(List<CsvHeader> headers, CsvLine line)
    {
        CsvLayout[] alike = [.. headers.Select(header => Fit(header, header.Separator, line)).OfType<CsvLayout>()];
        if (Array.Find(alike, layout => layout.IsExact) is { } exact)
        {
            return exact;
        }

        // A header is often typed by hand above numbers that a program wrote. Only a perfect fit shows that.
        IEnumerable<CsvLayout?> unlike =
            from header in headers
            from separator in CsvRow.Separators
            select Fit(header, separator, line);
        return unlike.FirstOrDefault(layout => layout?.IsFullRow(line) ?? false) ?? alike.FirstOrDefault();
    }

    /// <summary>The layout of a file that starts with a row of so many numbers, or null if it does not.</summary>
    /// <param name="text">The file.</param>
    /// <param name="width">Its columns, which serve the first names in order.</param>
    /// <param name="names">The number of names that are wanted.</param>
    public static CsvLayout? WithoutHeader(string text, int width, int names)
    {
        CsvLine line = CsvLine.First(text);
        while (line.Exists && line.IsComment)
        {
            line = line.Next;
        }

        int[] columns = [.. Enumerable.Range(0, names).Select(name => name < width ? name : CsvHeader.Absent)];
        return CsvRow
            .Separators.Select(separator =>
                line.Exists ? Fit(new CsvHeader(line, line, separator, columns, width), separator, line) : null
            )
            .FirstOrDefault(layout => layout?.IsFullRow(line) ?? false);
    }

    /// <summary>The rows of data and their line numbers. Each row is valid until the next is asked for.</summary>
    public IEnumerable<(CsvRow Row, int Line)> Rows(string path)
    {
        var row = new CsvRow(Separator, Header.Width);
        CsvLine line = Header.Next;
        while (line.Exists)
        {
            line.CheckLength(path);
            if (line.IsComment)
            {
                line = line.Next;
                continue;
            }

            // Above the numbers there may be units or a rule, but a row with a number in it is a broken row of data.
            row.Read(line);
            bool isData = line.Number >= FirstLine || HasNumber(row) || IsFailedNumber(row[Header.Columns[0]]);
            if (isData && row.Count > 0)
            {
                CheckQuotes(row, line, path);
                CheckWidth(row, line, path);
                yield return (row, line.Number);
            }

            line = isData ? row.Next : line.Next;
        }
    }

    private static CsvLayout? Fit(CsvHeader header, char separator, CsvLine line)
    {
        CsvRow row = new CsvRow(separator, header.Width).Read(line);
        int coordinate = header.Columns[0];
        bool fits = coordinate == CsvHeader.Repeated ? HasNumber(row) : CsvNumbers.IsNumber(row[coordinate]);
        if (!fits)
        {
            return null;
        }

        // "0, 1" splits at its blank too, but the comma is what separates.
        bool isSplitAmiss = separator == CsvRow.Blanks && row.ToArray().Any(cell => cell.EndsWith(','));
        return new CsvLayout(header, separator, line.Number, IsExact: row.Count == header.Width && !isSplitAmiss);
    }

    private static bool HasNumber(CsvRow row) => row.ToArray().Any(cell => CsvNumbers.IsNumber(cell));

    // What programs write for a number that they lack, or digits of another script.
    private static bool IsFailedNumber(ReadOnlySpan<char> cell) =>
        cell.TrimStart("+-").ToString().ToUpperInvariant() switch
        {
            "N/A" or "NA" or "INF" or "NULL" or "NONE" or ['#', _, ..] => true,
            [var first, ..] => char.IsDigit(first) && !char.IsAsciiDigit(first),
            _ => false,
        };

    private bool IsFullRow(CsvLine line)
    {
        CsvRow row = new CsvRow(Separator, Header.Width).Read(line);
        return IsExact && Header.Columns.All(column => column < 0 || CsvNumbers.IsNumber(row[column]));
    }

    // Two stray quotes, such as ditto marks, would hide the rows between them in one cell.
    private void CheckQuotes(CsvRow row, CsvLine line, string path)
    {
        bool isOpen = row.HasOpenQuote;
        for (CsvLine inner = line.Next; !isOpen && inner.Number < row.Next.Number; inner = inner.Next)
        {
            isOpen = Fit(Header, Separator, inner) is { IsExact: true };
        }

        if (isOpen)
        {
            const string Cause = "a quote is not closed on this line; close or remove it.";
            throw new InputException(Cause, null, path, line.Number);
        }
    }

    // Where blanks separate, a short row leaves open which cell is missing.
    private void CheckWidth(CsvRow row, CsvLine line, string path)
    {
        if (row.Count > Header.Width || (row.Count < Header.Width && Separator == CsvRow.Blanks))
        {
            string cause =
                $"the row has {row.Count} cells, " + $"but the header on line {Header.Line.Number} has {Header.Width}.";
            string fix =
                Separator == ','
                    ? "With decimal commas, separate the cells by semicolons."
                    : "Give each column one name and one value.";
            throw new InputException($"{cause} {fix}", null, path, line.Number);
        }
    }
}
