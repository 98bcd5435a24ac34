using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The sensor of automatic shock capturing. It gives each element a share from 0 (resolved) to 1 (a discontinuity),
/// from its highest modes and the jumps on its faces. Each variable is measured against its range, and each positive
/// quantity against its local mean.
/// </summary>
internal sealed unsafe class Roughness
{
    public const double DefaultWidth = 2;

    // The relative roughness at which the share leaves 0.
    public const double Onset = 6e-3;

    /// <summary>The roughness from which on a flow has a shock.</summary>
    public const double ShockRoughness = 2 * Onset;

    // The onset while the sensor is alert.
    public const double AlertOnset = 2e-4;

    // The second highest mode counts this much. It is there for a jump whose symmetry wipes out the highest.
    private const double SecondMode = 0.1;

    // At degree 2 the highest mode counts this much.
    private const double Curvature = 0.25;

    // From one pair of modes to the next, those of a jump fall by no more than this factor.
    private const double SlowestDecay = 0.4;

    // A diffusivity that falls to this part of itself within an element has a front there.
    private const double FrontContrast = 0.1;

    private const int OperationsPerValue = 20;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Magnitudes magnitudes;
    private readonly FacePass faces;
    private readonly Flag acts = new(),
        shock = new();
    private readonly double width;
    private readonly int size;

    /// <param name="space">The discretization.</param>
    /// <param name="magnitudes">The ranges of the variables.</param>
    /// <param name="width">The decades of energy between a share of 0 and one of 1.</param>
    public Roughness(Discretization space, Magnitudes magnitudes, double width)
    {
        (this.space, layout, size) = (space, space.Layout, space.Law.Size);
        (this.magnitudes, this.width) = (magnitudes, width);
        Shares = layout.NewField(1);
        faces = new FacePass(space, "Jump", size, layout.Nodes, size, space.Fluxes.Jump);
    }

    /// <summary>By element, valid after <see cref="Sense"/> gave true.</summary>
    public Field Shares { get; }

    /// <summary>
    /// While asleep the sensor finds nothing, at no cost. Steps from a smooth state are taken so, and checked at their
    /// end.
    /// </summary>
    public bool IsAsleep { get; set; }

    /// <summary>Whether faint ripples count as the noise of a shock.</summary>
    public bool IsAlert { get; set; }

    /// <summary>
    /// Whether being alert lowers the thresholds. Subcells of low order would do more harm than the ripples.
    /// </summary>
    public bool TakesInRipples { get; set; } = true;

    /// <summary>Whether an element in which the diffusion all but vanishes is rough.</summary>
    public bool FindsFronts { get; set; }

    /// <summary>Whether the state last sensed has a share above 0.</summary>
    public bool FoundAny { get; private set; }

    /// <summary>
    /// Whether the state last sensed has a jump, or a shore, that matters on the scale of the whole solution.
    /// </summary>
    public bool FoundShock { get; private set; }

    private BlockKernel<Arguments> CalmKernel => field ??= Compile(heedsDecay: layout.Mesh.Degree > 2);

    private BlockKernel<Arguments> AlertKernel => field ??= Compile(heedsDecay: false);

    /// <summary>False if every share is 0.</summary>
    public bool Sense(double* u, double t)
    {
        if (IsAsleep)
        {
            return false;
        }

        MeasureJumps(u, t);
        (IsAlert ? AlertKernel : CalmKernel).Run(
            new()
            {
                State = u,
                Jumps = faces.Results,
                Shares = Shares,
                Acts = acts.Storage,
                Shock = shock.Storage,
                Sizes = magnitudes.Sizes,
                Spreads = magnitudes.Spreads,
                Onset = IsAlert && TakesInRipples ? AlertOnset : Onset,
                FindsFronts = FindsFronts,
                Time = t,
            }
        );
        FoundShock = shock.Take();
        return FoundAny = acts.Take();
    }

