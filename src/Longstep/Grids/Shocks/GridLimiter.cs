using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Scales each element of a block toward its mean until what must be positive is so (Zhang and Shu 2010), at the nodes
/// or in the subcells. It conserves, and does nothing to a resolved flow.
/// </summary>
internal sealed unsafe class GridLimiter
{
    // No point may fall below this part of the mean, since an almost empty point has huge speeds.
    private const double Margin = 1e-6,
        QuotientMargin = 0.05;

    // Points are looked at closely where a quantity falls to this part of its largest value, or to twice the margin.
    private const double Suspicious = 1e-2;

    private readonly GridSpace space;
    private readonly SubcellMetrics? cells;
    private readonly double[] weights;
    private readonly double margin;
    private readonly ThreadBuffer verdicts;
    private readonly Kernel<Arguments> kernel;

    /// <summary>For nodes. With <paramref name="limits"/> false it only finds what is not finite.</summary>
    public GridLimiter(GridSpace space, bool limits)
        : this(space, null, space.Element.Weights, limits) { }

    /// <summary>For the means of subcells.</summary>
    public GridLimiter(GridSpace space, SubcellMetrics cells, SubcellGrid grid)
        : this(space, cells, grid.Widths, limits: true) { }

    private GridLimiter(GridSpace space, SubcellMetrics? cells, double[] weights, bool limits)
    {
        (this.space, this.cells, this.weights) = (space, cells, weights);
        margin =
            space.Traits.DividesByState ? QuotientMargin
            : space.Traits.MayVanish ? 0
            : Margin;
        verdicts = new ThreadBuffer(space.Team, 2);
        kernel = new(space.Team, "Limiter", (k, arguments) =>
            Record(k, arguments, limits ? space.Traits.Positives : 0)
        );
    }

    /// <summary>After <see cref="Apply"/>: 1 in the lanes that it changed.</summary>
    public double* Changed(Worker worker) => verdicts[worker];

    /// <summary>
    /// After <see cref="Apply"/>: 1 in the lanes that are not finite, or whose mean is not admissible.
    /// </summary>
    public double* Hopeless(Worker worker) => verdicts[worker] + Lanes.Count;

    /// <summary>Limits the lanes in which the mask is above 0.</summary>
    public void Apply(int block, double* values, double* mask, Field sizes, Worker worker) =>
        kernel.Call(
            worker,
            new()
            {
                Values = values,
                Mask = mask,
                Metric = cells is null ? space.Metrics.Values[block] : cells.Values[block],
                Verdicts = verdicts[worker],
                Sizes = sizes,
            }
        );

    private void Record(KernelBuilder k, Arguments arguments, int positives)
    {
        k.Unrolls = false;
        (NodeBlock u, Address sizes, Address verdict) = (
            space.Nodes(k, arguments.Values),
            k[arguments.Sizes],
            k[arguments.Verdicts]
        );

        // A sum carries a NaN along, where a minimum may drop it.
        Expr[] found = k.Fold(
            0,
            space.Cube.Nodes,
            [0, .. Build(2 * positives, i => i < positives ? double.MaxValue : 0)],
            (node, sofar) =>
            {
                Expr[] state = u[node],
                    signs = space.Law.PositiveSigns(state);
                return
                [
                    sofar[0] + Sum(state.Length, c => state[c]),
                    .. Build(positives, j => Smaller(sofar[1 + j], signs[j])),
                    .. Build(positives, j => Larger(sofar[1 + positives + j], signs[j])),
                ];
            }
        );
        Expr isChosen = k[arguments.Mask][0] > 0;
        (verdict[0], verdict[1]) = (0, isChosen & !IsFinite(found[0]));
        Expr isSuspect = positives > 0 && space.Traits.RunsDry ? Shallows.IsNearlyDry(found[1], sizes) : 0;
        for (int j = 0; j < positives; j++)
        {
            isSuspect |= found[1 + j] < Math.Max(Suspicious, 2 * margin) * found[1 + positives + j];
        }

        isSuspect = k.Pin(isSuspect & isChosen);
        k.IfAny(isSuspect, () => Limit(k, arguments, isSuspect));
    }

    private void Limit(KernelBuilder k, Arguments arguments, Expr isSuspect)
    {
        (Law law, LawTraits traits, int size, int points) = (space.Law, space.Traits, space.Size, space.Cube.Nodes);
        (NodeBlock u, Address sizes, Address verdict) = (
            space.Nodes(k, arguments.Values),
            k[arguments.Sizes],
            k[arguments.Verdicts]
        );
        Address table = k.Table(space.Cube.Product(weights));
        Expr Mass(Position point) =>
            cells is null
                ? space.Metrics.In(k, arguments.Metric).Mass(point)
                : cells.Jacobian(k[arguments.Metric], point) * cells.Area(k[arguments.Metric], point);
        Expr[] sums = k.Fold(0, points, Blocks.Zeros(size + 1), (point, sofar) =>
            Blocks.AddScaled(sofar, table[point] * Mass(point), [.. u[point], 1])
        );
        Expr[] mean = k.Pin(Blocks.Scale(1 / sums[size], sums[..size]));
        Expr[] Scaled(Expr[] center, Expr part, Expr[] old) => Build(size, c => center[c] + part * (old[c] - mean[c]));

        // Each quantity is concave once those before it are positive, so the chord from the mean bounds it from below.
        Expr[] atMean = k.Pin(law.Positives(mean));
        Expr rounding = RoundOff.OfSum * traits.PositiveVariables.Select(c => sizes[c]).Aggregate((Expr)0, Larger);
        (Expr kept, Expr isGood) = (1, 1);
        for (int j = 0; j < atMean.Length; j++)
        {
            Expr least = k.Fold(0, points, [atMean[j]], (point, sofar) =>
                [Smaller(sofar[0], law.Positives(Scaled(mean, kept, u[point]))[j])]
            )[0];
            Expr floor = margin * atMean[j];
            kept = k.Pin(
                If(least < floor, If(atMean[j] > 0, kept * (atMean[j] - floor) / (atMean[j] - least), 0), kept)
            );
            isGood &= traits.MayVanish ? atMean[j] >= -rounding : atMean[j] > 0;
        }

        Expr applies = k.Pin(isSuspect & isGood & (traits.RunsDry ? 1 : kept < 1));
        (verdict[0], verdict[1]) = (applies, verdict[1] > 0 | (isSuspect & !isGood));
        Expr[] center = k.Pin(traits.WithoutRounding(mean));
        k.IfAny(applies, () => k.Loop(0, points, point =>
            {
                Expr[] old = u[point];
                Expr[] state = traits.WithoutRounding(Blocks.Choose(kept < 1, Scaled(center, kept, old), old));
                Expr[] bounded = Build(size, c =>
                    traits.RunsDry && law.IsMotion(c)
                        ? Shallows.BoundedFlow(state, sizes, c - IFluid.Velocity)
                        : state[c]
                );
                u[point] = Blocks.Choose(applies, bounded, old);
            }));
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
