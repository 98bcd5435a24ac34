using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The sensor of automatic shock capturing. It gives each element a share from 0 (resolved) to 1 (a discontinuity), from its highest
/// modes and the jumps on its faces. Each variable is measured against its range, and each positive quantity against its local mean.
/// </summary>
internal sealed unsafe class Roughness
{
    public const double DefaultWidth = 2;

    // The relative roughness at which the share leaves 0.
    private const double Onset = 6e-3, AlertOnset = 2e-4;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Magnitudes magnitudes;
    private readonly FacePass faces;
    private readonly Kernel kernel;
    private readonly Flag acts = new(), shock = new();
    private readonly int d;

    /// <param name="space">The discretization.</param>
    /// <param name="magnitudes">The ranges of the variables.</param>
    /// <param name="width">The decades of energy between a share of 0 and one of 1.</param>
    public Roughness(Discretization space, Magnitudes magnitudes, double width)
    {
        (this.space, layout, this.magnitudes, d) = (space, space.Layout, magnitudes, space.Law.Size);
        Shares = layout.NewField(1);
        faces = new FacePass(space, "Jump", d, layout.Nodes, d, face => Build(d, c => face.Right[c] - face.Left[c]));
        kernel = space.BlockKernel("Roughness", KernelBuilder.Unrolled, k =>
        {
            Address state = k.Vectors(), jumps = k.Vectors(), spreads = k.Numbers(), shares = k.Vectors(), actsFlag = k.Vectors(), shockFlag = k.Vectors();
            Expr onset = k.Number();
            return (block, geometry) =>
            {
                (Expr overall, Expr local, Expr nearsZero) = Measure(k, state + block * layout.Stride, jumps.Read(block * d, 2 * d), spreads);
                Expr fires = geometry.IsReal & (Larger(overall, local) > onset * onset | nearsZero);
                shares[block] = 0;
                k.IfAny(fires, () =>
                {
                    shares[block] = If(fires, If(nearsZero, 1, Smaller((Sqrt(Larger(overall, local)) - onset) / ((Math.Pow(10, width / 2) - 1) * onset), 1)), 0);
                    actsFlag[0] = 1;
                    Flag.RaiseIf(k, shockFlag, fires & (overall > 4 * Onset * Onset | (nearsZero & overall > AlertOnset * AlertOnset)));
                });
            };
        });
    }

    /// <summary>By element, valid after <see cref="Sense"/> gave true.</summary>
    public Field Shares { get; }

    /// <summary>While asleep the sensor finds nothing, at no cost. Steps from a smooth state are taken so, and checked at their end.</summary>
    public bool IsAsleep { get; set; }

    /// <summary>Once a flow has had a shock, faint ripples are its noise rather than features, and the sensor takes them in. Not over a bed, where subcells are only of second order.</summary>
    public bool IsAlert { get; set; }

    /// <summary>Whether the state last sensed has a share above 0.</summary>
    public bool FoundAny { get; private set; }

    /// <summary>Whether the state last sensed has a jump, or a shore, that matters on the scale of the whole solution.</summary>
    public bool FoundShock { get; private set; }

    /// <summary>False if every share is 0.</summary>
    public bool Sense(double* u, double t)
    {
        if (IsAsleep)
        {
            return false;
        }

        if (space.Ends is [var left, var right])
        {
            var state = new ReadOnlySpan<double>(u, layout.Length);
            faces.Run(u, t, left.Sensed(state, t), right.Sensed(state, t));
        }
        else
        {
            faces.Run(u, t);
        }

        space.Team.Run(kernel, layout.Blocks, u, faces.Results, magnitudes.Spreads, Shares, acts.Storage, shock.Storage, IsAlert && space.Bed is null ? AlertOnset : Onset, layout.Geometry);
        FoundShock = shock.Take();
        return FoundAny = acts.Take();
    }

    // The two measures are squared.
    private (Expr Overall, Expr Local, Expr NearsZero) Measure(KernelBuilder k, Address u, Expr[] jumps, Address spreads)
    {
        (Law law, int degree) = (space.Law, layout.Mesh.Degree);
        Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, layout.Nodes, d, (i, c) => u[i * d + c]);
        Expr[] Mode(int n, Expr weight)
        {
            double[] row = layout.Element.Mode(n);
            return k.Pin(Build(d, c => weight * Sum(n % 2 == 0 ? degree / 2 + 1 : layout.Nodes / 2, j => row[j] * folded(c, n % 2 == 0 ? j : degree - j))));
        }

        // Below degree 3 the highest mode is the slope or the curvature of smooth data, so the jumps must tell.
        Expr[] mean = Mode(0, 1), slope = Mode(1, 1);
        Expr[][] signs = [Build(d, c => 0.5 * jumps[c]), Build(d, c => 0.5 * jumps[d + c]), Mode(degree, degree > 2 ? 1 : 0.25 * (degree - 1)), Mode(degree - 1, degree > 3 ? 0.1 : 0)];
        Expr Energy(Func<Expr[], Expr> part) => Sum(signs.Length, s => Square(part(signs[s])));
        Expr overall = Largest(d, c => (Energy(sign => sign[c]), Square(spreads[c] + Abs(slope[c]))));

        int count = space.Traits.Positives;
        Expr[] positives = law.Positives(mean), gradients = Law.JacobianOf((y, _, _) => law.Positives(y), mean, 0, 0), means = k.Pin(law.PositiveSigns(mean));
        Expr local = space.Traits.MayVanish ? 0 : k.Pin(Largest(count, j => (Energy(sign => Sum(d, c => gradients[j * d + c] * sign[c])), Square(positives[j]))));
        Expr[] least = means;
        k.Sized(20 * layout.Stride, () => least = k.Fold(0, count > 0 ? layout.Nodes : 0, means, (i, sofar) =>
        {
            Expr[] values = law.PositiveSigns(u.Read(i * d, d));
            return Build(count, j => Smaller(sofar[j], values[j]));
        }));
        Expr nearsZero = law is ShallowWater ? least[0] <= 1e-3 * spreads[0] : 0;
        for (int j = 0; j < count; j++)
        {
            nearsZero |= least[j] < 0.1 * means[j] | least[j] < 0;
        }

        return (k.Pin(overall), local, nearsZero);
    }

    private static Expr Largest(int count, Func<int, (Expr Energy, Expr Scale)> ratio)
    {
        Expr largest = 0;
        for (int i = 0; i < count; i++)
        {
            (Expr energy, Expr scale) = ratio(i);
            largest = Larger(largest, energy / Larger(scale, 1e-300));
        }

        return largest;
    }
}
