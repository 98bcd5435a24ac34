namespace Longstep;

/// <summary>
/// Nodes where the cross-section is 0, as it is on an axis of symmetry, have no mass. The mass matrix of a line that
/// ends at one gets the term in the highest mode that Lobatto's rule misses. That keeps the order, the totals and the
/// energy estimate.
/// </summary>
internal sealed unsafe class AxialSymmetry
{
    private const string Key = "equation.area";

    // Relative to the largest in the element: a cross-section below this is 0.
    private const double Vanishing = 1e-10;

    private readonly GridSpace space;
    private readonly Kernel<Arguments> spread,
        extrapolate,
        passOn;
    private readonly bool[] hasAxis;

    public AxialSymmetry(GridSpace space)
    {
        this.space = space;
        Metrics metrics = space.Metrics;
        bool HasAxis(int place) =>
            metrics.At(place, metrics.FirstArea + 1, space.Cube.Nodes, metrics.AreaItems).Any(face => face > 0);
        hasAxis =
        [
            .. Enumerable
                .Range(0, space.Layout.Blocks)
                .Select(block => Enumerable.Range(block * Lanes.Count, Lanes.Count).Any(HasAxis)),
        ];
        spread = new(space.Team, "AxisSpread", (k, arguments) => Record(k, arguments, Spread));
        extrapolate = new(space.Team, "AxisExtrapolate", (k, arguments) => Record(k, arguments, Extrapolate));
        passOn = new(space.Team, "AxisPassOn", (k, arguments) => Record(k, arguments, PassOn));
    }

    /// <summary>
    /// Fills an element's items of <see cref="Metrics.FirstArea"/>, and takes the cross-section into its inverse
    /// masses.
    /// </summary>
    public static void Describe(
        Grid grid,
        int element,
        Func<double[], double> area,
        Func<int, double[]> normals,
        Span<double> items,
        Span<double> inverseMasses
    )
    {
        (Cube cube, int dimensions) = (grid.Cube, grid.Dimensions);
        double[][] points = [.. grid.Nodes(element).Chunk(dimensions)];
        double[] areas = Array.ConvertAll(points, x => area(x));
        double least = Vanishing * areas.Max();
        areas = Array.ConvertAll(areas, value => Math.Abs(value) <= least ? 0 : value);
        int stride = items.Length / cube.Nodes;
        for (int direction = 0; direction < dimensions; direction++)
        {
            double[] weighted = [.. normals(direction).Select((part, i) => part * areas[i / dimensions])];
            double[] slopes = Tensor.Apply(grid.Element.Derivative, weighted, dimensions * cube.Stride(direction));
            for (int i = 0; i < slopes.Length; i++)
            {
                items[i / dimensions * stride + 2 + i % dimensions] += slopes[i];
            }
        }

        for (int node = 0; node < cube.Nodes; node++)
        {
            double Inward(int face) =>
                cube.IndexAlong(face / 2, node) == face % 2 * grid.Degree
                    ? areas[node + (1 - 2 * (face % 2)) * cube.Stride(face / 2)]
                    : 0;
            int axisFace = areas[node] == 0 ? Enumerable.Range(0, cube.Faces).MaxBy(Inward) : -1;

            // The exact integral of the node's squared polynomial, over its weight.
            double gap = grid.Element.Nodes[1] - grid.Element.Nodes[0];
            double effective = axisFace < 0 ? areas[node] : Inward(axisFace) / gap / (2 * grid.Degree + 1);
            InputException.Require(
                effective > 0 && double.IsFinite(effective),
                Key,
                $"{Key} is {areas[node]:G6} at {Fault.Describe(points[node])}; it must be above 0, but for an axis on the boundary."
            );
            (items[node * stride], items[node * stride + 1]) = (areas[node], axisFace + 1);
            inverseMasses[node] /= effective;
        }
    }

    /// <summary>
    /// Before rates are divided by the masses: hands that of each node on the axis to the rest of its line.
    /// </summary>
    public void BeforeDivision(int block, double* rate, Worker worker) => Run(spread, block, rate, worker);

    /// <summary>After that: the node follows the rest of its line.</summary>
    public void AfterDivision(int block, double* rate, Worker worker) => Run(extrapolate, block, rate, worker);

    /// <summary>
    /// The same for nodal subcells, of first order. What the one on the axis gains is in no total, so the next one
    /// gains it too.
    /// </summary>
    public void BeforeSubcellDivision(int block, double* rate, Worker worker) => Run(passOn, block, rate, worker);

    private void Run(Kernel<Arguments> kernel, int block, double* rate, Worker worker)
    {
        if (hasAxis[block])
        {
            kernel.Call(worker, new() { Rate = rate, Metric = space.Metrics.Values[block] });
        }
    }

    private void Spread(KernelBuilder k, NodeLine rate, int end, Expr isOnAxis)
    {
        double[] top = space.Element.Mode(space.Grid.Degree),
            weights = space.Element.Weights;
        Address parts = k.Table(rate.Count, node =>
            node == end ? 0 : top[node] / weights[node] * weights[end] / top[end]
        );
        Expr[] own = rate[end];
        k.Loop(0, rate.Count, node =>
            rate[node] = Blocks.Choose(isOnAxis, Blocks.AddScaled(rate[node], -parts[node], own), rate[node])
        );
    }

    private void PassOn(KernelBuilder k, NodeLine rate, int end, Expr isOnAxis)
    {
        int next = end == 0 ? 1 : end - 1;
        double ratio = space.Element.Weights[end] / space.Element.Weights[next];
        rate[next] = Blocks.Choose(isOnAxis, Blocks.AddScaled(rate[next], ratio, rate[end]), rate[next]);
    }

    private void Extrapolate(KernelBuilder k, NodeLine rate, int end, Expr isOnAxis)
    {
        double[] top = space.Element.Mode(space.Grid.Degree);
        Address parts = k.Table(rate.Count, node => node == end ? 1 : -top[node] / top[end]);
        Expr[] sum = k.Fold(0, rate.Count, Blocks.Zeros(rate.Items), (node, sofar) =>
            Blocks.AddScaled(sofar, parts[node], rate[node])
        );
        rate[end] = Blocks.Choose(isOnAxis, sum, rate[end]);
    }

    private void Record(KernelBuilder k, Arguments arguments, Action<KernelBuilder, NodeLine, int, Expr> change)
    {
        k.Unrolls = false;
        (Cube cube, BlockMetric metric) = (space.Cube, space.Metrics.In(k, arguments.Metric));
        NodeBlock rate = space.Nodes(k, arguments.Rate);
        for (int face = 0; face < cube.Faces; face++)
        {
            (int direction, int end) = (face / 2, face % 2 * space.Grid.Degree);
            NodeBlock.ForLines(k, cube, direction, (_, start) =>
            {
                Expr isOnAxis = Expr.Equal(metric.AxisFace(start + end * cube.Stride(direction)), face + 1);
                k.IfAny(isOnAxis, () => change(k, rate.Line(direction, start), end, isOnAxis));
            });
        }
    }

    private struct Arguments
    {
        public required Vectors Rate,
            Metric;
    }
}
