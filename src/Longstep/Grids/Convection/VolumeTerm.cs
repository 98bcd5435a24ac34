namespace Longstep;

/// <summary>
/// Convection by flux differencing (Fisher and Carpenter 2013): each pair of nodes on a line exchanges the law's
/// two-point flux. The result is the rate times the mass of each node.
/// </summary>
internal sealed unsafe class VolumeTerm
{
    private readonly GridSpace space;
    private readonly Law law;
    private readonly int items;
    private readonly ThreadBuffer variables;
    private readonly Kernel<Arguments> prepare;
    private readonly Kernel<Arguments>[] differences;

    public VolumeTerm(GridSpace space)
    {
        (this.space, law) = (space, space.Law);
        items = law.PairVariables(Expr.Symbols(space.Size), Site.Symbolic(space.Dimensions)).Length;
        variables = space.NewBuffer(items);
        prepare = new(space.Team, "PairVariables", RecordPrepare);
        differences = space.ByDirection<Arguments>("FluxDifferences", RecordDifferences);
    }

    /// <param name="block">The block.</param>
    /// <param name="state">Its state.</param>
    /// <param name="fluxes">The fluxes on its faces, each toward the high side.</param>
    /// <param name="diffusion">What diffusion adds, if the law has any.</param>
    /// <param name="t">The time.</param>
    /// <param name="rate">Where the result goes.</param>
    /// <param name="worker">The thread.</param>
    public void Evaluate(
        int block,
        double* state,
        double* fluxes,
        double* diffusion,
        double t,
        double* rate,
        Worker worker
    )
    {
        var arguments = new Arguments
        {
            State = state,
            Variables = variables[worker],
            Fluxes = fluxes,
            Diffusion = diffusion,
            Rate = rate,
            Metric = space.Metrics.Values[block],
            Time = t,
        };
        prepare.Call(worker, arguments);
        foreach (Kernel<Arguments> kernel in differences)
        {
            kernel.Call(worker, arguments);
        }
    }

    private void RecordPrepare(KernelBuilder k, Arguments arguments)
    {
        BlockMetric metric = space.Metrics.In(k, arguments.Metric);
        k.Loop(0, space.Cube.Nodes, node =>
        {
            (Expr[] u, Site at) = (space.Nodes(k, arguments.State)[node], metric.Site(node, k[arguments.Time]));
            space.Nodes(k, arguments.Variables, items)[node] = law.PairVariables(u, at);

            // The walls of a cross-section that widens push back.
            Expr[] push = space.Metrics.HasArea
                ? law.PressureFlux(u, at with { Normal = metric.Widening(node) })
                : Blocks.Zeros(space.Size);
            space.Nodes(k, arguments.Rate)[node] = space.Traits.HasDiffusion
                ? Blocks.Add(push, space.Nodes(k, arguments.Diffusion)[node])
                : push;
        });
    }

    private void RecordDifferences(KernelBuilder k, Arguments arguments, int direction)
    {
        (Cube cube, int count, BlockMetric metric) = (
            space.Cube,
            space.Cube.Count,
            space.Metrics.In(k, arguments.Metric)
        );
        int pairOperations =
            Calculus.Order(law.PairFlux(Expr.Symbols(items), Expr.Symbols(items), Expr.Symbols(space.Dimensions))).Count
            + 4 * space.Size;
        k.Unrolls = count * (count - 1) / 2 * pairOperations <= 2 * KernelBuilder.MostUnrolled;

        // The diagonal of twice the derivative cancels against the flux of the element's own trace.
        Address matrix = k.Table(count * count, i => -2 * space.Element.Derivative[i / count][i % count]);
        double lift = 1 / space.Element.Weights[0];
        NodeBlock.ForLines(k, cube, direction, (point, start) =>
        {
            NodeLine nodes = space.Nodes(k, arguments.Variables, items).Line(direction, start);
            NodeLine rate = space.Nodes(k, arguments.Rate).Line(direction, start);
            Position Node(Position i) => start + i * cube.Stride(direction);
            Expr[] Normal(Position i) => Blocks.Scale(metric.Area(Node(i)), metric.Normal(direction, Node(i)));
            Expr[] Face(int side) => space.Nodes(k, arguments.Fluxes)[point + (2 * direction + side) * cube.FacePoints];
            ExpectNextBlock(k, arguments, point + direction * cube.FacePoints);
            rate[0] = Blocks.AddScaled(rate[0], lift * metric.Area(Node(0)), Face(0));
            k.For(0, count - 1, i =>
            {
                (PairNode own, Expr[] ownNormal) = (new(nodes[i], metric.Fields(Node(i))), Normal(i));
                rate[i] = k.Fold(i + 1, count, rate[i], (j, sum) =>
                {
                    (Expr[] other, Expr[] normal) = (nodes[j], Blocks.Mean(ownNormal, Normal(j)));
                    Expr[] flux = k.Pin(law.PairFlux(own.Variables, other, normal));
                    (Expr[] near, Expr[] far) = space.IsLevelAlong(direction)
                        ? (flux, flux)
                        : law.SeenByBoth(flux, own, new(other, metric.Fields(Node(j))), normal);
                    rate[j] = Blocks.AddScaled(rate[j], matrix[j * count + i], far);
                    return Blocks.AddScaled(sum, matrix[i * count + j], near);
                });
            });
            rate[count - 1] = Blocks.AddScaled(rate[count - 1], -lift * metric.Area(Node(count - 1)), Face(1));
        });
    }

    /// <summary>These kernels have the most arithmetic, so each of their lines fetches a piece of what comes next.</summary>
    private void ExpectNextBlock(KernelBuilder k, Arguments arguments, Position line)
    {
        int lines = space.Dimensions * space.Cube.FacePoints;
        void Expect(Vectors block, int stride)
        {
            int piece = (stride + lines - 1) / lines;
            k[block].Expect(line * piece + stride, piece);
        }

        if (space.Layout.OutgrowsCache)
        {
            Expect(arguments.Metric, space.Metrics.Values.Stride);
            Expect(arguments.State, space.Stride);
        }
    }

    private struct Arguments
    {
        public required Vectors State,
            Variables,
            Fluxes,
            Diffusion,
            Rate,
            Metric;
        public required Number Time;
    }
}