    /// <summary>
    /// The energy that counts as unresolved, from the squares of the two highest modes. Below degree 3 the highest is
    /// the slope or the curvature of smooth data, so the jumps must tell.
    /// </summary>
    public static Expr Unresolved(int degree, Expr top, Expr second) =>
        (
            degree > 2 ? 1
            : degree == 2 ? Curvature * Curvature
            : 0
        ) * top
        + SecondMode * SecondMode * second;

    /// <summary>
    /// Modes that fall off fast count for less, since those that the element lacks are then smaller still.
    /// </summary>
    public static Expr DecayFactor(Expr highestPair, Expr nextPair) =>
        Smaller(Ratio(highestPair, nextPair) / (SlowestDecay * SlowestDecay), 1);

    /// <summary>The share of an element, for so many decades of energy between 0 and 1.</summary>
    public static Expr Ramp(Expr roughness, Expr onset, double width) =>
        Smaller((roughness - onset) / ((Math.Pow(10, width / 2) - 1) * onset), 1);

    private void MeasureJumps(double* u, double t)
    {
        if (space.Ends is not [var left, var right])
        {
            faces.Run(u, t);
            return;
        }

        var state = new ReadOnlySpan<double>(u, layout.Length);
        faces.Run(u, t, left.Sensed(state, t, magnitudes.Sizes), right.Sensed(state, t, magnitudes.Sizes));
    }

    private BlockKernel<Arguments> Compile(bool heedsDecay) =>
        new(space, "Roughness", KernelBuilder.Unrolled, (k, arguments, block) =>
        {
            Measures found = Measure(k, arguments, block, heedsDecay);
            Expr onset = k[arguments.Onset];
            Expr fires = block.Geometry.IsReal & (found.Largest > onset * onset | found.NearsZero);
            Address share = block.Items(arguments.Shares, 1);
            share[0] = 0;
            k.IfAny(fires, () =>
            {
                Expr ramp = Ramp(Sqrt(found.Largest), onset, width);
                share[0] = If(fires, If(found.NearsZero, 1, ramp), 0);
                Flag.RaiseIf(k, k[arguments.Acts], 1);

                // A shore always matters. A gas that is merely thin somewhere does not.
                Expr isShore = found.NearsZero & (space.Traits.RunsDry ? 1 : found.Overall > AlertOnset * AlertOnset);
                Flag.RaiseIf(
                    k,
                    k[arguments.Shock],
                    fires & (found.Overall > ShockRoughness * ShockRoughness | isShore)
                );
            });
        });

