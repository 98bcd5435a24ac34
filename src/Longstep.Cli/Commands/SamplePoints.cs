using System.CommandLine;

namespace Longstep.Cli;

/// <summary>The options of <c>sample</c> that say where, and the points that they lead to.</summary>
internal sealed class SamplePoints(Command command)
{
    private const int MostPoints = 10_000_000;
    private const int DefaultPoints = 201,
        DefaultPointsInSpace = 51;

    private readonly Option<int> count = command.Integer(
        "--points",
        $"The number of evenly spaced points along each axis, or along --line (default: {DefaultPoints}, or {DefaultPointsInSpace} for a 3D box)",
        2,
        MostPoints
    );
    private readonly Option<string?> range = command.Text(
        "--range",
        "A,B",
        "The first and the last of those points, for each axis in turn (default: the domain)"
    );

    private readonly Option<string?> line = command.Text(
        "--line",
        "X0,Y0,X1,Y1",
        "Evenly spaced points from one point to another instead; six numbers in 3D"
    );

    private readonly Option<string[]> at = command.With(
        new Option<string[]>("--at")
        {
            Description = "These points instead, each with a number for each axis; may be repeated",
            HelpName = "X,...",
        }
    );

    private readonly Option<string?> file = command.Text(
        "--grid",
        "FILE",
        "The points in the columns x, y and z of a CSV file instead"
    );

    public void RequireOneKind(ParseResult parsed)
    {
        bool hasLine = parsed.GetValue(line) is not null;
        bool[] kinds =
        [
            parsed.GetValue(range) is not null || (parsed.GetValue(count) > 0 && !hasLine),
            hasLine,
            parsed.GetValue(at) is { Length: > 0 },
            parsed.GetValue(file) is not null,
        ];
        if (kinds.Count(isGiven => isGiven) > 1)
        {
            throw new InputException(
                "more than one grid is given; keep --points with --range or --line, or --at, or --grid."
            );
        }
    }

    /// <summary>
    /// The points by axis, and where each lies. In a plane or a space, a line or a box may cross a hole, so their points
    /// outside the domain are left out.
    /// </summary>
    public (double[][] Axes, (int Element, double[] Local)[] Places) Locate(
        ParseResult parsed,
        StoredResult stored,
        Terminal terminal
    )
    {
        (IEnumerable<double[]> points, Func<int, string, InputException>? refuse) = Candidates(parsed, stored);
        List<double>[] axes = [.. Enumerable.Range(0, stored.Dimensions).Select(_ => new List<double>())];
        List<(int, double[])> places = [];
        int given = 0;
        foreach (double[] point in points)
        {
            terminal.Cancellation.ThrowIfCancellationRequested();
            if (stored.Elements.Locate(point) is { } place)
            {
                places.Add(place);
                for (int axis = 0; axis < axes.Length; axis++)
                {
                    axes[axis].Add(point[axis]);
                }
            }
            else if (stored.Dimensions == 1)
            {
                throw stored.Elements.Outside(point);
            }
            else if (refuse is not null)
            {
                throw refuse(given, $"the point {Fault.Describe(point)} is outside the domain; move it or remove it.");
            }

            given++;
        }

        if (places.Count == 0)
        {
            string box = string.Join(',', Bounds(stored).Select(end => Format.Number(end)));
            throw new InputException($"all points are outside the domain, which lies within --range {box}.");
        }

        if (places.Count < given)
        {
            terminal.Note($"{given - places.Count} of {given} points are outside the domain, and are left out.");
        }

        return (Array.ConvertAll(axes, axis => axis.ToArray()), [.. places]);
    }

    private static double[] Numbers(Option option, string list) =>
        Array.ConvertAll(list.Split(','), text => CommonOptions.Number(option, text));

    private static double[] Bounds(StoredResult stored) =>
        [.. Enumerable.Range(0, stored.Dimensions).SelectMany(axis => Ends(stored, axis))];

    private static double[] Ends(StoredResult stored, int axis) =>
        stored.Elements.Shape.Axes?[axis] is { } mesh
            ? [mesh.Left, mesh.Right]
            : [stored.Coordinates(axis).Min(), stored.Coordinates(axis).Max()];

