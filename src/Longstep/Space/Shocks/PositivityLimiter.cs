using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Scales each element toward its mean until what must be positive is so at the nodes and the quadrature points (Zhang and Shu 2010).
/// The means stay, so it conserves; and it does nothing to a resolved flow.
/// </summary>
internal sealed unsafe class PositivityLimiter
{
    // No point may fall below this share of the mean. A gas that is almost empty at one point has a huge speed of sound there.
    private const double Margin = 1e-3;

    // Relative to the size of a variable that may vanish: a mean below this is rounding, and water below the other is a film at rest.
    private const double Rounding = 1e-15, Film = 1e-9;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Kernel kernel;
    private readonly MeanRepair repair;
    private readonly Flag badMean = new();
    private readonly double size;
    private readonly int d;

    public PositivityLimiter(Discretization space, double[] magnitudes)
    {
        (this.space, layout, d) = (space, space.Layout, space.Law.Size);
        size = space.Traits.VanishingVariable is { } c ? magnitudes[c] : 0;
        repair = new MeanRepair(space, Rounding * size);
        kernel = space.BlockKernel("Limiter", 0, k =>
        {
            Address state = k.Vectors(), flag = k.Vectors();
            Expr scale = k.Number();
            return (block, geometry) =>
            {
                Address u = state + block * layout.Stride;
                Expr suspect = IsSuspect(k, u, scale) & geometry.IsReal;
                k.IfAny(suspect, () => Limit(k, u, suspect, scale, flag));
            };
        });
    }

    public Fault? Apply(Field u)
    {
        space.Team.Run(kernel, layout.Blocks, u, badMean.Storage, size, layout.Geometry);
        if (!badMean.Take())
        {
            return null;
        }

        Fault? fault = repair.Apply(u.Span);
        space.Team.Run(kernel, layout.Blocks, u, badMean.Storage, size, layout.Geometry);
        _ = badMean.Take();
        return fault;
    }

    /// <summary>A cheap test from the nodes alone. Where no quantity varies by a factor of two, none can reach 0 between them.</summary>
    private Expr IsSuspect(KernelBuilder k, Address u, Expr scale)
    {
        int count = space.Traits.Positives;
        Expr[] range = [];
        k.Sized(layout.Stride * 20, () => range = k.Fold(0, layout.Nodes, Build(2 * count, i => i < count ? double.MaxValue : 0), (i, sofar) =>
        {
            Expr[] positives = space.Law.PositiveSigns(u.Read(i * d, d));
            return Build(2 * count, j => j < count ? Min(sofar[j], positives[j]) : Max(sofar[j], positives[j - count]));
        }));
        Expr suspect = space.Law is ShallowWater ? range[0] <= Film * scale : 0;
        for (int j = 0; j < count; j++)
        {
            suspect |= 2 * range[j] < range[count + j] | range[j] < 0;
        }

        return suspect;
    }

    private void Limit(KernelBuilder k, Address u, Expr suspect, Expr scale, Address flag)
    {
        Law law = space.Law;
        int n = layout.Nodes, degree = law.QuadratureDegree(layout.Mesh.Degree), points = degree >= n ? n + degree + 1 : n;
        int? vanishing = space.Traits.VanishingVariable;
        k.Unrolls = false;
        Address weights = k.Table(layout.Element.Weights), values = k.Scratch(points * d);
        Expr[] mean = k.Fold(0, n, Blocks.Zeros(d), (i, sums) => Build(d, c => sums[c] + 0.5 * weights[i] * u[i * d + c]));
        k.For(0, n * d, i => values[i] = u[i]);
        if (points > n)
        {
            Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, n, d, (i, c) => u[i * d + c]);
            new MirrorMatrix(layout.Element.Interpolation(degree), 1).Apply(k, d, folded, (i, value) => values.Write((i + n) * d, value));
        }

        // Each quantity is concave once those before it are positive, so the chord from the mean bounds it from below.
        Expr[] atMean = k.Pin(law.Positives(mean));
        Expr kept = 1, isGood = 1;
        for (int j = 0; j < atMean.Length; j++)
        {
            Expr least = k.Fold(0, points, [atMean[j]], (i, sofar) => [Min(sofar[0], law.Positives(Build(d, c => mean[c] + kept * (values[i * d + c] - mean[c])))[j])])[0];
            Expr floor = (vanishing is null ? Margin : law is ShallowWater ? 0 : 1e-9) * atMean[j];
            kept = k.Pin(If(least < floor, kept * Max((atMean[j] - floor) / (atMean[j] - least), 0), kept));
            isGood &= vanishing is null ? atMean[j] > 0 : atMean[j] >= -Rounding * scale;
        }

        Flag.RaiseIf(k, flag, suspect & !isGood);
        Expr changes = suspect & isGood & (kept < 1 | atMean[0] < 0), touches = suspect & isGood;
        Expr velocity = law is ShallowWater ? k.Pin(If(mean[0] > Film * scale, mean[1] / mean[0], 0)) : 0;
        Expr shallowest = law is ShallowWater ? k.Fold(0, n, [mean[0]], (i, sofar) => [Min(sofar[0], u[i * d])])[0] : 0;
        k.For(0, n, i =>
        {
            Expr[] old = u.Read(i * d, d), limited = Build(d, c => If(changes, mean[c] + kept * (old[c] - mean[c]), old[c]));
            if (vanishing is { } v)
            {
                limited[v] = If(touches, If(mean[v] > 0, Max(limited[v], 0), 0), old[v]);
            }

            // Near a dry point q/h means nothing, so the whole element moves at its mean velocity.
            if (law is ShallowWater)
            {
                limited[1] = If(touches & (shallowest < 0.1 * mean[0] | mean[0] <= Film * scale), limited[0] * velocity, limited[1]);
            }

            u.Write(i * d, limited);
        });
    }
}
