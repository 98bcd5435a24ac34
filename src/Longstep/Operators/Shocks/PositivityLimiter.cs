using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// In a kernel: scales the states at the points of an element toward their mean, u ← ū + θ (u - ū), until what must be
/// positive is so (Zhang and Shu 2010). It conserves, and does nothing to a resolved flow.
/// </summary>
/// <param name="k">The kernel.</param>
/// <param name="law">The law.</param>
/// <param name="traits">Its traits.</param>
/// <param name="sizes">The largest magnitude of each variable.</param>
internal sealed class PositivityLimiter(KernelBuilder k, Law law, LawTraits traits, Address sizes)
{
    // No point may fall below this part of the mean, since an almost empty point has huge speeds. A flux with a
    // quotient that no pressure bounds needs more, and a shore or a front stays dry.
    private readonly double margin =
        traits.DividesByState ? 0.05
        : traits.MayVanish ? 0
        : 1e-6;

    /// <summary>
    /// A cheap first look: whether a quantity falls to some part of its largest value, and whether all is finite.
    /// </summary>
    public (Expr IsSuspect, Expr IsFinite) Screen(NodeLine points, double part)
    {
        int count = traits.Positives;
        Expr[] start = [.. Build(count, _ => double.MaxValue), .. Blocks.Zeros(count + 1)];

        // The least values, the largest, and a sum, which carries a NaN along where a minimum may drop it.
        Expr[] found = k.Fold(0, points.Count, start, (point, sofar) =>
        {
            Expr[] u = points[point];
            Expr[] signs = law.PositiveSigns(u);
            return
            [
                .. Build(count, j => Smaller(sofar[j], signs[j])),
                .. Build(count, j => Larger(sofar[count + j], signs[j])),
                sofar[^1] + Sum(u.Length, c => u[c]),
            ];
        });
        Expr isSuspect = traits.RunsDry ? Shallows.IsNearlyDry(found[0], sizes) : 0;
        for (int j = 0; j < count; j++)
        {
            isSuspect |= found[j] < Math.Max(part, 2 * margin) * found[count + j];
        }

        return (isSuspect, IsFinite(found[^1]));
    }

    /// <summary>Limits the points in place. Tells where it has, and where the mean itself is not admissible.</summary>
    public (Expr IsChanged, Expr HasBadMean) Limit(NodeLine points, Func<Position, Expr> weight, Expr isSuspect)
    {
        int size = law.Size;
        Expr[] sums = k.Fold(0, points.Count, Blocks.Zeros(size + 1), (point, sofar) =>
            Blocks.AddScaled(sofar, weight(point), [.. points[point], 1])
        );
        Expr[] mean = k.Pin(Blocks.Scale(1 / sums[size], sums[..size]));
        Expr theta = Scaling(mean, points.Count, point => Blocks.Subtract(points[point], mean), margin);
        Expr rounding = RoundOff.OfSum * traits.PositiveVariables.Select(c => sizes[c]).Aggregate((Expr)0, Larger);
        Expr isGood = law.Positives(mean)
            .Aggregate((Expr)1, (all, value) => all & (traits.MayVanish ? value >= -rounding : value > 0));
        Expr isChanged = k.Pin(isSuspect & isGood & (traits.RunsDry ? 1 : theta < 1));
        Expr[] center = k.Pin(traits.WithoutRounding(mean));
        k.IfAny(isChanged, () => k.Loop(0, points.Count, point =>
            {
                Expr[] old = points[point];
                Expr[] scaled = Blocks.AddScaled(center, theta, Blocks.Subtract(old, mean));
                Expr[] state = Shallows.Bounded(law, traits, Blocks.Choose(theta < 1, scaled, old), sizes);
                points[point] = Blocks.Choose(isChanged, state, old);
            }));
        return (isChanged, isSuspect & !isGood);
    }

    /// <summary>A θ ≤ 1 at which ū + θ δ keeps a part of each positive quantity q(ū), for all deviations δ.</summary>
    public Expr Scaling(Expr[] mean, int count, Func<Position, Expr[]> deviation, double part)
    {
        // Each q is concave once those before it are positive, so the chord from the mean bounds it from below:
        // θ ← θ (q̄ - floor) / (q̄ - min q).
        Expr theta = 1;
        foreach ((int j, Expr atMean) in k.Pin(law.Positives(mean)).Index())
        {
            Expr least = k.Fold(0, count, [atMean], (point, sofar) =>
                [Smaller(sofar[0], law.Positives(Blocks.AddScaled(mean, theta, deviation(point)))[j])]
            )[0];
            Expr floor = part * atMean;
            theta = k.Pin(If(least < floor, If(atMean > 0, theta * (atMean - floor) / (atMean - least), 0), theta));
        }

        return theta;
    }
}
