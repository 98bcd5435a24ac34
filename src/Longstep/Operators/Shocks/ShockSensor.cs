using static Longstep.Expr;

namespace Longstep;

/// <summary>In a kernel: what the <see cref="ShockSensor"/> is shown of an element.</summary>
/// <param name="State">The conserved variables at its nodes.</param>
/// <param name="Outer">Those across a point of its faces.</param>
/// <param name="Normals">By direction: the unit normal of its faces.</param>
/// <param name="InverseSpacing">
/// 1 over the largest width of a subcell. With 0, a shock that viscosity resolves is not excused.
/// </param>
/// <param name="Sizes">The largest magnitude of each conserved variable in the whole solution.</param>
/// <param name="Spreads">The width of its range.</param>
internal sealed record SensedElement(
    NodeBlock State,
    Func<Position, Expr[]> Outer,
    Expr[][] Normals,
    Expr InverseSpacing,
    Address Sizes,
    Address Spreads
);

/// <summary>
/// In a kernel: the troubled-cell indicator (after Persson and Peraire 2006). It takes the energy in the highest modes
/// along each direction and in the jumps on the faces. Each quantity is measured against its spread, and a positive one
/// also against its mean. A fluid is judged by its primitive variables, less what vortices would explain.
/// </summary>
/// <remarks>Its measures are energies: the squares of relative amplitudes.</remarks>
internal sealed class ShockSensor
{
    /// <summary>The decades of energy between a blending coefficient of 0 and one of 1.</summary>
    public const double DefaultWidth = 2;

    /// <summary>The roughness at which the blending coefficient leaves 0.</summary>
    public const double Onset = 6e-3;

    /// <summary>The roughness from which on a flow has a shock.</summary>
    public const double ShockRoughness = 2 * Onset;

    /// <summary>The onset for the ripples that a shock sheds.</summary>
    public const double RippleOnset = 2e-4;

    // The second highest mode counts this much. It is there for a jump whose symmetry wipes out the highest.
    private const double SecondMode = 0.1;

    // At degree 2 the highest mode counts this much.
    private const double Curvature = 0.25;

    // From one pair of modes to the next, those of a jump fall by no more than this factor.
    private const double SlowestDecay = 0.4;

    // Without divergence, a velocity varies more across its own direction than along it. So vortices hold at most this
    // multiple of the energy across, and the rest is compression.
    private const double MostVortical = 10;

    // A shock changes the density by about as much as the Mach number, and vortices by far less. This part of the
    // energy in the Mach number counts as theirs.
    private const double VortexPart = 0.1;

    // Viscosity spreads a weak shock over about three subcells if its roughness is this part of diffusivity / (sound
    // speed × subcell) (Taylor 1910). A jump beyond the second number counts in any case.
    private const double DiffusedPart = 0.35,
        MostDiffused = 0.05;

    // A diffusivity that falls to this part of itself within an element has a front there.
    private const double FrontContrast = 0.1;

    private readonly KernelBuilder k;
    private readonly Law law;
    private readonly LawTraits traits;
    private readonly Cube cube;
    private readonly SensedElement seen;

    // The sensed quantities, as formulas in symbols for the conserved variables.
    private readonly Expr[] symbols,
        sensed;

    // Where each positive quantity is among the sensed ones.
    private readonly int[] positives;

    // By sensed quantity.
    private readonly Expr[] means,
        least,
        spreads;

    // min ρ / max ρ (|v| + c): compression counts by the momentum that it is sure to carry.
    private readonly Expr perVelocity;

    // By sensed quantity and direction: the energy with the decay of the modes heeded, and without.
    private readonly Expr[] energies;

