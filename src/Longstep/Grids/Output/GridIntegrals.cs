namespace Longstep;

/// <summary>The integrals of some formulas over the domain, with the cross-section if there is one.</summary>
internal sealed unsafe class GridIntegrals
{
    private readonly GridSpace space;
    private readonly FieldPoint point;
    private readonly int derivatives;
    private readonly ThreadBuffer values,
        slopes;
    private readonly Reduction sums;
    private readonly Kernel<Arguments>[] kernels;

    /// <param name="space">The discretization.</param>
    /// <param name="point">The symbols of the formulas.</param>
    /// <param name="formulas">The formulas.</param>
    public GridIntegrals(GridSpace space, FieldPoint point, Expr[] formulas)
    {
        (this.space, this.point, derivatives, Count) = (space, point, point.Derivatives.Count, formulas.Length);
        (values, slopes) = (space.NewBuffer(derivatives), space.NewBuffer(derivatives));
        sums = new Reduction(space.Layout.Blocks, formulas.Length);
        Kernel<Arguments>[] derive =
            derivatives == 0
                ? []
                :
                [
                    new(space.Team, "IntegrandValues", RecordValues),
                    .. space.ByDirection<Arguments>("IntegrandSlopes", RecordSlopes),
                ];
        kernels = [.. derive, new(space.Team, "Integrals", (k, arguments) => RecordSums(k, arguments, formulas))];
    }

    public int Count { get; }

    /// <summary>Takes in the conserved variables of a block.</summary>
    public void Add(int block, double* state, double t, Worker worker)
    {
        var arguments = new Arguments
        {
            State = state,
            Metric = space.Metrics.Values[block],
            Values = values[worker],
            Slopes = slopes[worker],
            Sums = sums.Target,
            Block = block,
            Time = t,
        };
        foreach (Kernel<Arguments> kernel in kernels)
        {
            kernel.Call(worker, arguments);
        }
    }

    /// <summary>This process's part, after all blocks.</summary>
    public Tally Results()
    {
        ExactSum[] totals = Tally.NewSums(Count);
        for (int column = 0; column < Count; column++)
        {
            foreach (double ofElement in sums.Column(column)[..space.Layout.Count])
            {
                totals[column].Add(ofElement);
            }
        }

        return new Tally(totals);
    }

    private Expr[] At(KernelBuilder k, Arguments arguments, Position node, Expr[] formulas, Expr[] derived) =>
        Calculus.Substitute(
            formulas,
            [
                .. point.State,
                .. point.Site.Coordinates,
                .. point.Derivatives.Take(derived.Length).Select(derivative => derivative.Symbol),
            ],
            [
                .. space.Nodes(k, arguments.State)[node],
                .. space.Metrics.In(k, arguments.Metric).Site(node, k[arguments.Time]).Coordinates,
                .. derived,
            ]
        );

    private void RecordValues(KernelBuilder k, Arguments arguments) => k.Loop(0, space.Cube.Nodes, node =>
        {
            space.Nodes(k, arguments.Values, derivatives)[node] = At(
                k,
                arguments,
                node,
                [.. point.Derivatives.Select(derivative => derivative.Formula)],
                []
            );
            space.Nodes(k, arguments.Slopes, derivatives)[node] = Blocks.Zeros(derivatives);
        });

    private void RecordSlopes(KernelBuilder k, Arguments arguments, int direction)
    {
        k.Unrolls = false;
        BlockMetric metric = space.Metrics.In(k, arguments.Metric);
        NodeBlock.ForLines(k, space.Cube, direction, (_, start) =>
        {
            NodeLine result = space.Nodes(k, arguments.Slopes, derivatives).Line(direction, start);
            new MirrorMatrix(space.Element.Derivative, sign: -1).Apply(
                k,
                space.Nodes(k, arguments.Values, derivatives).Line(direction, start),
                (i, slope) =>
                {
                    Position node = start + i * space.Cube.Stride(direction);
                    Expr[] normal = Blocks.Scale(metric.InverseJacobian(node), metric.Normal(direction, node));
                    result[i] = Expr.Build(derivatives, item =>
                        result[i, item] + normal[point.Derivatives[item].Axis] * slope[item]
                    );
                }
            );
        });
    }

    private void RecordSums(KernelBuilder k, Arguments arguments, Expr[] formulas)
    {
        k.Unrolls = false;
        (BlockMetric metric, Address weights) = (
            space.Metrics.In(k, arguments.Metric),
            k.Table(space.Cube.Product(space.Element.Weights))
        );
        Expr[] totals = k.Fold(0, space.Cube.Nodes, Blocks.Zeros(Count), (node, sofar) =>
            Blocks.AddScaled(
                sofar,
                weights[node] * metric.Mass(node),
                At(k, arguments, node, formulas, space.Nodes(k, arguments.Slopes, derivatives)[node])
            )
        );
        arguments.Sums.Store(k, k[arguments.Block], Blocks.Scale(metric.Volume, totals));
    }

    private struct Arguments
    {
        public required Vectors State,
            Metric,
            Values,
            Slopes;
        public required ReductionTarget Sums;
        public required Integer Block;
        public required Number Time;
    }
}
