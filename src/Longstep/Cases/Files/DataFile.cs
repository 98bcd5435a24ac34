namespace Longstep;

/// <summary>The columns of a CSV file that a case wants, in ascending order of its coordinate, x or t.</summary>
internal sealed class DataFile
{
    /// <summary>Relative to the interval: the rounding of six digits.</summary>
    public const double CoverTolerance = 1e-5;

    // A profile has come to rest if this part of its rows stays within this part of its range.
    private const double TailLength = 0.05,
        TailTolerance = 1e-6;

    private readonly string path;
    private readonly string[] names;

    // The coordinate, then each variable, or null where the file lacks it.
    private readonly double[]?[] columns;

    /// <param name="path">What messages call the file.</param>
    /// <param name="names">The coordinate, then the variables.</param>
    /// <param name="table">Their columns.</param>
    public DataFile(string path, string[] names, CsvTable table)
    {
        (this.path, this.names, columns) = (path, names, table.Columns);
        PutInOrder(table.Lines);
    }

    public double[] Coordinate => columns[0]!;

    public string Fingerprint => CsvTable.Fingerprint(columns);

    public static DataFile Read(InputFile file, string[] names) => new(file.Path, names, CsvTable.Read(file, names));

    public static InputException IsEsriGrid(string path, string coordinate) =>
        new($"this is an ESRI grid, which covers a plane; give a CSV file with a column {coordinate}.", null, path, 1);

    /// <summary>Whether rows stop about half their spacing before an end, as the centres of cells do.</summary>
    public static bool IsHalfOf(double shortfall, double spacing) => Math.Abs(shortfall / spacing - 0.5) < 0.1;

    public double[]? Values(int variable) => columns[variable + 1];

    public Func<double, double>? Curve(int variable) =>
        Values(variable) is { } values ? new MonotoneCurve(Coordinate, values).At : null;

    /// <summary>Whether the rows reach both ends.</summary>
    public bool Covers(double from, double to) =>
        Math.Max(Coordinate[0] - from, to - Coordinate[^1]) <= CoverTolerance * (to - from);

    /// <summary>
    /// Whether the rows are the centres of cells that fill the interval, as a finite-volume code writes them.
    /// </summary>
    public bool FillsWithCells(double from, double to) =>
        Coordinate is [var first, var second, .., var before, var last]
        && IsHalfOf(first - from, second - first)
        && IsHalfOf(to - last, last - before);

    /// <summary>
    /// Whether rows at the ends or the centres of cells reach these radii. A profile that has come to rest goes on
    /// unchanged, so it need not reach the corners of a box.
    /// </summary>
    public bool CoversRadii(double from, double to)
    {
        double[] r = Coordinate;
        int tail = Math.Max(2, (int)(TailLength * r.Length));
        bool IsAtRest(double[]? values) =>
            values is null
            || values[^tail..].Max() - values[^tail..].Min() <= TailTolerance * (values.Max() - values.Min());
        return r[0] - (r[1] - r[0]) / 2 - from <= CoverTolerance * to
            && (to - r[^1] - (r[^1] - r[^2]) / 2 <= CoverTolerance * to || columns.Skip(1).All(IsAtRest));
    }

    private void PutInOrder(List<int> lines)
    {
        double[] x = Coordinate;
        int direction = x[^1] < x[0] ? -1 : 1,
            turn = Enumerable.Range(1, x.Length - 1).FirstOrDefault(i => direction * (x[i] - x[i - 1]) < 0);
        int[] order = [.. Enumerable.Range(0, x.Length)];
        if (turn > 0)
        {
            Array.Sort([.. x], order);
        }
        else if (direction < 0)
        {
            Array.Reverse(order);
        }

        for (int c = 0; c < columns.Length; c++)
        {
            columns[c] = columns[c] is { } column ? Array.ConvertAll(order, row => column[row]) : null;
        }

        for (int i = 1, distinct = 1; i < x.Length; i++)
        {
            distinct = Coordinate[i] != Coordinate[i - 1] ? 1 : distinct + (RepeatsRow(i) ? 0 : 1);
            if (turn > 0 && distinct > 1)
            {
                throw Error(
                    lines[turn],
                    $"{names[0]} turns back here, and {names[0]} = {Coordinate[i]} is repeated, so the order is ambiguous; sort the rows, and keep one data set."
                );
            }

            if (distinct > 2)
            {
                throw Error(
                    lines[order[i]],
                    $"{names[0]} = {Coordinate[i]} has three different rows; two mark a jump, so remove the others."
                );
            }
        }
    }

    private bool RepeatsRow(int row) => columns.All(column => column is null || column[row] == column[row - 1]);

    private InputException Error(int line, FormattableString cause) =>
        new(FormattableString.Invariant(cause), null, path, line);
}