    /// <summary>Records the pass over the element.</summary>
    public ShockSensor(KernelBuilder k, Law law, LawTraits traits, Cube cube, SensedElement seen)
    {
        this.k = k;
        this.law = law;
        this.traits = traits;
        this.cube = cube;
        this.seen = seen;
        symbols = Symbols(law.Size);
        Expr[] ofLaw = law.Positives(symbols);
        sensed = law.Fluid is null ? [.. symbols, .. ofLaw.Except(symbols)] : law.ToPrimitive(symbols);
        positives = law.Fluid is null
            ? Array.ConvertAll(ofLaw, q => Array.IndexOf(sensed, q))
            : Array.ConvertAll(law.PositiveNames, law.PrimitiveIndex);

        int count = sensed.Length;
        Tile values = k.Tile(cube.Nodes * count);
        Address weights = k.Table(cube.Product(Array.ConvertAll(Element.Weights, weight => weight / 2)));
        Expr[] start = [.. Blocks.Zeros(count), .. Build(count, _ => double.MaxValue)];
        Expr[] found = k.Fold(0, cube.Nodes, start, (node, sofar) =>
        {
            Expr[] q = Sensed(seen.State[node]);
            values.Write(node * count, Turned(q));
            return
            [
                .. positives.Length > 0 ? Blocks.AddScaled(sofar[..count], weights[node], q) : sofar[..count],
                .. Build(count, i => positives.Contains(i) ? Smaller(sofar[count + i], q[i]) : sofar[count + i]),
            ];
        });
        (means, least) = (found[..count], found[count..]);
        energies = Energies(values, count);
        perVelocity = Axes == 0 ? 0 : Ratio(least[IFluid.Density], seen.Sizes[IFluid.Velocity]);
        Expr[] widths = seen.Spreads.Read(0, law.Size);

        // spread(q) = Σ |∂q/∂u| spread(u)
        Expr[] gradients = Calculus.Substitute(
            Algebra.MergeDivisions(Calculus.Jacobian(sensed, symbols)),
            symbols,
            law.ToConserved(means[..law.Size])
        );
        spreads = Build(count, i => Sum(law.Size, c => Abs(gradients[i * law.Size + c]) * widths[c]));
    }

    /// <summary>1 where it is nearly dry, or what is not resolved could take a positive quantity to 0.</summary>
    public Expr NearsZero =>
        positives.Aggregate(traits.RunsDry ? Shallows.IsNearlyDry(least[IFluid.Density], seen.Sizes) : 0, (any, i) =>
            any | least[i] < 0 | Square(least[i]) < Energy(i, ripples: 0)
        );

    /// <summary>The roughness of a fluid's velocity, with its vortices.</summary>
    public Expr Velocity =>
        Axes == 0 ? 0 : Motion(ripples: 0) * Square(Ratio(means[IFluid.Density], seen.Spreads[IFluid.Velocity]));

    private ReferenceElement Element => ReferenceElement.Of(cube.Count - 1);

    private int Axes => law.Fluid is null ? 0 : cube.Dimensions;

    private bool Conducts => law.Fluid is not null && traits.HasDiffusion;

    private Expr Sound => law.MaxSpeed(AtRest, Site.Symbolic(law.Dimensions));

    private Expr[] AtRest => law.ToConserved(Build(law.Size, c => law.IsMotion(c) ? 0 : means[c]));

    /// <summary>The roughness of the strongest shock that the element resolves by its viscosity.</summary>
    private Expr Diffused =>
        Smaller(
            DiffusedPart * law.Diffusivity(AtRest, Site.Symbolic(law.Dimensions)) * seen.InverseSpacing / Sound,
            MostDiffused
        );

    /// <summary>
    /// The state that counts beyond a boundary, u + n (f(u) - f*) / max |λ|. A wave that leaves is no jump, and the size
    /// of those that enter shows in what they add to the flux.
    /// </summary>
    public static Expr[] Entering(Law law, Expr[] inner, Expr[] outer, Site at, Expr[] riemannFlux, double normal)
    {
        Expr speed = law.SpeedBetween(inner, outer, at);
        return Blocks.AddScaled(
            inner,
            If(speed > 0, normal / speed, 0),
            Blocks.Subtract(law.Flux(inner, at), riemannFlux)
        );
    }

