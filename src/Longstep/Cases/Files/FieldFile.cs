namespace Longstep;

/// <summary>
/// A file with values over the domain of a case, as formulas in the coordinates. Its columns decide what it is: a
/// profile along one axis or the radius, a grid, or the nodes of a run.
/// </summary>
internal sealed class FieldFile
{
    private const string Radius = "r";

    // What GIS programs write where they have no value. The first is single precision's limit.
    private const double LeastHugeMark = 3.4e38;
    private static readonly double[] GapMarks = [-9999, -32768, -99999];

    private readonly Entry entry;
    private readonly string path;
    private readonly Grid grid;
    private readonly Expr[] x;
    private readonly string[] names;

    private FieldFile(Entry entry, string path, Grid grid, Expr[] x, string[] names) =>
        (this.entry, this.path, this.grid, this.x, this.names) = (entry, path, grid, x, names);

    /// <summary>For each wanted name its values, or null where the file lacks it.</summary>
    public Expr?[] Values { get; private set; } = [];

    /// <summary>The unit vector along which a profile runs, or null if the file is no profile.</summary>
    public Expr[]? Direction { get; private set; }

    public bool IsRadial { get; private set; }

    public bool IsOnOwnMesh { get; private set; }

    /// <summary>The columns that it has, if its rows are the nodes of the case's line.</summary>
    public double[][]? NodesOfLine { get; private set; }

    public Func<string> Fingerprint { get; private set; } = () => "";

    /// <summary>The origin of the radius, with a coordinate for each axis that it spans.</summary>
    private double[] Center { get; init; } = [];

    /// <summary>Whether the names are other words for one quantity, of which the first that is there counts.</summary>
    private bool IsOneQuantity { get; init; }

    /// <summary>Reads the columns of some variables.</summary>
    public static FieldFile OfVariables(
        Entry entry,
        InputFile file,
        Grid grid,
        Expr[] x,
        string[] names,
        double[] center
    ) => file.Parse(new FieldFile(entry, file.Path, grid, x, names) { Center = center }.Read);

    /// <summary>
    /// Reads one quantity, from the first of these columns that the file has, or from a file without names.
    /// </summary>
    public static FieldFile OfQuantity(Entry entry, InputFile file, Grid grid, Expr[] x, string[] names) =>
        file.Parse(
            new FieldFile(entry, file.Path, grid, x, names) { Center = new double[x.Length], IsOneQuantity = true }.Read
        );

    private FieldFile Read(string text)
    {
        if (!EsriGrid.Starts(text))
        {
            ReadCsv(text);
            return this;
        }

        if (x.Length == 1)
        {
            throw DataFile.IsEsriGrid(path, "x");
        }

        entry.Require(
            IsOneQuantity,
            $"{entry.Text} is an ESRI grid, which holds one quantity; give it to one variable of [initial], as in {names[0]} = \"{entry.Text}\"."
        );
        var esri = new EsriGrid(path, text);
        Use(esri.Raster, [0, 1], esri.LineOf);
        return this;
    }

    private void ReadCsv(string text)
    {
        (CsvLayout layout, string[] coordinates) = FindLayout(text);
        int[] columns = layout.Header.Columns;
        int firstValue = Array.FindIndex(columns, coordinates.Length, column => column != CsvHeader.Absent);
        if (firstValue < 0)
        {
            string fix = IsOneQuantity
                ? $"rename its column, or name that beside the file: {{ file = \"...\", column = \"NAME\" }}"
                : "rename its columns";
            string cause = $"the header has none of {Spelling.List(names)}; {fix}.";
            throw new InputException(cause, null, path, layout.Header.Line.Number);
        }

        if (IsOneQuantity)
        {
            int[] kept = [.. columns[..coordinates.Length], columns[firstValue]];
            layout = layout with { Header = layout.Header with { Columns = kept } };
        }

        string[] wanted = IsOneQuantity ? [names[firstValue - coordinates.Length]] : names;
        int[] given = [.. Enumerable.Range(0, coordinates.Length).Where(i => columns[i] != CsvHeader.Absent)];
        int firstWithGaps = given.Length > 1 ? coordinates.Length : int.MaxValue;
        CsvTable table = CsvTable.Read(path, layout, [.. coordinates, .. wanted], firstWithGaps);
        CsvTable values = table with { Columns = table.Columns[coordinates.Length..] };
        int[] axes = Array.ConvertAll(given, i => Array.IndexOf(Law.AxisNames, coordinates[i]));
        if (axes is [var only])
        {
            CsvTable profile = table with { Columns = [table.Columns[0], .. values.Columns] };
            UseProfile(new DataFile(path, [coordinates[0], .. wanted], profile), only, wanted.Length);
        }
        else
        {
            UseRows(Array.ConvertAll(given, i => table.Columns[i]!), axes, values);
        }
    }

