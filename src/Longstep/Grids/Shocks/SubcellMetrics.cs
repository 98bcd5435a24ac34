namespace Longstep;

/// <summary>
/// The shape of the subcells, as means of the element's metric terms. They meet the metric identities as those do, and
/// their volumes give the same totals as the nodes' weights.
/// </summary>
/// <remarks>
/// With a cross-section, the polynomial through the means would have another total than they do. So it goes through the
/// means plus the constant Σ shift · mean, which makes up for that. The same holds for the fluxes on a face.
/// </remarks>
internal sealed class SubcellMetrics
{
    private readonly GridSpace space;
    private readonly Metrics metrics;
    private readonly double[][] toEdges,
        toAreas;
    private readonly int firstCenter,
        firstArea,
        firstNormal,
        firstEdgeArea,
        firstShift,
        firstRise;

    public SubcellMetrics(GridSpace space, SubcellGrid grid)
    {
        (this.space, Grid, metrics) = (space, grid, space.Metrics);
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

        // The areas with which the plain polynomial would keep the totals. They can be negative beside an axis.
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
        firstShift = firstEdgeArea + (metrics.HasArea ? dimensions * Edges : 0);
        firstRise = firstShift + (HasShifts ? cells + space.Cube.Faces * space.Cube.FacePoints : 0);
        Values = new BlockField(space.Layout, firstRise + (HasRises ? cells * dimensions : 0));
        if (Values.Stride > 0)
        {
            space.Layout.Pack(Values.Values, space.Team.Threads, Compute);
        }
    }

    public SubcellGrid Grid { get; }

    public BlockField Values { get; }

    public bool HasShifts => metrics.HasArea && !Grid.IsNodal;

    /// <summary>Whether a gas has weight.</summary>
    public bool HasRises => space.Law.Hydrostatics is { IsSurface: false };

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

    /// <summary>How much higher a subcell's high edge lies than its centre.</summary>
    public Expr Rise(Address block, int direction, Position cell) =>
        block[cell + (firstRise + direction * space.Cube.Nodes)];

    /// <summary>The shifts of a block's subcells, or of those on a face.</summary>
    public unsafe double* Shifts(int block, int? face = null) =>
        Values[block] + (firstShift + (space.Cube.Nodes + face * space.Cube.FacePoints ?? 0)) * Lanes.Count;

    /// <summary>The values at an element's nodes that have the given means, with so many items each.</summary>
    public double[] Encode(int place, double[] means, int items)
    {
        double Stored(int item) => Values.Values[GridLayout.Index(place, Values.Stride, item)];
        double Weight(int cell) => metrics.IsBox ? 1 : Stored(cell);
        double Shift(int item) =>
            Enumerable
                .Range(0, HasShifts ? space.Cube.Nodes : 0)
                .Sum(cell => Stored(firstShift + cell) * (means[cell * items + item] - means[item]));
        double[] offsets = [.. Enumerable.Range(0, items).Select(item => means[item] + Shift(item))];
        double Jacobian(int node) => metrics.IsBox ? 1 : metrics.At(place, metrics.FirstJacobian + node);

        // As changes from the first subcell, a constant stays exact.
        double[] changes = [.. means.Select((mean, i) => Weight(i / items) * (mean - means[i % items]))];
        return
        [
            .. Tensor
                .ApplyAll(Grid.FromMeans, space.Dimensions, changes, items)
                .Select((change, i) => offsets[i % items] + change / Jacobian(i / items)),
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
        double[] Means(double[] nodal) => Tensor.ApplyAll(Grid.ToMeans, dimensions, nodal);
        double[] jacobians = metrics.IsBox
            ? [.. Enumerable.Repeat(1.0, cube.Nodes)]
            : Positive(Means(metrics.At(place, metrics.FirstJacobian, cube.Nodes)), place, space.Grid.Shape.Key);
        values.AddRange(metrics.IsBox ? [] : jacobians);
        if (metrics.HasPositions)
        {
            values.AddRange(
                Tensor.ApplyAll(
                    Grid.ToMeans,
                    dimensions,
                    space.Grid.InnerNodes(space.Layout.ElementAt(place)),
                    dimensions
                )
            );
        }

        double[] volumes = metrics.HasArea ? Means(metrics.Masses(place)) : [];
        values.AddRange(
            Positive(volumes, place, "equation.area").Zip(jacobians, (volume, jacobian) => volume / jacobian)
        );
        foreach (int direction in metrics.IsBox ? [] : directions)
        {
            values.AddRange(OnEdges(metrics.Normals(place, direction), dimensions, direction));
        }

        foreach (int direction in metrics.HasArea ? directions : [])
        {
            values.AddRange(OnEdges(areas, 1, direction));
        }

        if (HasShifts)
        {
            values.AddRange(
                ShiftsOf(cube, volumes, jacobians.Zip(Tensor.ApplyAll(toAreas, dimensions, areas), (a, b) => a * b))
            );
            for (int face = 0; face < cube.Faces; face++)
            {
                double[] onFace =
                [
                    .. Enumerable.Range(0, cube.FacePoints).Select(point => areas[cube.FaceNode(face, point)]),
                ];
                values.AddRange(
                    ShiftsOf(
                        cube.Face,
                        Tensor.ApplyAll(Grid.ToMeans, dimensions - 1, onFace),
                        Tensor.ApplyAll(toAreas, dimensions - 1, onFace)
                    )
                );
            }
        }

        foreach (int direction in HasRises ? directions : [])
        {
            double[] heights = metrics.At(
                place,
                metrics.FirstSite + metrics.SiteItems - 1,
                cube.Nodes,
                metrics.SiteItems
            );
            double[] slopes = Means(Tensor.Apply(space.Element.Derivative, heights, cube.Stride(direction)));
            values.AddRange(slopes.Select((slope, cell) => slope * Grid.Widths[cube.IndexAlong(direction, cell)] / 2));
        }

        return [.. values];
    }

    private IEnumerable<double> ShiftsOf(Cube cube, double[] sizes, IEnumerable<double> implied)
    {
        double[] widths = cube.Product(Grid.Widths);
        double whole = Blocks.RowTimes(widths, 0, sizes);
        return implied.Select((size, cell) => whole > 0 ? widths[cell] * (sizes[cell] - size) / whole : 0);
    }

    private double[] Positive(double[] volumes, int place, string key)
    {
        int element = space.Layout.ElementAt(place);
        return Grid.IsNodal || Array.TrueForAll(volumes, volume => volume > 0)
            ? volumes
            : throw new InputException(
                $"{space.Grid.Shape.Name(element)}, at {Fault.Describe(space.Grid.Place(element, [0]))}, changes its size too fast to be cut into subcells; use more elements there.",
                key
            );
    }

    /// <summary>As [line][edge][item].</summary>
    private double[] OnEdges(double[] nodal, int items, int direction)
    {
        (int stride, int edges) = (space.Cube.Stride(direction), space.Cube.Count + 1);
        double[] lattice = Tensor.Apply(
            [.. Enumerable.Range(0, space.Dimensions).Select(other => other == direction ? toEdges : Grid.ToMeans)],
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