    /// <summary>
    /// The jump that counts between two materials, [f] / max |λ|. There the state jumps even at rest, but the flux does
    /// not.
    /// </summary>
    public static Expr[] Jump(Law law, (Expr[] U, Site At) from, (Expr[] U, Site At) to, Expr isInterface)
    {
        Expr speed = Larger(law.MaxSpeed(from.U, from.At), law.MaxSpeed(to.U, to.At));
        Expr[] ofFlux = Blocks.Scale(1 / speed, Blocks.Subtract(law.Flux(to.U, to.At), law.Flux(from.U, from.At)));
        return Blocks.Choose(isInterface & speed > 0, ofFlux, Blocks.Subtract(to.U, from.U));
    }

    /// <summary>
    /// What the element does not resolve. Modes that fall off fast count for less, unless the ripples of a shock are
    /// looked for.
    /// </summary>
    public Expr Roughness(Expr ripples) => Judged(ripples, Excuses(), isLocal: true);

    /// <summary>
    /// Whether a troubled element matters on the scale of the whole solution. A shore always does. A gas that is merely
    /// thin somewhere does not.
    /// </summary>
    public Expr IsShock(Expr ripples, Expr isDegenerate)
    {
        Expr overall = Judged(ripples, Excuses(), isLocal: false);
        Expr isStrong = isDegenerate | Roughness(ripples) > ShockRoughness * ShockRoughness;
        return isStrong & (traits.RunsDry ? 1 : !(overall <= RippleOnset * RippleOnset));
    }

    /// <summary>1 where the diffusion all but vanishes in a part of the element.</summary>
    public Expr HasFront(Func<Position, Site> site)
    {
        if (!traits.MayHaveFronts)
        {
            return 0;
        }

        int size = law.Size;
        Expr[] range = [.. Build(size, _ => double.MaxValue), .. Blocks.Zeros(size)];
        k.Sized(KernelBuilder.Looped, () => range = k.Fold(0, cube.Nodes, range, (node, sofar) =>
            {
                Expr[] matrix = law.DiffusionMatrix(seen.State[node], site(node));
                return
                [
                    .. Build(size, c => Smaller(sofar[c], matrix[c * (size + 1)])),
                    .. Build(size, c => Larger(sofar[size + c], matrix[c * (size + 1)])),
                ];
            }));
        return Build(size, c => range[c] < FrontContrast * range[size + c]).Aggregate((a, b) => a | b);
    }

    // Vortices excuse only an element that would be rough without them.
    private Expr Excuses() =>
        Vortices(ripples: 0).IsZero ? 0 : k.Pin(Judged(ripples: 0, excuses: 0, isLocal: true)) > Onset * Onset;

    private Expr Judged(Expr ripples, Expr excuses, bool isLocal)
    {
        // The energy of a relative change that is no shock.
        Expr harmless =
            (excuses.IsZero ? 0 : If(excuses, VortexPart * Ratio(Vortices(ripples), Square(Sound)), 0))
            + (Conducts ? If(ripples, 0, Square(Diffused)) : 0);
        Expr Left(Expr energy, Expr size) => harmless.IsZero ? energy : Max(energy - harmless * Square(size), 0);

        // Where a quantity may vanish, its tails are rough against their own size but harmless. In a slow viscous gas
        // the density has a narrow range, but its faint layers at walls are heat, which subcells would only smear.
        Expr Scale(int i) =>
            Conducts && i == IFluid.Density ? means[i]
            : isLocal && positives.Contains(i) && !traits.MayVanish ? Smaller(spreads[i], means[i])
            : spreads[i];

        Expr compression = Axes == 0 ? 0 : Left(Motion(ripples) - Vortices(ripples), Sound) * Square(perVelocity);
        return Enumerable
            .Range(0, means.Length)
            .Where(i => !law.IsMotion(i))
            .Select(i => Left(Energy(i, ripples), means[i]) * Ratio(1, Square(Scale(i))))
            .Aggregate(compression, Max);
    }

    private Expr Motion(Expr ripples) => Sum(Axes, axis => Energy(IFluid.Velocity + axis, ripples));

