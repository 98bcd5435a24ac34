using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Scales each element toward its mean until what must be positive is so (Zhang and Shu 2010): in every subcell if
/// there are subcells, else at the nodes and the quadrature points. The means stay, so it conserves; and it does
/// nothing to a resolved flow.
/// </summary>
internal sealed unsafe class PositivityLimiter
{
    // No point may fall below this part of the mean, since an almost empty point has huge speeds. A flux with a
    // quotient that no pressure bounds needs more.
    private const double Margin = 1e-6,
        QuotientMargin = 0.05;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Magnitudes magnitudes;
    private readonly SubcellGeometry? subcells;
    private readonly BlockKernel<Arguments> kernel;
    private readonly MeanRepair repair;
    private readonly Flag badMean = new();
    private readonly int size;

    public PositivityLimiter(Discretization space, Magnitudes magnitudes, SubcellGeometry? subcells)
    {
        (this.space, layout, size) = (space, space.Layout, space.Law.Size);
        (this.magnitudes, this.subcells) = (magnitudes, subcells);
        repair = new MeanRepair(space);
        kernel = new(space, "Limiter", KernelBuilder.Looped, (k, arguments, block) =>
        {
            Expr isSuspect = IsSuspect(k, block.State(arguments.State), k[arguments.Sizes]) & block.Geometry.IsReal;
            k.IfAny(isSuspect, () => Limit(k, arguments, block, isSuspect));
        });
    }

    // A shore stays dry on a nodal grid, and so does a front.
    private double LeastPart =>
        space.Traits.DividesByState ? QuotientMargin
        : space.Traits.MayVanish && subcells is { Grid.IsNodal: true } ? 0
        : Margin;

    public Fault? Apply(Field u)
    {
        if (!Scale(u))
        {
            return null;
        }

        Fault? fault = repair.Apply(u.Span, magnitudes.Rounding);
        Scale(u);
        return fault;
    }

    /// <summary>True if some element's mean is itself not admissible.</summary>
    private bool Scale(Field u)
    {
        kernel.Run(
            new()
            {
                State = u,
                Weights = space.Section?.Weights,
                Cells = subcells?.Values,
                BadMean = badMean.Storage,
                Sizes = magnitudes.Sizes,
                Rounding = magnitudes.Rounding,
            }
        );
        return badMean.Take();
    }

    /// <summary>
    /// A cheap test from the nodes alone. Where no quantity varies by a factor of two, none can reach 0 between them.
    /// </summary>
    private Expr IsSuspect(KernelBuilder k, NodeLine u, Address sizes)
    {
        int count = space.Traits.Positives;
        Expr[] range = k.Fold(0, u.Count, Build(2 * count, i => i < count ? double.MaxValue : 0), (node, sofar) =>
        {
            Expr[] positives = space.Law.PositiveSigns(u[node]);
            return
            [
                .. Build(count, j => Smaller(sofar[j], positives[j])),
                .. Build(count, j => Larger(sofar[count + j], positives[j])),
            ];
        });
        Expr isSuspect = space.Traits.RunsDry ? Shallows.IsNearlyDry(range[0], sizes) : 0;
        for (int j = 0; j < count; j++)
        {
            isSuspect |= 2 * range[j] < range[count + j] | range[j] < 0;
        }

        return isSuspect;
    }

    private void Limit(KernelBuilder k, Arguments arguments, ElementBlock block, Expr isSuspect)
    {
        (Law law, LawTraits traits) = (space.Law, space.Traits);
        NodeLine u = block.State(arguments.State);
        SubcellBlock? cells = subcells?.In(k, block, arguments.Cells);
        Expr[] mean = Mean(
            k,
            u,
            space.Section is null ? k.Table(layout.Element.Weights) : block.Items(arguments.Weights, u.Count)
        );
        NodeLine points = Points(k, u, cells);

        // Each quantity is concave once those before it are positive, so the chord from the mean bounds it from below.
        Expr[] atMean = k.Pin(law.Positives(mean));
        Expr kept = 1,
            isGood = 1;
        for (int j = 0; j < atMean.Length; j++)
        {
            Expr Positive(Position point) =>
                law.Positives(Build(size, c => mean[c] + kept * (points[point, c] - mean[c])))[j];
            Expr least = k.Fold(0, points.Count, [atMean[j]], (point, sofar) => [Smaller(sofar[0], Positive(point))])[
                0
            ];
            Expr floor = LeastPart * atMean[j];
            kept = k.Pin(
                If(least < floor, If(atMean[j] > 0, kept * (atMean[j] - floor) / (atMean[j] - least), 0), kept)
            );
            isGood &= traits.MayVanish ? atMean[j] >= -k[arguments.Rounding] : atMean[j] > 0;
        }

        Flag.RaiseIf(k, k[arguments.BadMean], isSuspect & !isGood);
        Expr applies = isSuspect & isGood;
        Expr[] center = k.Pin(traits.WithoutRounding(mean));
        Expr[] Scaled(Expr[] old) => Build(size, c => If(kept < 1, center[c] + kept * (old[c] - mean[c]), old[c]));

        var flowChanges = NodeLine.Scratch(k, u.Count, 1);
        bool boundsFlow = traits.RunsDry && cells is not null;
        if (boundsFlow)
        {
            k.For(0, u.Count, cell =>
            {
                Expr[] state = Scaled(points[cell]);
                flowChanges[cell] =
                [
                    If(applies, Shallows.BoundedFlow(state, k[arguments.Sizes]) - state[IFluid.Velocity], 0),
                ];
            });
        }

        k.For(0, u.Count, node =>
        {
            Expr[] old = u[node];
            Expr[] scaled = subcells is { Grid.IsNodal: false } ? Scaled(old) : traits.WithoutRounding(Scaled(old));
            u[node] = Build(size, c => If(applies, scaled[c], old[c]));
        });
        if (boundsFlow)
        {
            cells!.FromMeans.Apply(k, flowChanges, (node, change) => u[node, IFluid.Velocity] += change[0]);
        }
    }

    private Expr[] Mean(KernelBuilder k, NodeLine u, Address weights)
    {
        Expr[] sums = k.Fold(0, u.Count, Blocks.Zeros(size + 1), (node, sofar) =>
            [.. Build(size, c => sofar[c] + weights[node] * u[node, c]), sofar[size] + weights[node]]
        );
        return k.Pin(Blocks.Scale(space.Section is null ? 0.5 : 1 / sums[size], sums[..size]));
    }

    /// <summary>The states that must be admissible.</summary>
    private NodeLine Points(KernelBuilder k, NodeLine u, SubcellBlock? cells)
    {
        if (cells is not null)
        {
            var means = NodeLine.Scratch(k, u.Count, size);
            cells.ToMeans.Apply(k, u, (cell, mean) => means[cell] = mean);
            return means;
        }

        if (space.QuadratureDegree < u.Count)
        {
            return u;
        }

        var points = NodeLine.Scratch(k, u.Count + space.QuadratureDegree + 1, size);
        k.For(0, u.Count, node => points[node] = u[node]);
        new MirrorMatrix(layout.Element.Interpolation(space.QuadratureDegree), 1).Apply(k, u, (point, value) =>
            points[point + u.Count] = value
        );
        return points;
    }

    private struct Arguments
    {
        public required Vectors State,
            Weights,
            Cells,
            BadMean;
        public required Numbers Sizes;
        public required Number Rounding;
    }
}
