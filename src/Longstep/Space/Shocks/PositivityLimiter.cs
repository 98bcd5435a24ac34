using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Scales each element toward its mean until what must be positive is so (Zhang and Shu 2010): in every subcell if there are subcells,
/// else at the nodes and the quadrature points. The means stay, so it conserves; and it does nothing to a resolved flow.
/// </summary>
internal sealed unsafe class PositivityLimiter
{
    // No point may fall below this share of the mean. An almost empty point has huge speeds.
    private const double Margin = 1e-6, QuotientMargin = 0.05;

    // Relative to the greatest depth: water below the first is a film at rest, and below the second it may not outrun a dam break.
    private const double Film = 1e-9, Shallow = 1e-3;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Magnitudes magnitudes;
    private readonly Kernel kernel;
    private readonly MeanRepair repair;
    private readonly Flag badMean = new();
    private readonly int d;

    public PositivityLimiter(Discretization space, Magnitudes magnitudes, SubcellGrid? grid)
    {
        (this.space, layout, this.magnitudes, d, repair) = (space, space.Layout, magnitudes, space.Law.Size, new MeanRepair(space));
        kernel = space.BlockKernel("Limiter", KernelBuilder.Looped, k =>
        {
            Address state = k.Vectors(), flag = k.Vectors(), sizes = k.Numbers();
            Expr rounding = k.Number();
            return (block, geometry) =>
            {
                Address u = state + block * layout.Stride;
                Expr suspect = IsSuspect(k, u, sizes) & geometry.IsReal;
                k.IfAny(suspect, () => Limit(k, u, grid, suspect, rounding, sizes, flag));
            };
        });
    }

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

    private bool Scale(Field u)
    {
        space.Team.Run(kernel, layout.Blocks, u, badMean.Storage, magnitudes.Sizes, magnitudes.Rounding, layout.Geometry);
        return badMean.Take();
    }

    /// <summary>A cheap test from the nodes alone. Where no quantity varies by a factor of two, none can reach 0 between them.</summary>
    private Expr IsSuspect(KernelBuilder k, Address u, Address sizes)
    {
        int count = space.Traits.Positives;
        Expr[] range = k.Fold(0, layout.Nodes, Build(2 * count, i => i < count ? double.MaxValue : 0), (i, sofar) =>
        {
            Expr[] positives = space.Law.PositiveSigns(u.Read(i * d, d));
            return Build(2 * count, j => j < count ? Smaller(sofar[j], positives[j]) : Larger(sofar[j], positives[j - count]));
        });
        Expr suspect = space.Law is ShallowWater ? range[0] <= Shallow * sizes[0] : 0;
        for (int j = 0; j < count; j++)
        {
            suspect |= 2 * range[j] < range[count + j] | range[j] < 0;
        }

        return suspect;
    }

    private void Limit(KernelBuilder k, Address u, SubcellGrid? grid, Expr suspect, Expr rounding, Address sizes, Address flag)
    {
        (Law law, int n, bool mayVanish) = (space.Law, layout.Nodes, space.Traits.MayVanish);
        Address weights = k.Table(layout.Element.Weights);
        Expr[] mean = k.Fold(0, n, Blocks.Zeros(d), (i, sums) => Build(d, c => sums[c] + 0.5 * weights[i] * u[i * d + c]));
        (Address values, int points) = Points(k, u, grid);

        // Each quantity is concave once those before it are positive, so the chord from the mean bounds it from below.
        Expr[] atMean = k.Pin(law.Positives(mean));
        Expr kept = 1, isGood = 1, least = 0;
        for (int j = 0; j < atMean.Length; j++)
        {
            least = k.Fold(0, points, [atMean[j]], (i, sofar) => [Smaller(sofar[0], law.Positives(Build(d, c => mean[c] + kept * (values[i * d + c] - mean[c])))[j])])[0];
            Expr floor = (space.Bed is not null ? 0 : space.Traits.DividesByState ? QuotientMargin : Margin) * atMean[j];
            kept = k.Pin(If(least < floor, If(atMean[j] > 0, kept * (atMean[j] - floor) / (atMean[j] - least), 0), kept));
            isGood &= mayVanish ? atMean[j] >= -rounding : atMean[j] > 0;
        }

        Flag.RaiseIf(k, flag, suspect & !isGood);
        Expr applies = suspect & isGood, velocity = law is ShallowWater ? k.Pin(MeanVelocity(mean, sizes)) : 0;
        Expr[] center = k.Pin(space.Traits.WithoutRounding(mean));
        k.For(0, n, i =>
        {
            Expr[] old = u.Read(i * d, d), scaled = Build(d, c => If(kept < 1, center[c] + kept * (old[c] - mean[c]), old[c]));
            scaled = grid is null ? space.Traits.WithoutRounding(scaled) : scaled;

            // Near a dry point q/h means nothing, so the whole element moves at its mean velocity.
            if (law is ShallowWater)
            {
                scaled[1] = If(least < (grid is null ? 0.01 : 1e-3) * mean[0] | mean[0] <= 0.1 * Shallow * sizes[0], scaled[0] * velocity, scaled[1]);
            }

            u.Write(i * d, Build(d, c => If(applies, scaled[c], old[c])));
        });
    }

    private static Expr MeanVelocity(Expr[] mean, Address sizes)
    {
        Expr velocity = mean[1] / mean[0], fastest = 2 * sizes[1] / sizes[0];
        return If(mean[0] > Shallow * sizes[0], velocity, If(mean[0] > Film * sizes[0], Smaller(Larger(velocity, -fastest), fastest), 0));
    }

    private (Address Values, int Count) Points(KernelBuilder k, Address u, SubcellGrid? grid)
    {
        int n = layout.Nodes, degree = space.Law.QuadratureDegree(n - 1), nodes = grid is null ? n : 0;
        double[][] between = grid?.ToMeans ?? (degree < n ? [] : layout.Element.Interpolation(degree));
        if (between.Length == 0)
        {
            return (u, n);
        }

        Address values = k.Scratch((nodes + between.Length) * d);
        k.For(0, nodes * d, i => values[i] = u[i]);
        new MirrorMatrix(between, 1).Apply(k, d, MirrorMatrix.FoldVariables(k, n, d, (i, c) => u[i * d + c]), (i, value) => values.Write((i + nodes) * d, value));
        return (values, nodes + between.Length);
    }
}