    private Expr Vortices(Expr ripples)
    {
        Expr across = Sum(Axes, axis => Sum(Axes, d => d == axis ? 0 : Along(IFluid.Velocity + axis, d, ripples)));
        return across.IsZero ? 0 : Smaller(Motion(ripples), MostVortical * across);
    }

    // Max lets a NaN through.
    private Expr Energy(int item, Expr ripples) => Build(cube.Dimensions, d => Along(item, d, ripples)).Aggregate(Max);

    private Expr Along(int item, int direction, Expr ripples)
    {
        int first = (item * cube.Dimensions + direction) * 2;
        return If(ripples, energies[first + 1], energies[first]);
    }

    // The velocity is taken along the element's own directions.
    private Expr[] Turned(Expr[] q) =>
        Build(q.Length, i => law.IsMotion(i) ? Blocks.Dot(seen.Normals[i - IFluid.Velocity], q[law.Motion]) : q[i]);

    private Expr[] Sensed(Expr[] u) => Calculus.Substitute(sensed, symbols, u);

    /// <summary>
    /// By item and direction: the mean energy over the lines, so that a flow along an axis is judged as on one line.
    /// </summary>
    private Expr[] Energies(Tile values, int count)
    {
        int degree = cube.Count - 1;
        Tile jumps = k.Tile(cube.Faces * cube.FacePoints * count);
        Address faceNodes = NodeBlock.FaceNodes(k, cube);
        k.For(0, cube.Faces * cube.FacePoints, point =>
            jumps.Write(
                point * count,
                Blocks.Subtract(Turned(Sensed(seen.Outer(point))), values.Read(faceNodes.Integer(point) * count, count))
            )
        );

        // The squares of the highest mode, of the second, of the two below those, and of half the jumps.
        Expr[] OnLine(Position item, int direction, Position line)
        {
            Position start = k.IntegerTable(cube.FacePoints, point => cube.LineStart(direction, point)).Integer(line);
            Func<int, int, Expr> folded = MirrorMatrix.FoldVariables(k, cube.Count, 1, (node, _) =>
                values[(start + node * cube.Stride(direction)) * count + item]
            );
            Expr Mode(int n)
            {
                double[] row = Element.Mode(n);
                int terms = n % 2 == 0 ? degree / 2 + 1 : cube.Count / 2;
                return Square(Sum(terms, j => row[j] * folded(0, n % 2 == 0 ? j : degree - j)));
            }

            return
            [
                Mode(degree),
                degree > 3 ? Mode(degree - 1) : 0,
                degree > 2 ? Mode(Math.Max(degree - 2, 2)) + Mode(Math.Max(degree - 3, 1)) : 0,
                0.25 * Sum(2, side => Square(jumps[(line + (2 * direction + side) * cube.FacePoints) * count + item])),
            ];
        }

        // Below degree 3 the highest mode is the slope or the curvature of smooth data, so the jumps must tell.
        double top =
            degree > 2 ? 1
            : degree == 2 ? Curvature * Curvature
            : 0;
        Tile unresolved = k.Tile(count * cube.Dimensions * 2);
        k.For(0, count, item =>
        {
            for (int direction = 0; direction < cube.Dimensions; direction++)
            {
                Expr[] sums = k.Fold(0, cube.FacePoints, [0, 0, 0, 0], (line, sofar) =>
                    Blocks.Add(sofar, OnLine(item, direction, line))
                );
                Expr modes = top * sums[0] + SecondMode * SecondMode * sums[1];

                // If the modes fall off fast, those that the element lacks are smaller still.
                Expr decay =
                    degree > 2 ? Smaller(Ratio(sums[0] + sums[1], SlowestDecay * SlowestDecay * sums[2]), 1) : 1;
                unresolved.Write(
                    (item * cube.Dimensions + direction) * 2,
                    Blocks.Scale(1.0 / cube.FacePoints, [modes * decay + sums[3], modes + sums[3]])
                );
            }
        });
        return unresolved.Read(0, count * cube.Dimensions * 2);
    }
}
