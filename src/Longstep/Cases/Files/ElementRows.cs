namespace Longstep;

/// <summary>
/// Rows that are the nodes of a mesh, element by element, as a run's solution.csv has them. Safe to use from several
/// threads.
/// </summary>
internal sealed class ElementRows
{
    // Relative to an element: a file that was saved again with fewer digits is still on the same mesh.
    private const double SameNode = 1e-4;

    // Relative to the whole mesh: the nodes of two elements on their common face lie this close.
    private const double SharedNode = 1e-10;

    // Each variable asks for the same point in turn.
    [ThreadStatic]
    private static Search? latest;

    private readonly Grid grid;
    private readonly double[] points;

    // Marks the searches in this mesh, without keeping it alive.
    private readonly object identity = new();

    // On the case's own mesh, the row for each point at which the solver takes the initial state.
    private readonly Dictionary<(double, double, double), int> ownRows = [];

    private ElementRows(Grid grid, double[] points) => (this.grid, this.points) = (grid, points);

    public bool IsOnOwnMesh => ownRows.Count > 0;

    /// <summary>Null if the rows are no such nodes.</summary>
    /// <param name="coordinates">A column for each of the first two or three axes.</param>
    /// <param name="own">The mesh of the case.</param>
    public static ElementRows? Recognize(double[][] coordinates, Grid own)
    {
        int dimensions = coordinates.Length;
        double[] points =
        [
            .. Enumerable
                .Range(0, coordinates[0].Length * dimensions)
                .Select(i => coordinates[i % dimensions][i / dimensions]),
        ];
        if (dimensions == own.Dimensions && IsOn(own, points))
        {
            return OnOwnMesh(own, points);
        }

        int[] twins = Twins(coordinates);
        int degree = Enumerable
            .Range(1, Mesh.MaxDegree)
            .FirstOrDefault(tried => AreElements(new Cube(tried + 1, dimensions), points, twins));
        return degree == 0
            ? null
            : new ElementRows(new Grid(new StoredShape(dimensions, degree, points), degree), points);
    }

    public bool Covers(double[] point) => grid.Locate(point.AsSpan(0, grid.Dimensions)) is not null;

    /// <summary>The element's polynomial, held within the range of its nodes.</summary>
    public double At(double[] values, double x, double y, double z)
    {
        if (ownRows.TryGetValue((x, y, z), out int row))
        {
            return values[row];
        }

        if (latest is not { } search || search.Point != (x, y, z) || search.Owner != identity)
        {
            latest = search = Find(x, y, z);
        }

        (double sum, double least, double most) = (0, double.MaxValue, double.MinValue);
        for (int node = 0; node < search.Weights.Length; node++)
        {
            double value = values[search.FirstRow + node];
            (sum, least, most) = (sum + search.Weights[node] * value, Math.Min(least, value), Math.Max(most, value));
        }

        return Math.Min(Math.Max(sum, least), most);
    }

    /// <summary>Whether the points are the nodes of a grid, in their order.</summary>
    public static bool IsOn(Grid grid, double[] points)
    {
        int size = grid.Cube.Nodes * grid.Dimensions;
        return points.Length == grid.NodeCount * grid.Dimensions
            && Enumerable
                .Range(0, grid.Elements)
                .All(element =>
                {
                    double[] nodes = grid.Nodes(element);
                    IEnumerable<int> directions = Enumerable.Range(0, grid.Dimensions);
                    double reach =
                        SameNode * directions.Min(direction => Frame.Length(Edge(grid.Cube, nodes, direction)));
                    return Frame.Distance(nodes, points.AsSpan(element * size, size)) <= reach * Math.Sqrt(size);
                });
    }

    private static ElementRows OnOwnMesh(Grid grid, double[] points)
    {
        var rows = new ElementRows(grid, points);
        IEnumerable<double[]> nodes = Enumerable
            .Range(0, grid.Elements)
            .SelectMany(element => grid.InnerNodes(element).Chunk(grid.Dimensions));
        foreach ((int row, double[] x) in nodes.Index())
        {
            rows.ownRows[(x[0], x[1], x.Length > 2 ? x[2] : 0)] = row;
        }

        return rows;
    }

