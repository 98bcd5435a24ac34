namespace Longstep;

/// <summary>
/// The shape of the subcells, as means of the element's metric terms. They meet the metric identities as those do, and
/// their volumes give the same totals as the nodes' weights.
/// </summary>
internal sealed class SubcellMetrics
{
    private readonly GridSpace space;
    private readonly Metrics metrics;
    private readonly SubcellGrid grid;
    private readonly double[][] toEdges,
        toAreas;
    private readonly int firstCenter,
        firstArea,
        firstNormal,
        firstEdgeArea;

    public SubcellMetrics(GridSpace space, SubcellGrid grid)
    {
        (this.space, this.grid, metrics) = (space, grid, space.Metrics);
        (int dimensions, int cells, int count) = (space.Dimensions, space.Cube.Nodes, space.Cube.Count);
        toEdges = new double[count + 1][];
        toEdges[0] = space.Element.Basis.At(-1);
        double[][] derivative = space.Element.Derivative;
        for (int cell = 0; cell < count; cell++)
        {
            toEdges[cell + 1] =
            [
                .. toEdges[cell]
                    .Select(
                        (before, j) =>
                            before
                            + grid.Widths[cell] * grid.ToMeans[cell].Select((part, i) => part * derivative[i][j]).Sum()
                    ),
            ];
        }

        toAreas =
        [
            .. grid.Widths.Select(
                (width, cell) =>
                    space.Element.Weights.Select((weight, i) => weight * grid.FromMeans[i][cell] / width).ToArray()
            ),
        ];
        firstCenter = metrics.IsBox ? 0 : cells;
        firstArea = firstCenter + (metrics.HasPositions ? cells * dimensions : 0);
        firstNormal = firstArea + (metrics.HasArea ? cells : 0);
        firstEdgeArea = firstNormal + (metrics.IsBox ? 0 : dimensions * Edges * dimensions);
        Values = new BlockField(space.Layout, firstEdgeArea + (metrics.HasArea ? dimensions * Edges : 0));
        if (Values.Stride > 0)
        {
            space.Layout.Pack(Values.Values, space.Team.Threads, Compute);
        }
    }

    public BlockField Values { get; }

    /// <summary>The edges across one direction of an element.</summary>
    private int Edges => space.Cube.FacePoints * (space.Cube.Count + 1);

    /// <summary>In a kernel: the mean Jacobian of a subcell.</summary>
    public Expr Jacobian(Address block, Position cell) => metrics.IsBox ? 1 : block[cell];

    public Expr Area(Address block, Position cell) => metrics.HasArea ? block[cell + firstArea] : 1;

    public Expr[] Center(Address block, Position cell) =>
        metrics.HasPositions
            ? block.Read(cell * space.Dimensions + firstCenter, space.Dimensions)
            : Blocks.Zeros(space.Dimensions);

    /// <summary>On a curved grid: J ∇ξ on an edge of a line.</summary>
    public Expr[] EdgeNormal(Address block, int direction, Position line, Position edge) =>
        block.Read(EdgeIndex(direction, line, edge) * space.Dimensions + firstNormal, space.Dimensions);

    public Expr EdgeArea(Address block, int direction, Position line, Position edge) =>
        metrics.HasArea ? block[EdgeIndex(direction, line, edge) + firstEdgeArea] : 1;

    /// <summary>The values at an element's nodes that have the given means, with so many items each.</summary>
    public double[] Encode(int place, double[] means, int items)
    {
        double Weight(int cell) => metrics.IsBox ? 1 : Values.Values[GridLayout.Index(place, Values.Stride, cell)];
        double Jacobian(int node) => metrics.IsBox ? 1 : metrics.At(place, metrics.FirstJacobian + node);

        // As changes from the first subcell, a constant stays exact.
        double[] changes = [.. means.Select((mean, i) => Weight(i / items) * (mean - means[i % items]))];
        return
        [
            .. Tensor
                .ApplyAll(grid.FromMeans, space.Dimensions, changes, items)
                .Select((change, i) => means[i % items] + change / Jacobian(i / items)),
        ];
    }

    private Position EdgeIndex(int direction, Position line, Position edge) =>
        line * (space.Cube.Count + 1) + edge + direction * Edges;

    private double[] Compute(int place)
    {
        (Cube cube, int dimensions) = (space.Cube, space.Dimensions);
        List<double> values = new(Values.Stride);
        IEnumerable<int> directions = Enumerable.Range(0, dimensions);
        double[] areas = metrics.HasArea ? metrics.At(place, metrics.FirstArea, cube.Nodes, metrics.AreaItems) : [];
        if (!metrics.IsBox)
        {
            values.AddRange(
                Positive(
                    Tensor.ApplyAll(grid.ToMeans, dimensions, metrics.At(place, metrics.FirstJacobian, cube.Nodes)),
                    place,
                    space.Grid.Shape.Key
                )
            );
        }

        if (metrics.HasPositions)
        {
            values.AddRange(
                Tensor.ApplyAll(
                    grid.ToMeans,
                    dimensions,
                    space.Grid.InnerNodes(space.Layout.ElementAt(place)),
                    dimensions
                )
            );
        }

        if (metrics.HasArea)
        {
            values.AddRange(Positive(Tensor.ApplyAll(toAreas, dimensions, areas), place, "equation.area"));
        }

        foreach (int direction in metrics.IsBox ? [] : directions)
        {
            values.AddRange(OnEdges(metrics.Normals(place, direction), dimensions, direction, grid.ToMeans));
        }

        foreach (int direction in metrics.HasArea ? directions : [])
        {
            values.AddRange(OnEdges(areas, 1, direction, toAreas));
        }

        return [.. values];
    }

    private double[] Positive(double[] volumes, int place, string key)
    {
        int element = space.Layout.ElementAt(place);
        return Array.TrueForAll(volumes, volume => volume > 0)
            ? volumes
            : throw new InputException(
                $"{space.Grid.Shape.Name(element)}, at {Fault.Describe(space.Grid.Place(element, [0]))}, changes its size too fast to be cut into subcells; use more elements there.",
                key
            );
    }

    /// <summary>As [line][edge][item].</summary>
    private double[] OnEdges(double[] nodal, int items, int direction, double[][] across)
    {
        (int stride, int edges) = (space.Cube.Stride(direction), space.Cube.Count + 1);
        double[] lattice = Tensor.Apply(
            [.. Enumerable.Range(0, space.Dimensions).Select(other => other == direction ? toEdges : across)],
            nodal,
            items
        );
        var result = new double[lattice.Length];
        for (int i = 0; i < Edges; i++)
        {
            (int line, int edge) = Math.DivRem(i, edges);
            Array.Copy(
                lattice,
                (line % stride + stride * (edge + edges * (line / stride))) * items,
                result,
                i * items,
                items
            );
        }

        return result;
    }
}