    private static CsvTable ReadTable(string path, string[] axes)
    {
        CsvTable table = CsvTable.Read(new InputFile(path), axes);
        return Array.IndexOf(table.Columns, null) is var absent and >= 0
            ? throw new InputException(
                $"there is no column {axes[absent]}; the result has {axes.Length} dimensions, so give {string.Join(", ", axes)}.",
                file: path
            )
            : table;
    }

    /// <summary>The points and, if the user named each, the error for one of them.</summary>
    private (IEnumerable<double[]>, Func<int, string, InputException>?) Candidates(
        ParseResult parsed,
        StoredResult stored
    )
    {
        int dimensions = stored.Dimensions;
        if (parsed.GetValue(file) is { } path)
        {
            CsvTable table = ReadTable(path, Law.AxisNames[..dimensions]);
            var rows = table.Lines.Select((_, row) => Array.ConvertAll(table.Columns, column => column![row]));
            return (dimensions == 1 ? rows.OrderBy(point => point[0]) : rows, (row, cause) =>
                new InputException(cause, null, path, table.Lines[row])
            );
        }

        if (parsed.GetValue(at) is { Length: > 0 } lists)
        {
            return (lists.SelectMany(list => Listed(list, dimensions)), (_, cause) => new InputException(cause));
        }

        return (parsed.GetValue(line) is null ? Box(parsed, stored) : Line(parsed, dimensions), null);
    }

    private IEnumerable<double[]> Listed(string list, int dimensions) =>
        Numbers(at, list) is var numbers && numbers.Length % dimensions == 0
            ? numbers.Chunk(dimensions)
            : throw new InputException(
                $"--at has {Format.Count(numbers.Length, "number")}, and the result has {dimensions} dimensions; give {dimensions} for each point."
            );

    private IEnumerable<double[]> Line(ParseResult parsed, int dimensions)
    {
        double[] ends = Numbers(line, parsed.GetValue(line)!);
        if (ends.Length != 2 * dimensions)
        {
            IEnumerable<string> names =
                from end in "01"
                from axis in Law.AxisNames[..dimensions]
                select axis.ToUpperInvariant() + end;
            throw new InputException(
                $"--line has {Format.Count(ends.Length, "number")}; for this result, give {string.Join(',', names)}."
            );
        }

        int points = parsed.Given(count) ?? DefaultPoints;
        double[][] axes = [.. ends.Zip(ends[dimensions..], (from, to) => Grid.Even(from, to, points).ToArray())];
        return Enumerable.Range(0, points).Select(i => Array.ConvertAll(axes, axis => axis[i]));
    }

    /// <summary>Along x fastest.</summary>
    private IEnumerable<double[]> Box(ParseResult parsed, StoredResult stored)
    {
        int dimensions = stored.Dimensions;
        double[][] ends = [.. (parsed.GetValue(range) is { } list ? Numbers(range, list) : Bounds(stored)).Chunk(2)];
        if (ends.Length != dimensions || !Array.TrueForAll(ends, pair => pair is [var first, var last] && first < last))
        {
            string example = string.Join(',', Enumerable.Repeat("0.2,0.8", dimensions));
            throw new InputException(
                $"--range takes two numbers{(dimensions > 1 ? " for each axis" : "")}, the smaller first, such as {example}."
            );
        }

        int points = parsed.Given(count) ?? (dimensions == 3 ? DefaultPointsInSpace : DefaultPoints);
        double[][] axes =
            Math.Pow(points, dimensions) <= MostPoints
                ? Array.ConvertAll(ends, pair => Grid.Even(pair[0], pair[1], points).ToArray())
                : throw new InputException(
                    $"--points {points} along each of {dimensions} axes passes the limit of {MostPoints:N0} in all; ask for fewer."
                );
        var lattice = new Cube(points, dimensions);
        return Enumerable
            .Range(0, lattice.Nodes)
            .Select(double[] (point) => [.. axes.Select((along, axis) => along[lattice.IndexAlong(axis, point)])]);
    }
}
