using System.Globalization;

namespace Longstep;

/// <summary>
/// Reads an ESRI ASCII grid: lines of a keyword and a number, then a value for each cell, row by row from the top.
/// </summary>
internal sealed class EsriGrid
{
    private const double DefaultNoData = -9999;

    // The header and the cells may round a single-precision NODATA value differently.
    private const double NoDataTolerance = 1e-6;

    private static readonly string[] Keywords =
    [
        "ncols",
        "nrows",
        "xllcorner",
        "yllcorner",
        "xllcenter",
        "yllcenter",
        "cellsize",
        "dx",
        "dy",
        "nodata_value",
    ];

    private readonly string path;
    private readonly Dictionary<string, (double Value, int Line)> header = [];
    private readonly CsvLine body;
    private readonly int columns,
        rows;

    public EsriGrid(string path, string text)
    {
        this.path = path;
        body = ReadHeader(CsvLine.First(text));
        (columns, rows) = (Count("ncols"), Count("nrows"));
        double[] values = ReadValues();
        double[] sizes = [CellSize("dx"), CellSize("dy")];
        Raster = new Raster([Centres("x", columns, sizes[0]), Centres("y", rows, sizes[1])], [values])
        {
            CellSizes = sizes,
        };
    }

    public Raster Raster { get; }

    /// <summary>Whether the text starts as such a grid does.</summary>
    public static bool Starts(string text)
    {
        CsvLine line = CsvLine.First(text);
        for (; line.Exists && line.Number <= Keywords.Length; line = line.Next)
        {
            if (Words(line) is [var word, _] && Keyword(line, word) is "ncols" or "nrows")
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The line that holds the value at a point of the raster.</summary>
    public int LineOf(int index)
    {
        int before = Flipped(index);
        return Lines().First(line => (before -= Words(line).Count) < 0).Number;
    }

    private static string Keyword(CsvLine line, Range word) =>
        line.Span[word].ToString().ToLowerInvariant().Replace("centre", "center", StringComparison.Ordinal) switch
        {
            "nodata" => "nodata_value",
            var other => other,
        };

    // A spreadsheet leaves tabs or semicolons between the cells.
    private static List<Range> Words(CsvLine line)
    {
        List<Range> words = [];
        ReadOnlySpan<char> span = line.IsComment ? [] : line.Span;
        foreach (Range word in span.SplitAny(" \t;\u00a0"))
        {
            if (!span[word].IsEmpty)
            {
                words.Add(word);
            }
        }

        return words;
    }

    // The format has no thousands separators, so a comma can only mark decimals.
    private static double? Number(ReadOnlySpan<char> word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        || double.TryParse(
            word.ToString().Replace(',', '.').Replace('−', '-').Replace('D', 'e').Replace('d', 'e'),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out value
        )
            ? value
        : CsvNumbers.IsGap(word) ? double.NaN
        : null;

    private IEnumerable<CsvLine> Lines()
    {
        for (CsvLine line = body; line.Exists; line = line.Next)
        {
            yield return line;
        }
    }

    // The file starts at the top, and the raster at the bottom.
    private int Flipped(int index) => (rows - 1 - index / columns) * columns + index % columns;

    private CsvLine ReadHeader(CsvLine line)
    {
        for (; line.Exists; line = line.Next)
        {
            if (Words(line) is not [var word, ..] words)
            {
                continue;
            }

            if (!char.IsLetter(line.Span[word][0]) || Number(line.Span[word]) is not null)
            {
                break;
            }

            string keyword = Keyword(line, word);
            if (!Keywords.Contains(keyword))
            {
                throw Error(
                    line.Number,
                    $"{Spelling.Shorten(keyword)} is no keyword of an ESRI grid. {Spelling.Hint(keyword, Keywords)}"
                );
            }

            double? value = words.Count == 2 ? Number(line.Span[words[1]]) : null;
            if (value is null || !(double.IsFinite(value.Value) || keyword == "nodata_value"))
            {
                throw Error(line.Number, $"{keyword} needs one finite number after it, with blanks between the two.");
            }

            if (!header.TryAdd(keyword, (value.Value, line.Number)))
            {
                throw Error(
                    line.Number,
                    $"{keyword} is given twice, here and on line {header[keyword].Line}; keep one."
                );
            }
        }

        return line;
    }

    /// <summary>Whichever of two keywords the header has.</summary>
    private (string Keyword, double Value, int Line) Either(string first, string second)
    {
        string[] given = [.. new[] { first, second }.Distinct().Where(header.ContainsKey)];
        return given switch
        {
            [var only] => (only, header[only].Value, header[only].Line),
            [] => throw Error(body.Number, $"the header above lacks {first}; add a line for it."),
            _ => throw Error(header[second].Line, $"the header has both {first} and {second}; keep one."),
        };
    }

    private int Count(string keyword) =>
        Either(keyword, keyword) is var (_, value, line)
        && value >= 1
        && value <= int.MaxValue
        && double.IsInteger(value)
            ? (int)value
            : throw Error(line, $"{keyword} is {value}; it must be a whole number, 1 or more.");

    private double CellSize(string along) =>
        Either("cellsize", along) is var (keyword, value, line) && value > 0
            ? value
            : throw Error(line, $"{keyword} is {value}; it must be above 0.");

    private double[] Centres(string axis, int count, double size)
    {
        (string keyword, double origin, int line) = Either(axis + "llcorner", axis + "llcenter");
        double first = keyword.EndsWith("corner", StringComparison.Ordinal) ? 0.5 : 0;
        double[] centres = [.. Enumerable.Range(0, count).Select(i => origin + (i + first) * size)];
        return double.IsFinite(centres[^1] - centres[0]) && centres.Distinct().Count() == count
            ? centres
            : throw Error(line, $"cells of size {size} cannot be told apart beside {keyword} {origin}; check both.");
    }

    private double[] ReadValues()
    {
        // The header is not trusted with memory until the values are there.
        double noData = header.TryGetValue("nodata_value", out (double Value, int) given) ? given.Value : DefaultNoData;
        long expected = (long)columns * rows;
        List<double> values = [];
        int last = body.Number;
        foreach (CsvLine line in Lines())
        {
            List<Range> words = Words(line);
            ReadOnlySpan<char> span = line.Span;
            foreach (Range word in words)
            {
                double value = Number(span[word])
                    ?? throw Error(
                        line.Number,
                        $"\"{Spelling.Shorten(span[word].ToString())}\" is not a number; put blanks between the values, and NODATA_value where one is missing."
                    );
                bool isGap =
                    !double.IsFinite(value)
                    || (double.IsFinite(noData) && Math.Abs(value - noData) <= NoDataTolerance * Math.Abs(noData));
                values.Add(isGap ? double.NaN : value);
            }

            last = words.Count > 0 ? line.Number : last;
            if (values.Count > expected)
            {
                throw Error(
                    last,
                    $"the values go on past the {columns} by {rows} cells of the header; mend ncols and nrows."
                );
            }
        }

        return values.Count < expected
            ? throw Error(
                last,
                $"the file ends after {values.Count} values, and its header promises {columns} by {rows}; get the whole file, or mend ncols and nrows."
            )
            : [.. Enumerable.Range(0, values.Count).Select(index => values[Flipped(index)])];
    }

    private InputException Error(int line, FormattableString cause) =>
        new(FormattableString.Invariant(cause), null, path, line);
}
