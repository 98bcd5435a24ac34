using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Longstep;

/// <summary>The columns of a CSV file that a case wants, in ascending order of its coordinate, x or t.</summary>
internal sealed class DataFile
{
    private readonly string path;
    private readonly string[] names;

    // The coordinate, then each variable, or null where the file lacks it.
    private readonly double[]?[] columns;

    private DataFile(string path, string[] names)
    {
        this.path = path;
        this.names = names;
        (columns, List<int> lines) = ReadRows(TextFile.Read(path, Limits.DataBytes));
        PutInOrder(lines);
    }

    public double[] Coordinate => columns[0]!;

    /// <summary>A hash of the numbers, blind to how the file spells them.</summary>
    public string Fingerprint
    {
        get
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            foreach (double[]? column in columns)
            {
                hash.AppendData([column is null ? (byte)0 : (byte)1]);
                hash.AppendData(MemoryMarshal.AsBytes(column.AsSpan()));
            }

            return "data " + Convert.ToHexStringLower(hash.GetHashAndReset())[..16];
        }
    }

    public static DataFile Read(string path, string coordinate, IReadOnlyList<string> variables)
    {
        try
        {
            return new DataFile(path, [coordinate, .. variables]);
        }
        catch (OutOfMemoryException)
        {
            const string Cause =
                "there is not enough memory to read this file; "
                + "drop some rows or columns, or give the run more memory.";
            throw new InputException(Cause, null, path);
        }
    }

    public double[]? Values(int variable) => columns[variable + 1];

    public Func<double, double>? Curve(int variable) =>
        Values(variable) is { } values ? new MonotoneCurve(Coordinate, values).At : null;

    /// <summary>Whether the rows reach both ends, up to the rounding of six digits.</summary>
    public bool Covers(double from, double to) =>
        Math.Max(Coordinate[0] - from, to - Coordinate[^1]) <= 1e-5 * (to - from);

    /// <summary>
    /// Whether the rows are the centres of cells that fill the interval, as a finite-volume code writes them.
    /// </summary>
    public bool FillsWithCells(double from, double to) =>
        Coordinate is [var first, var second, .., var before, var last]
        && Math.Abs((first - from) / (second - first) - 0.5) < 0.1
        && Math.Abs((to - last) / (last - before) - 0.5) < 0.1;

    /// <summary>Whether the rows are the nodes of a mesh, element by element.</summary>
    public bool IsOn(Mesh mesh)
    {
        int size = mesh.Degree + 1;
        double[] nodes = Coordinate.Length == mesh.NodeCount ? Quadrature.Lobatto(size).Points : [];
        return nodes.Length > 0
            && Enumerable
                .Range(0, mesh.NodeCount)
                .All(i =>
                    Math.Abs(Coordinate[i] - mesh.Position(i / size, nodes[i % size])) <= 1e-6 * mesh.Width(i / size)
                );
    }

    private (double[]?[] Columns, List<int> Lines) ReadRows(string text)
    {
        CsvLayout layout = new CsvPreamble(path, names).FindLayout(text);
        int[] places = layout.Header.Columns;
        var numbers = new CsvNumbers(path, layout.Separator);
        List<double>?[] values = [.. places.Select(place => place == CsvHeader.Absent ? null : new List<double>())];
        var lines = new List<int>();
        foreach ((CsvRow row, int line) in layout.Rows(path))
        {
            lines.Add(line);
            for (int c = 0; c < values.Length; c++)
            {
                if (values[c] is { } column)
                {
                    numbers.Append(column, row[places[c]], names[c], line);
                }
            }
        }

        numbers.Settle();
        return lines.Count < 2
            ? throw Error(layout.FirstLine, $"the file needs at least 2 rows of numbers; add more.")
            : (Array.ConvertAll(values, column => column?.ToArray()), lines);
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
