namespace Longstep;

/// <summary>The parts of shock capturing that a problem uses.</summary>
internal sealed unsafe class Capturing
{
    // Down to this Peclet number, subcells serve a fluid that starts with a jump, where viscosity could drain an
    // element.
    private const double RobustPeclet = 0.3;

    // In units of the time that a wave takes to cross the mean distance between nodes: a substep on even subcells and
    // on nodal ones, which are narrow at the faces, and a whole step without the Lax-Wendroff term.
    private const double EvenSubstep = 0.5,
        NodalSubstep = 0.3,
        ExplicitStep = 0.8;

    // The subcells at the faces, of which a wave may cross this many in such a step.
    private const double NarrowCellsCrossed = 2;

    // At degree 5 the CFL number's unit is this many mean distances between nodes.
    private const double NodesPerDelta = 1.8;

    /// <param name="space">The discretization.</param>
    /// <param name="ranges">The sizes of the variables.</param>
    /// <param name="flow">The kind of flow at the start.</param>
    /// <param name="settings">With every choice filled in.</param>
    /// <param name="mayFollowFronts">Whether the integrator can take diffusion on subcells.</param>
    /// <param name="seeksSteady">Whether Newton's method is to find a steady state.</param>
    public Capturing(
        Discretization space,
        Ranges ranges,
        FlowNumbers flow,
        ShockCapturing settings,
        bool mayFollowFronts,
        bool seeksSteady
    )
    {
        (Flow, TopsUpDiffusion, ReferenceElement element) = (flow, space.Traits.HasDiffusion, space.Layout.Element);
        CrossingCfl = Math.Min(1, NodesPerDelta * element.Delta / space.Layout.Nodes);
        if (settings.Method == ShockMethod.PerssonPeraire)
        {
            Viscosity = new ArtificialViscosity(
                space,
                PerssonPeraire.Model(space, settings.Width!.Value, settings.Strength!.Value)
            );
        }
        else if (settings.Method == ShockMethod.Auto)
        {
            Sensor = new LineSensor(space, ranges, settings.Width!.Value);
            bool isStiff = HasStiffDiffusion(space);
            FollowsFronts = isStiff && space.Traits.MayHaveFronts && mayFollowFronts;

            // Subcells are sharper. Viscosity goes better with stiff diffusion, and has no limiters for Newton's method
            // to stumble over.
            if ((isStiff || (seeksSteady && !NeedsSubcells(space, ranges))) && !FollowsFronts)
            {
                Viscosity = new ArtificialViscosity(space, ArtificialViscosity.TopUp(settings.Strength!.Value), Sensor);
            }
            else
            {
                bool isNodal = FollowsFronts || space.Terrain is not null || space.Interfaces.LieInsideElements;
                Subcells = new Subcells(
                    space,
                    Sensor,
                    ranges,
                    isNodal ? SubcellGrid.Nodal(element) : SubcellGrid.Even(element)
                );
                (Sensor.TakesInRipples, Sensor.FindsFronts) = (!isNodal, FollowsFronts);
            }

            Limiter = space.Traits.Positives > 0 ? new LineLimiter(space, ranges, Subcells?.Geometry) : null;
        }

        bool hasNarrowCells = Subcells is { Grid.IsNodal: true };
        SubstepCfl = CrossingCfl * (hasNarrowCells ? NodalSubstep : EvenSubstep);
        ExplicitCfl = hasNarrowCells
            ? NarrowCellsCrossed * element.Delta * element.Weights[0]
            : ExplicitStep * CrossingCfl;
    }

    /// <summary>
    /// Whether the steps at a shock are the automatic ones of at most two nodes, in which no wave crosses more than a
    /// subcell.
    /// </summary>
    public bool TakesBriefSteps { get; init; }

    /// <summary>The CFL number of a step of length 1, at the start of the current step.</summary>
    public double CflRate { get; set; }

    /// <summary>
    /// The CFL number at which a wave crosses the mean distance between nodes. At high degree the closest nodes set it
    /// instead.
    /// </summary>
    public double CrossingCfl { get; }

    /// <summary>The CFL number of a substep on subcells.</summary>
    public double SubstepCfl { get; }

    /// <summary>The CFL number of a step at a shock that has no Lax-Wendroff term.</summary>
    public double ExplicitCfl { get; }

    /// <summary>Whether the law has a diffusion of its own, to which artificial viscosity only adds.</summary>
    public bool TopsUpDiffusion { get; }

    /// <summary>Whether the subcells take the diffusion too, which may vanish or jump with the state.</summary>
    public bool FollowsFronts { get; }

    public FlowNumbers Flow { get; }

    public LineSensor? Sensor { get; }

    public Subcells? Subcells { get; }

    public ArtificialViscosity? Viscosity { get; }

    public LineLimiter? Limiter { get; }

    /// <summary>The state as the law should see it.</summary>
    public double* View(double* u, double t) => Subcells is null ? u : Subcells.View(u, t);

    /// <summary>
    /// Whether a state has a discontinuity that matters. Without the automatic sensor, asking for viscosity says so.
    /// </summary>
    public bool HasShock(double* u, double t) =>
        Sensor is null ? Viscosity is not null : (Viscosity?.Update(u, t) ?? Sensor.Sense(u, t)) && Sensor.FoundShock;

    /// <summary>Viscosity would let water climb a shore, and mix materials or layers that are at rest.</summary>
    private static bool NeedsSubcells(Discretization space, Ranges ranges) =>
        space.Interfaces.MayExist
        || space.Terrain is { Hydrostatics.IsSurface: false }
        || (
            space.Traits.RunsDry
            && ranges.Range(IFluid.Density).Low <= Shallows.NearlyDry * ranges.Sizes[IFluid.Density]
        );

    private bool HasStiffDiffusion(Discretization space)
    {
        if (!space.Traits.HasDiffusion || !double.IsFinite(Flow.Peclet))
        {
            return space.Traits.HasDiffusion;
        }

        bool mayEmpty =
            space.Law.Size > 1
            && space.Traits.Positives > 0
            && Sensor!.Sense(space.Initial.Pointer, 0)
            && Sensor.FoundShock;
        return Flow.IsViscous && !(mayEmpty && Flow.Peclet > RobustPeclet);
    }
}