    /// <summary>From an element's first node to the corner along a direction.</summary>
    private static double[] Edge(Cube cube, ReadOnlySpan<double> nodes, int direction)
    {
        double[] edge = nodes.Slice(cube.FaceNode(2 * direction + 1, 0) * cube.Dimensions, cube.Dimensions).ToArray();
        for (int axis = 0; axis < edge.Length; axis++)
        {
            edge[axis] -= nodes[axis];
        }

        return edge;
    }

    /// <summary>For each row another at the same point, or -1.</summary>
    private static int[] Twins(double[][] coordinates)
    {
        (double Least, double Range)[] extents = Array.ConvertAll(coordinates, column =>
            (column.Min(), column.Max() - column.Min())
        );

        // The offset keeps round numbers away from where the rounding switches.
        double Rounded(int axis, int row) =>
            axis < coordinates.Length
                ? Math.Floor(
                    (coordinates[axis][row] - extents[axis].Least) / extents[axis].Range / SharedNode + 1 / Math.PI
                )
                : 0;
        var twins = new int[coordinates[0].Length];
        Dictionary<(double, double, double), int> seen = [];
        for (int row = 0; row < twins.Length; row++)
        {
            (double, double, double) point = (Rounded(0, row), Rounded(1, row), Rounded(2, row));
            twins[row] = seen.GetValueOrDefault(point, -1);
            seen[point] = row;
            if (twins[row] >= 0 && twins[twins[row]] < 0)
            {
                twins[twins[row]] = row;
            }
        }

        return twins;
    }

    // An element has a volume, shares a whole face with others but not all with one, and shares no node off its faces
    // or with itself.
    private static bool AreElements(Cube cube, double[] points, int[] twins)
    {
        bool IsElement(int first)
        {
            bool IsOnFace(int node) =>
                Enumerable
                    .Range(0, cube.Dimensions)
                    .Any(direction => cube.IndexAlong(direction, node) % (cube.Count - 1) == 0);
            bool IsShared(int face) =>
                Enumerable.Range(0, cube.FacePoints).All(point => twins[first + cube.FaceNode(face, point)] >= 0);
            double[] edges =
            [
                .. Enumerable
                    .Range(0, cube.Dimensions)
                    .SelectMany(direction => Edge(cube, points.AsSpan(first * cube.Dimensions), direction)),
            ];
            return Frame.Determinant(edges) != 0
                && Enumerable.Range(0, cube.Faces).Any(IsShared)
                && twins[first..(first + cube.Nodes)].DistinctBy(twin => twin < 0 ? -1 : twin / cube.Nodes).Count() > 1
                && Enumerable
                    .Range(0, cube.Nodes)
                    .All(node =>
                        twins[first + node] is var twin
                        && (twin < 0 || (IsOnFace(node) && twin / cube.Nodes != first / cube.Nodes))
                    );
        }

        return twins.Length % cube.Nodes == 0
            && Enumerable.Range(0, twins.Length / cube.Nodes).All(element => IsElement(element * cube.Nodes));
    }

    private Search Find(double x, double y, double z)
    {
        double[] point = grid.Dimensions == 2 ? [x, y] : [x, y, z];
        (int element, double[] local) = grid.Locate(point) ?? Nearest(point);
        double[] weights = [1];
        foreach (double place in local)
        {
            double[] inner = weights;
            weights = [.. grid.Element.Basis.At(place).SelectMany(factor => inner.Select(weight => weight * factor))];
        }

        return new(identity, (x, y, z), element * grid.Cube.Nodes, weights);
    }

    // Between its nodes, a coarse element may fall well short of a curved boundary.
    private (int Element, double[] Local) Nearest(double[] point)
    {
        (int nearest, double least) = (0, double.PositiveInfinity);
        for (int first = 0; first < points.Length; first += point.Length)
        {
            double distance = Frame.Distance(point, points.AsSpan(first, point.Length));
            (nearest, least) = distance < least ? (first / point.Length, distance) : (nearest, least);
        }

        int element = nearest / grid.Cube.Nodes;
        var patch = new Patch(grid.Cube, grid.Nodes(element));
        double[] local = patch.Start(point);
        patch.Approach(point, local);
        return (element, local);
    }

    private sealed record Search(object Owner, (double, double, double) Point, int FirstRow, double[] Weights);
}
