namespace Longstep;

/// <summary>The parts of shock capturing that a problem uses.</summary>
internal sealed class Capturing
{
    // Down to this Peclet number, subcells serve a fluid that starts with a jump, where viscosity could drain an element.
    private const double RobustPeclet = 0.3;

    public unsafe Capturing(Discretization space, Magnitudes magnitudes, FlowNumbers flow, ShockCapturing settings)
    {
        (Flow, TopsUpDiffusion) = (flow, space.Traits.HasDiffusion);
        ReferenceElement element = space.Layout.Element;
        CrossingCfl = Math.Min(1, 1.8 * element.Delta / space.Layout.Nodes);
        if (settings.Method == ShockMethod.PerssonPeraire)
        {
            Viscosity = new ArtificialViscosity(space, PerssonPeraire.Model(space, settings.Width!.Value, settings.Strength!.Value));
        }
        else if (settings.Method == ShockMethod.Auto)
        {
            // Subcells are sharper. Viscosity goes better with stiff diffusion.
            Roughness = new Roughness(space, magnitudes, settings.Width!.Value);
            bool mayEmpty = space.Law.Size > 1 && space.Traits.Positives > 0 && Roughness.Sense(space.Initial.Pointer, 0) && Roughness.FoundShock;
            if (!space.Traits.HasDiffusion || (double.IsFinite(flow.Peclet) && (!flow.IsViscous || (mayEmpty && flow.Peclet > RobustPeclet))))
            {
                Subcells = space.Bed is null ? new EvenSubcells(space, Roughness) : new BedSubcells(space, Roughness);
            }
            else
            {
                Viscosity = new ArtificialViscosity(space, ArtificialViscosity.TopUp(space, settings.Strength!.Value), Roughness);
            }

            Limiter = space.Traits.Positives > 0 ? new PositivityLimiter(space, magnitudes, Subcells?.Grid) : null;
        }
    }

    /// <summary>Whether the steps at a shock are the automatic ones of at most two nodes, in which no wave crosses more than a subcell.</summary>
    public bool TakesBriefSteps { get; init; }

    /// <summary>The CFL number of a step of length 1, at the start of the current step.</summary>
    public double CflRate { get; set; }

    /// <summary>The CFL number at which a wave crosses the mean distance between nodes. At high degree the closest nodes set it instead.</summary>
    public double CrossingCfl { get; }

    /// <summary>The CFL number of a step at a shock that has no Lax-Wendroff term.</summary>
    public double ExplicitCfl => 0.8 * CrossingCfl;

    public bool TopsUpDiffusion { get; }

    public FlowNumbers Flow { get; }

    public Roughness? Roughness { get; }

    public Subcells? Subcells { get; }

    public ArtificialViscosity? Viscosity { get; }

    public PositivityLimiter? Limiter { get; }

    /// <summary>The state as the law should see it.</summary>
    public unsafe double* View(double* u, double t) => Subcells is null ? u : Subcells.View(u, t);

    /// <summary>Whether a state has a discontinuity that matters. Without the automatic sensor, asking for viscosity says so.</summary>
    public unsafe bool HasShock(double* u, double t) =>
        Roughness is null ? Viscosity is not null : (Viscosity?.Update(u, t) ?? Roughness.Sense(u, t)) && Roughness.FoundShock;
}