    /// <param name="k">The kernel.</param>
    /// <param name="arguments">Its arguments.</param>
    /// <param name="block">The elements.</param>
    /// <param name="heedsDecay">
    /// Whether modes that fall off fast count for less, since those that the element lacks are then smaller still.
    /// </param>
    private Measures Measure(KernelBuilder k, Arguments arguments, ElementBlock block, bool heedsDecay)
    {
        (Law law, int degree) = (space.Law, layout.Mesh.Degree);
        NodeLine u = block.State(arguments.State),
            jumps = block.Faces(arguments.Jumps, size);
        Func<int, int, Expr> folded = u.Fold(k);
        Expr[] Mode(int n)
        {
            double[] row = layout.Element.Mode(n);
            int terms = n % 2 == 0 ? degree / 2 + 1 : layout.Nodes / 2;
            return k.Pin(Build(size, c => Sum(terms, j => row[j] * folded(c, n % 2 == 0 ? j : degree - j))));
        }

        Expr[] mean = Mode(0),
            slope = Mode(1),
            top = Mode(degree),
            second = degree > 3 ? Mode(degree - 1) : Blocks.Zeros(size);
        Expr[][] lower = heedsDecay ? [Mode(Math.Max(degree - 2, 2)), Mode(Math.Max(degree - 3, 1))] : [];
        Expr[][] halfJumps = [Blocks.Scale(0.5, jumps[0]), Blocks.Scale(0.5, jumps[1])];
        Expr Energy(Func<Expr[], Expr> part)
        {
            Expr modes = Unresolved(degree, Square(part(top)), Square(part(second)));
            if (heedsDecay)
            {
                modes *= DecayFactor(Square(part(top)) + Square(part(second)), Sum(2, i => Square(part(lower[i]))));
            }

            return Sum(2, side => Square(part(halfJumps[side]))) + modes;
        }

        Address spreads = k[arguments.Spreads];
        Expr overall = Build(size, c => Ratio(Energy(values => values[c]), Square(spreads[c] + Abs(slope[c]))))
            .Aggregate((Expr)0, Larger);
        Expr[] positives = law.Positives(mean),
            gradients = Calculus.JacobianAt(law.Positives, mean);
        Expr[] local = k.Pin(
            Build(positives.Length, j =>
                Ratio(Energy(values => Sum(size, c => gradients[j * size + c] * values[c])), Square(positives[j]))
            )
        );
        Expr nearsZero = NearsZero(k, u, mean, local, k[arguments.Sizes]) | HasFront(k, arguments, block);

        // Where a quantity may vanish, its tails are rough against their own size but harmless.
        overall = k.Pin(overall);
        return new Measures(
            overall,
            k.Pin(space.Traits.MayVanish ? overall : local.Aggregate(overall, Larger)),
            nearsZero
        );
    }

    /// <summary>
    /// 1 where what the element does not resolve could take a positive quantity to 0, and where it is nearly dry.
    /// </summary>
    private Expr NearsZero(KernelBuilder k, NodeLine u, Expr[] mean, Expr[] local, Address sizes)
    {
        Expr[] atMean = k.Pin(space.Law.PositiveSigns(mean)),
            least = atMean;
        k.Sized(OperationsPerValue * layout.Stride, () =>
            least = k.Fold(0, local.Length > 0 ? u.Count : 0, atMean, (node, sofar) =>
                [.. sofar.Zip(space.Law.PositiveSigns(u[node]), Smaller)]
            )
        );
        Expr nearsZero = space.Traits.RunsDry ? Shallows.IsNearlyDry(least[0], sizes) : 0;
        for (int j = 0; j < local.Length; j++)
        {
            nearsZero |= least[j] < 0 | Square(least[j]) < local[j] * Square(atMean[j]);
        }

        return nearsZero;
    }

    private Expr HasFront(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        if (!space.Traits.MayHaveFronts)
        {
            return 0;
        }

        NodeLine u = block.State(arguments.State);
        Expr[] range = [];
        k.Sized(KernelBuilder.Looped, () =>
            range = k.Fold(0, u.Count, Build(2 * size, i => i < size ? double.MaxValue : 0), (node, sofar) =>
            {
                Expr[] matrix = space.Law.DiffusionMatrix(u[node], block.Site(node, k[arguments.Time]));
                return
                [
                    .. Build(size, c => Smaller(sofar[c], matrix[c * (size + 1)])),
                    .. Build(size, c => Larger(sofar[size + c], matrix[c * (size + 1)])),
                ];
            })
        );
        return k[arguments.FindsFronts] > 0
            & Build(size, c => range[c] < FrontContrast * range[size + c]).Aggregate((a, b) => a | b);
    }

    /// <param name="Overall">The squared roughness against the ranges.</param>
    /// <param name="Largest">The larger of that and the one against the local means.</param>
    /// <param name="NearsZero">1 if the element is wholly rough in any case.</param>
    private sealed record Measures(Expr Overall, Expr Largest, Expr NearsZero);

    private struct Arguments
    {
        public required Vectors State,
            Jumps,
            Shares,
            Acts,
            Shock;
        public required Numbers Sizes,
            Spreads;
        public required Number Onset,
            FindsFronts,
            Time;
    }
}
