using static Longstep.Expr;

namespace Longstep;

/// <summary>The <see cref="ShockSensor"/> on a line. It gives each element its blending coefficient.</summary>
internal sealed unsafe class LineSensor
{
    private const int OperationsPerValue = 20;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly Ranges ranges;
    private readonly FacePass faces;
    private readonly BlockKernel<Arguments> kernel;
    private readonly Flag acts = new(),
        shock = new();
    private readonly double width;
    private readonly int size;

    /// <param name="space">The discretization.</param>
    /// <param name="ranges">The ranges of the variables.</param>
    /// <param name="width">The decades of energy between a share of 0 and one of 1.</param>
    public LineSensor(Discretization space, Ranges ranges, double width)
    {
        (this.space, layout, size) = (space, space.Layout, space.Law.Size);
        (this.ranges, this.width) = (ranges, width);
        Shares = layout.NewField(1);
        faces = new FacePass(space, "Jump", size, layout.Nodes, size, space.Fluxes.Jump);
        kernel = new(space, "Roughness", OperationsPerValue * layout.Stride, Record);
    }

    /// <summary>By element, valid after <see cref="Sense"/> gave true.</summary>
    public Field Shares { get; }

    /// <summary>
    /// While asleep the sensor finds nothing, at no cost. Steps from a smooth state are taken so, and checked at their
    /// end.
    /// </summary>
    public bool IsOff { get; set; }

    public ShockMemory? Memory { get; set; }

    /// <summary>Whether faint ripples count as the noise of a shock.</summary>
    public bool HasNoise => Memory is { HasNoise: true };

    /// <summary>
    /// Whether that lowers the thresholds. Subcells of low order would do more harm than the ripples.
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

    /// <summary>False if every share is 0.</summary>
    public bool Sense(double* u, double t)
    {
        if (IsOff)
        {
            return false;
        }

        var state = new ReadOnlySpan<double>(u, layout.Length);
        faces.Run(u, t, Outside(0, state, t), Outside(1, state, t));
        kernel.Run(
            new()
            {
                State = u,
                Jumps = faces.Results,
                Shares = Shares,
                Acts = acts.Storage,
                Shock = shock.Storage,
                Sizes = ranges.Sizes,
                Spreads = ranges.Spreads,
                Onset = HasNoise && TakesInRipples ? ShockSensor.RippleOnset : ShockSensor.Onset,
                HasNoise = HasNoise,
                FindsFronts = FindsFronts,
                Time = t,
            }
        );
        FoundShock = shock.Take();
        return FoundAny = acts.Take();
    }

    private ReadOnlySpan<double> Outside(int end, ReadOnlySpan<double> state, double t) =>
        space.IsPeriodic ? [] : space.Ends[end].Sensed(state, t, ranges.Sizes);

    private void Record(KernelBuilder k, Arguments arguments, ElementBlock block)
    {
        var cube = new Cube(layout.Nodes, 1);
        var u = new NodeBlock(block.Items(arguments.State, layout.Stride), cube, size);
        NodeLine jumps = block.Faces(arguments.Jumps, size);
        var seen = new SensedElement(
            u,
            side => Blocks.AddScaled(u[side * (layout.Nodes - 1)], k.Table(-1, 1)[side], jumps[side]),
            Normals: [Site.Unit(0, 1)],
            InverseSpacing: 0, // Artificial viscosity deducts the law's own by itself.
            k[arguments.Sizes],
            k[arguments.Spreads]
        );
        var sensor = new ShockSensor(k, space.Law, space.Traits, cube, seen);
        Expr hasFront = k[arguments.FindsFronts] > 0 & sensor.HasFront(node => block.Site(node, k[arguments.Time]));
        Expr ripples = k[arguments.HasNoise] > 0;
        Expr energy = k.Pin(sensor.Roughness(ripples));
        Expr onset = k[arguments.Onset];
        Expr isDegenerate = sensor.NearsZero | hasFront | !IsFinite(energy);
        Expr fires = block.Geometry.IsReal & (energy > onset * onset | isDegenerate);
        Address share = block.Items(arguments.Shares, 1);
        share[0] = 0;
        k.IfAny(fires, () =>
        {
            share[0] = If(fires, If(isDegenerate, 1, Blending.Ramp(Sqrt(energy), onset, width)), 0);
            Flag.RaiseIf(k, k[arguments.Acts], 1);
            Flag.RaiseIf(k, k[arguments.Shock], fires & sensor.IsShock(ripples, isDegenerate));
        });
    }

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
            HasNoise,
            FindsFronts,
            Time;
    }
}
