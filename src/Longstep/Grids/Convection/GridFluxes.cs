using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The convective flux across a face, as formulas: the Riemann flux, with what a step in the bed or the material does
/// to it.
/// </summary>
internal sealed class GridFluxes(GridSpace space)
{
    // Relative to their size: fluxes or speeds that differ by more belong to two materials.
    private const double LeastContrast = 1e-9;

    private readonly Law law = space.Law;

    /// <summary>
    /// Whether the two sides of a face may have different laws. Across a periodic boundary any formula of the place may
    /// jump.
    /// </summary>
    public bool MayMeetInterfaces { get; } =
        space.Traits.FluxJumpsInSpace || (space.Traits.FluxVariesInSpace && space.Layout.HasPeriodicFaces);

    public PlaceSwitches Materials { get; } = PlaceSwitches.OfFlux(space.Law);

    public bool HasBed { get; } = space.Law.Hydrostatics is { IsSurface: true };

    /// <summary>Whether a nonconservative term lets the two sides of a face see different fluxes.</summary>
    public bool DifferBySide { get; } = space.Law.Nonconservative is { ActsAtFaces: true };

    /// <summary>
    /// Whether the flux leaves shear and contacts undamped, which lets a strong shock along the mesh break up (Quirk
    /// 1994).
    /// </summary>
    public bool MayFormCarbuncles { get; } = space.Law.Fluid is not null && space.Solver.TellsWavesApart;

    /// <summary>
    /// The flux that the left side sees, and the one that the right side does.
    /// </summary>
    /// <param name="left">The side that the normal points away from.</param>
    /// <param name="right">The other.</param>
    /// <param name="shock">From 0 to 1: how far the face lies within a strong shock.</param>
    public (Expr[] Left, Expr[] Right) Across(FaceSide left, FaceSide right, Expr shock)
    {
        Expr[] RiemannFlux(Expr[] before, Expr[] after)
        {
            Expr[] plain = space.Solver.Flux(new RiemannProblem(law, before, after, left.Site));
            return MayFormCarbuncles && !shock.IsZero ? TowardHll(plain, shock, 1, before, after, left.Site) : plain;
        }

        if (DifferBySide)
        {
            return law.Nonconservative!.AtFace(law, left, right, RiemannFlux);
        }

        Expr[] flux = RiemannFlux(left.State, right.State);
        return (flux, flux);
    }

    /// <summary>1 where the two sides have different laws.</summary>
    public Expr IsInterface(FaceSide left, FaceSide right)
    {
        Expr[] Traits(Site at) =>
            [.. law.Flux(left.State, at), .. law.Flux(right.State, at), law.SpeedBetween(left.State, right.State, at)];
        Expr[] magnitudes =
        [
            .. law.Magnitudes(left.State, left.Site).Zip(law.Magnitudes(right.State, right.Site), Larger),
        ];
        (Expr[] own, Expr[] other) = (Traits(left.Site), Traits(right.Site));
        Expr speed = Larger(own[^1], other[^1]);
        return Build(own.Length, i =>
                Abs(own[i] - other[i]) > LeastContrast * speed * (i + 1 < own.Length ? magnitudes[i % law.Size] : 1)
            )
            .Aggregate((a, b) => a | b);
    }

    public Expr[] Transmitted(FaceSide left, FaceSide right) =>
        Transmission.Flux(law, left.State, right.State, left.Site, right.Site);

    /// <summary>
    /// A flux, which is times a length, moved toward HLL's by how far its face runs through a strong shock.
    /// </summary>
    public Expr[] TowardHll(Expr[] flux, Expr shock, Expr length, Expr[] left, Expr[] right, Site at)
    {
        Expr[] damped = Blocks.Scale(length, Hll.Flux(new RiemannProblem(law, left, right, at)));
        return Blocks.Choose(shock > 0, Blocks.AddScaled(flux, shock, Blocks.Subtract(damped, flux)), flux);
    }
}