    /// <summary>
    /// The header with the first coordinate that it has, and the names of that one and of those after it.
    /// </summary>
    private (CsvLayout Layout, string[] Coordinates) FindLayout(string text)
    {
        string[] axes = Law.AxisNames[..x.Length];
        InputException? first = null;
        IEnumerable<string[]> tails = axes.Select((_, axis) => axes[axis..]);
        foreach (string[] coordinates in x.Length == 1 ? tails : tails.Append([Radius]))
        {
            // A header that is there, and is faulty, must not be read again without one of its coordinates.
            var preamble = new CsvPreamble(
                path,
                [.. coordinates, .. names],
                IsOneQuantity ? names.Length - 1 : Components.Spares(names)
            );
            try
            {
                return (preamble.FindLayout(text), coordinates);
            }
            catch (InputException error) when (!preamble.HasSeenNames)
            {
                first ??= error;
            }
        }

        bool mayLackHeader = IsOneQuantity && x.Length > 1;
        return mayLackHeader && CsvLayout.WithoutHeader(text, axes.Length + 1, axes.Length + names.Length) is { } plain
            ? (plain, axes)
            : throw first!;
    }

    private void UseProfile(DataFile file, int axis, int count)
    {
        IsRadial = axis < 0;
        Expr[] offset = Expr.Build(x.Length, i => i < Center.Length ? x[i] - Center[i] : 0);
        Expr place = IsRadial ? Expr.Sqrt(Blocks.Dot(offset, offset)) : x[axis];
        Direction = IsRadial
            ? Array.ConvertAll(offset, part => Expr.If(place > 0, part / place, 0))
            : Site.Unit(axis, x.Length);
        (double from, double to) = Extent(place);
        entry.Require(
            IsRadial ? file.CoversRadii(from, to) : file.Covers(from, to) || file.FillsWithCells(from, to),
            $"{entry.Text} has {(IsRadial ? Radius : Law.AxisNames[axis])} from {file.Coordinate[0]} to {file.Coordinate[^1]}, which does not cover the domain, {from:G6} to {to:G6}; add rows, or shrink the domain."
        );
        IEnumerable<int> all = Enumerable.Range(0, count);
        Values = [.. all.Select(c => file.Curve(c) is { } curve ? Lookup.Of(curve, place) : null)];
        bool isOnLine = grid.IsLine && ElementRows.IsOn(grid, file.Coordinate);
        NodesOfLine = isOnLine ? [.. all.Select(file.Values).OfType<double[]>()] : null;
        Fingerprint = () => file.Fingerprint;
    }

