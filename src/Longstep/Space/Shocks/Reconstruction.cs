using static Longstep.Expr;

namespace Longstep;

/// <summary>In a kernel: the limited states at the two edges of a subcell. They are of fifth order where the data are smooth and monotone.</summary>
internal sealed class Reconstruction
{
    // Both were fitted on the shock tubes of the manual, and checked on random ones. A steepness of 1 is the usual TVD bound.
    private const double GasSteepness = 1.35, MostFlattening = 1.85;

    private readonly KernelBuilder k;
    private readonly Law law;
    private readonly LawTraits traits;
    private readonly Address weights;
    private readonly int d;

    // A gas is limited wave by wave if its flux tells waves apart. With Rusanov's it is treated like any other system.
    private readonly Gas? gas;
    private readonly bool usesPrimitives;

    public Reconstruction(KernelBuilder k, Discretization space, SubcellGrid grid)
    {
        (this.k, law, traits, d) = (k, space.Law, space.Traits, space.Law.Size);
        gas = space.Flux == NumericalFlux.Rusanov ? null : law as Gas;
        usesPrimitives = gas is not null || law is ShallowWater;
        weights = k.Table([.. Enumerable.Range(0, grid.Widths.Length).SelectMany(cell => LinearWeights(grid, cell))]);
    }

    /// <summary>The change, cut down to the smaller of two bounds, and 0 if they differ in sign.</summary>
    public static Expr Monotone(Expr change, Expr a, Expr b) => Smaller(Larger(change, Smaller(Larger(a, b), 0)), Larger(Smaller(a, b), 0));

    /// <summary>The variables that are limited.</summary>
    public Expr[] Variables(Expr[] u) => usesPrimitives ? law.ToPrimitive(u) : u;

    /// <summary>The conserved state at the left edge and then at the right, from <see cref="Variables"/> in the five subcells around this one.</summary>
    public Expr[] Edges(Position cell, Expr[] mean, Expr[] stencil)
    {
        Expr At(int place, int c) => stencil[(place + 2) * d + c];
        Expr impedance = gas is null ? 1 : Sqrt(Abs(gas.Gamma * At(0, 2) * At(0, 0))), admittance = 1 / impedance, softness = Square(At(0, 0) * admittance);
        Expr[] ToWaves(Expr[] y) => gas is null ? y : [y[0] - y[2] * softness, y[2] - impedance * y[1], y[2] + impedance * y[1]];
        Expr[] FromWaves(Expr[] w) => gas is null ? w : [w[0] + 0.5 * (w[1] + w[2]) * softness, 0.5 * (w[2] - w[1]) * admittance, 0.5 * (w[1] + w[2])];
        Expr[][] steps = [.. Enumerable.Range(-2, 4).Select(place => ToWaves(Build(d, c => At(place + 1, c) - At(place, c))))];
        Expr[] linear = weights.Read(cell * 8, 8), falls = new Expr[d], rises = new Expr[d];
        Expr kept = gas is null ? 1 : k.Pin(1 - SlowShock(stencil[d..(2 * d)], stencil[(3 * d)..(4 * d)]));
        for (int c = 0; c < d; c++)
        {
            Expr[] forward = Array.ConvertAll(steps, step => step[c]);
            Expr Change(Expr[] along, int first) =>
                k.Pin(kept * Bounded(Sum(4, i => linear[first + i] * along[i]), along, gas is null ? 1 : GasSteepness, keepsExtrema: gas is not null && c == 0));
            (falls[c], rises[c]) = (Change([forward[3], forward[2], forward[1], forward[0]], 0), Change(forward, 4));
        }

        Expr[] Edge(int sign, Expr[] waves)
        {
            Expr[] changes = FromWaves(waves), edge = Build(d, c => At(0, c) + sign * changes[c]);
            for (int c = 0; c < d && usesPrimitives; c += 2)
            {
                edge[c] = Larger(edge[c], 0.5 * Smaller(At(0, c), At(sign, c)));
            }

            return k.Pin(usesPrimitives ? law.ToConserved(edge) : Admissible(edge, mean));
        }

        return [.. Edge(-1, falls), .. Edge(1, rises)];
    }

    /// <summary>
    /// The change from the mean to the left edge and to the right, of the quartic through five means. Each is a weighted sum of the four
    /// steps between those means, taken in the direction of its edge. The subcells beyond the element mirror those inside.
    /// </summary>
    private static double[] LinearWeights(SubcellGrid grid, int cell)
    {
        int n = grid.Widths.Length;
        double Width(int i) => grid.Widths[i < 0 ? -1 - i : i >= n ? 2 * n - 1 - i : i];
        double[] Toward(int sign)
        {
            double[] widths = [.. Enumerable.Range(-2, 5).Select(place => Width(cell + sign * place))], edges = [.. Enumerable.Range(0, 6).Select(i => widths.Take(i).Sum())];
            double[] slopes = new Lagrange(edges).Derivative()[3];
            double[] ofMeans = [.. widths.Select((width, i) => width * slopes.Skip(i + 1).Sum())];
            return [-ofMeans[0], -ofMeans[0] - ofMeans[1], ofMeans[3] + ofMeans[4], ofMeans[4]];
        }

        return [.. Toward(-1), .. Toward(1)];
    }

    /// <summary>The bounds of Suresh and Huynh (1997). Without room for smooth extrema, they are those of a TVD limiter.</summary>
    private static Expr Bounded(Expr change, Expr[] steps, Expr steepness, bool keepsExtrema)
    {
        Expr far = steps[1], near = steps[2], own = near - far, steepest = steepness * far;
        if (!keepsExtrema)
        {
            return Monotone(change, near, steepest);
        }

        Expr Curvature(Expr other) => Larger(Smaller(Smaller(own, other), Smaller(4 * own - other, 4 * other - own)), 0) + Smaller(Larger(Larger(own, other), Larger(4 * own - other, 4 * other - own)), 0);
        Expr middle = 0.5 * (near - Curvature(steps[3] - near)), onward = 0.5 * far + 4.0 / 3 * Curvature(far - steps[0]);
        Expr lowest = Smaller(Larger(Smaller(near, middle), Smaller(steepest, onward)), 0), highest = Larger(Smaller(Larger(near, middle), Larger(steepest, onward)), 0);
        return Smaller(Larger(change, lowest), highest);
    }

    /// <summary>How much to flatten: a strong shock that creeps across the subcells sheds noise, unless it is smeared a little more.</summary>
    private static Expr SlowShock(Expr[] before, Expr[] after)
    {
        Expr jump = Abs(after[2] - before[2]), strength = jump / (jump + 0.5 * Smaller(before[2], after[2]));
        Expr flow = Abs(after[0] - before[0]) * Larger(Abs(before[1]), Abs(after[1]));
        Expr slowness = 1 - 2 * Abs(after[0] * after[1] - before[0] * before[1]) / flow;
        return If(after[1] < before[1] & slowness > 0, MostFlattening * strength * slowness, 0);
    }

    // Limiting each variable alone does not bound a pressure.
    private Expr[] Admissible(Expr[] edge, Expr[] mean)
    {
        Expr[] atEdge = law.PositiveSigns(edge), atMean = law.PositiveSigns(mean);
        Expr isGood = 1;
        for (int j = 0; j < atEdge.Length; j++)
        {
            isGood &= atEdge[j] >= (traits.DividesByState ? 0.25 : traits.MayVanish ? 0 : 0.05) * atMean[j];
        }

        return Build(d, c => If(isGood, edge[c], mean[c]));
    }
}
