namespace Longstep;

/// <summary>The <see cref="PositivityLimiter"/> on a block of a grid, of its nodes or of its subcells.</summary>
internal sealed unsafe class GridLimiter
{
    // Points are looked at closely where a quantity falls to this part of its largest value.
    private const double Suspicious = 1e-2;

    private readonly GridSpace space;
    private readonly SubcellMetrics? cells;
    private readonly Ranges ranges;
    private readonly ThreadBuffer verdicts;
    private readonly Kernel<Arguments> kernel;

    /// <param name="space">The discretization.</param>
    /// <param name="ranges">The sizes of the variables.</param>
    /// <param name="cells">The subcells, or null for the nodes.</param>
    /// <param name="limits">If false, it only finds what is not finite.</param>
    public GridLimiter(GridSpace space, Ranges ranges, SubcellMetrics? cells, bool limits = true)
    {
        (this.space, this.ranges, this.cells) = (space, ranges, cells);
        verdicts = new ThreadBuffer(space.Team, 2);
        kernel = new(space.Team, "Limiter", (k, arguments) => Record(k, arguments, limits));
    }

    /// <summary>After <see cref="Apply"/>: 1 in the lanes that it changed.</summary>
    public double* Changed(Worker worker) => verdicts[worker];

    /// <summary>
    /// After <see cref="Apply"/>: 1 in the lanes that are not finite, or whose mean is not admissible.
    /// </summary>
    public double* Inadmissible(Worker worker) => verdicts[worker] + Lanes.Count;

    /// <summary>Limits the lanes in which the mask is above 0.</summary>
    public void Apply(int block, double* values, double* mask, Worker worker) =>
        kernel.Call(
            worker,
            new()
            {
                Values = values,
                Mask = mask,
                Metric = cells is null ? space.Metrics.Values[block] : cells.Values[block],
                Verdicts = verdicts[worker],
                Sizes = ranges.Sizes,
            }
        );

    private void Record(KernelBuilder k, Arguments arguments, bool limits)
    {
        k.Unrolls = false;
        var limiter = new PositivityLimiter(k, space.Law, space.Traits, k[arguments.Sizes]);
        var points = new NodeLine(k[arguments.Values], space.Cube.Nodes, space.Size);
        Address verdict = k[arguments.Verdicts];
        Address table = k.Table(space.Cube.Product(cells?.Grid.Widths ?? space.Element.Weights));
        Expr Mass(Position point) =>
            cells is null
                ? space.Metrics.In(k, arguments.Metric).Mass(point)
                : cells.Jacobian(k[arguments.Metric], point) * cells.Area(k[arguments.Metric], point);

        (Expr isSuspect, Expr isFinite) = limiter.Screen(points, Suspicious);
        Expr isChosen = k[arguments.Mask][0] > 0;
        verdict.Write(0, [0, isChosen & !isFinite]);
        isSuspect = limits ? k.Pin(isSuspect & isChosen) : 0;
        k.IfAny(isSuspect, () =>
        {
            (Expr isChanged, Expr hasBadMean) = limiter.Limit(points, point => table[point] * Mass(point), isSuspect);
            verdict.Write(0, [isChanged, verdict[1] > 0 | hasBadMean]);
        });
    }

    private struct Arguments
    {
        public required Vectors Values,
            Mask,
            Metric,
            Verdicts;
        public required Numbers Sizes;
    }
}