    private void UseRows(double[][] coordinates, int[] axes, CsvTable values)
    {
        if (axes[^1] == axes.Length - 1 && ElementRows.Recognize(coordinates, grid) is { } nodes)
        {
            Values = Array.ConvertAll(values.Columns, column =>
                column is null ? null : new Lookup((a, b, c) => nodes.At(column, a, b, c)).Of(x[..axes.Length])
            );
            double[]?[] all = [.. coordinates, .. values.Columns];
            Fingerprint = () => CsvTable.Fingerprint(all);
            IsOnOwnMesh = nodes.IsOnOwnMesh;
            RequireValues(point => nodes.IsOnOwnMesh || nodes.Covers(point));
            foreach (double[] column in values.Columns.OfType<double[]>())
            {
                if (Array.FindIndex(column, double.IsNaN) is >= 0 and var row)
                {
                    int line = values.Lines[row];
                    throw new InputException("a value is missing in this row; fill it in.", null, path, line);
                }
            }

            return;
        }

        foreach (double[] column in IsOneQuantity ? values.Columns.OfType<double[]>() : [])
        {
            for (int row = 0; row < column.Length; row++)
            {
                column[row] =
                    Math.Abs(column[row]) >= LeastHugeMark || GapMarks.Contains(column[row]) ? double.NaN : column[row];
            }
        }

        (Raster raster, int[] lines) = RasterRows.Sort(path, coordinates, NamesOf(axes), values);
        Use(raster, axes, index => lines[index]);
    }

    private static string[] NamesOf(int[] axes) => Array.ConvertAll(axes, axis => Law.AxisNames[axis]);

    /// <param name="raster">The values.</param>
    /// <param name="axes">The axes of the domain along which the raster's lie.</param>
    /// <param name="lineOf">The line of each of its points, or 0.</param>
    private void Use(Raster raster, int[] axes, Func<int, int> lineOf)
    {
        foreach ((int i, int axis) in axes.Index())
        {
            (double from, double to) = Extent(x[axis]);
            double margin = raster.CellSizes?[i] / 2 ?? 0;
            entry.Require(
                raster.Covers(i, from, to),
                $"{entry.Text} has {Law.AxisNames[axis]} from {raster.Places[i][0] - margin:G9} to {raster.Places[i][^1] + margin:G9}, which does not cover the domain, {from:G8} to {to:G8}; use a larger grid, or move or shrink the domain."
            );
        }

        RefuseGaps(raster, axes, lineOf);
        Expr[] place = Array.ConvertAll(axes, axis => x[axis]);
        Values = Array.ConvertAll(raster.Columns, column =>
            column is null ? null : new Lookup((a, b, c) => raster.At(column, [a, b, c])).Of(place)
        );
        Fingerprint = () => raster.Fingerprint;
        if (raster.Columns.Any(column => column?.Contains(double.NaN) ?? false))
        {
            var tape = new Tape([.. Values.OfType<Expr>()], x);
            RequireValues(point => !tape.Evaluate(point).Contains(double.NaN));
        }
    }

    // Also those that no node comes near, since a finer mesh would meet them.
    private void RefuseGaps(Raster raster, int[] axes, Func<int, int> lineOf)
    {
        double[] inside = Samples.Of(grid).First();
        foreach (double[] column in raster.Columns.OfType<double[]>())
        {
            for (int index = 0; index < column.Length; index++)
            {
                if (!double.IsNaN(column[index]))
                {
                    continue;
                }

                double[] point = raster.Point(index);
                foreach ((int i, int axis) in axes.Index())
                {
                    inside[axis] = point[i];
                }

                if (grid.Locate(inside) is not null)
                {
                    int line = lineOf(index);
                    string what = line > 0 ? "a value is missing (NODATA) at" : "the grid has no row for";
                    string cause =
                        $"{what} {RasterRows.Place(NamesOf(axes), point)}, which is in the domain; fill the gap, or keep the domain clear of it.";
                    throw new InputException(cause, null, path, line > 0 ? line : null);
                }
            }
        }
    }

    private void RequireValues(Func<double[], bool> hasValue)
    {
        if (Samples.Of(grid).FirstOrDefault(point => !hasValue(point)) is { } bare)
        {
            throw entry.Error(
                $"{entry.Text} has no value near {RasterRows.Place(Law.AxisNames, bare)}, which is in the domain; extend the data, or shrink the domain."
            );
        }
    }

    private (double From, double To) Extent(Expr place)
    {
        if (grid.Shape.Axes is { } box && Array.IndexOf(x, place) is >= 0 and var axis)
        {
            return (box[axis].Left, box[axis].Right);
        }

        var tape = new Tape([place], x);
        double[] values = [.. Samples.Of(grid).Select(point => tape.Value(point))];
        return (values.Min(), values.Max());
    }
}
