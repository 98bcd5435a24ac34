namespace Longstep;

/// <summary>Finds the header among the titles and comments above a data file's numbers.</summary>
/// <param name="path">What messages call the file.</param>
/// <param name="names">The columns that are wanted. The first is required.</param>
/// <param name="spares">How many of the last are only other words for those before.</param>
internal sealed class CsvPreamble(string path, string[] names, int spares = 0)
{
    // Bounds the work for each line of a long preamble.
    private const int MostCandidates = 20;

    // The readings of each line that could be the header, the latest line first.
    private readonly List<List<CsvHeader>> candidates = [];

    /// <summary>Whether any line so far has had the names.</summary>
    public bool HasSeenNames => candidates.Count > 0;

    private string Example => string.Join(',', names[..^spares]);

    /// <summary>Reads down to the first row of numbers that fits a header above it.</summary>
    public CsvLayout FindLayout(string text)
    {
        CsvLine line = CsvLine.First(text);
        while (line.Exists)
        {
            CheckLimits(line);
            if (!line.IsComment && Choose(line) is { } layout)
            {
                RequireDistinctNames(layout.Header);
                return layout;
            }

            line = Consider(line);
        }

        if (candidates is [[CsvHeader last, ..], ..])
        {
            throw Error(last.Line.Number, "no row of numbers follows the header; add rows below it.");
        }

        throw Error(1, $"no header names the columns; put a line such as {Example} above the numbers.");
    }

    // Notes the line if it could be the header, and gives the line to go on from.
    private CsvLine Consider(CsvLine line)
    {
        List<CsvHeader> readings = CsvHeader.Readings(line, names);
        if (readings.Count == 0)
        {
            return line.Next;
        }

        candidates.Insert(0, readings);
        if (candidates.Count > MostCandidates)
        {
            int oldestComment = candidates.FindLastIndex(known => known[0].Line.IsComment);
            candidates.RemoveAt(oldestComment > 0 ? oldestComment : MostCandidates);
        }

        return line.IsComment ? line.Next : readings[0].Next;
    }

    // A title may mention the names too, so the last plain line wins. A comment serves only where there is none.
    private CsvLayout? Choose(CsvLine row)
    {
        List<CsvLayout> fitting = [.. candidates.Select(readings => CsvLayout.Fit(readings, row)).OfType<CsvLayout>()];
        if (fitting.Find(layout => !layout.Header.Line.IsComment) is { } plain)
        {
            return plain;
        }

        // Comments stand on either side of a header, so their order says nothing.
        List<CsvLayout> exact = fitting.FindAll(layout => layout.IsExact);
        if (exact.Find(layout => !layout.Header.Columns.SequenceEqual(exact[0].Header.Columns)) is { } rival)
        {
            string cause =
                $"this comment and the one on line {rival.Header.Line.Number} both read as the header, "
                + "with different columns; remove the comment mark from the right one.";
            throw Error(exact[0].Header.Line.Number, cause);
        }

        return exact.FirstOrDefault() ?? fitting.FirstOrDefault();
    }

    private void CheckLimits(CsvLine line)
    {
        line.CheckLength(path);
        if (line.Number > Limits.PreambleLines || line.Start > Limits.PreambleLength)
        {
            string cause =
                $"no header with numbers below it comes within the limit of {Limits.PreambleLines} lines "
                + $"and {Limits.PreambleLength} characters; put a line such as {Example} at the top.";
            throw Error(1, cause);
        }
    }

    private void RequireDistinctNames(CsvHeader header)
    {
        int repeated = Array.IndexOf(header.Columns, CsvHeader.Repeated);
        if (repeated >= 0)
        {
            throw Error(header.Line.Number, $"two columns are called {names[repeated]}; rename one.");
        }
    }

    private InputException Error(int line, string cause) => new(cause, null, path, line);
}
