using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The convective flux across a face of an element or a subcell, as formulas: the Riemann flux, with what a step in the
/// bed, the cross-section or the material does to it.
/// </summary>
internal sealed class FaceFluxes(Discretization space)
{
    private readonly Law law = space.Law;

    /// <summary>
    /// Whether fluxes leave out the pressure. Its gradient is then taken together with the forces that can balance it, so
    /// that they cancel exactly, and each side of a face sees a flux of its own.
    /// </summary>
    public bool SplitsPressure { get; } =
        (space.Terrain is not null || space.Section is not null) && space.Law.HasPressure;

    /// <summary>The length of what <see cref="Across"/> gives.</summary>
    public int Items => SplitsPressure ? 2 * law.Size : law.Size;

    /// <summary>The flux at a point inside an element, for a unit area.</summary>
    public Expr[] Inside(Expr[] u, Site at) => WithoutPressure(law.Flux(u, at), u, at);

    /// <summary>
    /// The flux through the whole face that the left side sees, then the one that the right sees if they can differ.
    /// </summary>
    public Expr[] Across(Face face, Expr isInterface)
    {
        FaceGeometry at = face.Geometry;
        Face met = Meeting(face);
        Expr[] flux = Riemann(met, isInterface);
        if (!SplitsPressure)
        {
            return Blocks.Scale(at.Area, flux);
        }

        Expr[] SeenBy(Expr[] own, Expr[] seen, Site site, Expr ownArea)
        {
            Expr[] through = Blocks.Scale(at.Area, WithoutPressure(flux, seen, site));
            if (ReferenceEquals(ownArea, at.Area))
            {
                return through;
            }

            // The wall of a step speeds the flow up or slows it down, so that the pressure is the same on both sides.
            // It stands still, so it does no work and changes nothing but the momentum.
            Expr[] wide = Blocks.Scale(Narrowing(own, site, ownArea, at.Area), Inside(own, site)),
                narrow = Inside(Narrowed(own, site, ownArea, at.Area), site);
            return Build(law.Size, c => through[c] + (law.MirrorSigns![c] < 0 ? at.Area * (wide[c] - narrow[c]) : 0));
        }

        return
        [
            .. SeenBy(face.Left, met.Left, face.LeftSite, at.LeftArea),
            .. SeenBy(face.Right, met.Right, face.RightSite, at.RightArea),
        ];
    }

    /// <summary>The flux of a unit area with its pressure, where the bed is left out.</summary>
    public Expr[] Whole(Face face) =>
        Riemann(Meeting(face with { Geometry = face.Geometry with { Rise = 0 } }), space.Interfaces.IsOnFace(face));

    /// <summary>
    /// The part of the jump on a face that is not called for by a change of material or cross-section.
    /// </summary>
    public Expr[] Jump(Face face)
    {
        Face met = Meeting(face with { Geometry = face.Geometry with { Rise = 0 } });
        return ShockSensor.Jump(
            law,
            (met.Left, face.LeftSite),
            (met.Right, face.RightSite),
            space.Interfaces.IsOnFace(face)
        );
    }

    private Expr[] Riemann(Face face, Expr isInterface)
    {
        Expr[] plain = space.Solver.Flux(new RiemannProblem(law, face.Left, face.Right, face.Site));
        if (isInterface.IsZero)
        {
            return plain;
        }

        Expr[] transmitted = Transmission.Flux(law, face.Left, face.Right, face.LeftSite, face.RightSite);
        return Build(law.Size, c => If(isInterface, transmitted[c], plain[c]));
    }

    /// <summary>
    /// The two states as they meet: on the higher bed (Audusse et al. 2004), and in the narrower cross-section.
    /// </summary>
    private Face Meeting(Face face)
    {
        FaceGeometry at = face.Geometry;
        return face with
        {
            Left = Narrowed(Raised(face.Left, at.Rise), face.LeftSite, at.LeftArea, at.Area),
            Right = Narrowed(Raised(face.Right, -at.Rise), face.RightSite, at.RightArea, at.Area),
        };
    }

    private Expr[] Raised(Expr[] u, Expr rise) => law.Hydrostatics?.Raised(law, u, rise) ?? u;

    // The same flow through less area: a fluid is faster, and what is merely carried is denser.
    private Expr[] Narrowed(Expr[] u, Site at, Expr ownArea, Expr area)
    {
        if (ReferenceEquals(ownArea, area))
        {
            return u;
        }

        Expr ratio = Narrowing(u, at, ownArea, area);
        Expr[] state = law.ToPrimitive(u);
        return law.ToConserved(
            Build(law.Size, c => !SplitsPressure || law.MirrorSigns![c] < 0 ? ratio * state[c] : state[c])
        );
    }

    /// <summary>
    /// The area whose flow passes a step, over the step's opening. A fluid chokes at the speed of its waves, and the
    /// rest of it meets a wall.
    /// </summary>
    private Expr Narrowing(Expr[] u, Site at, Expr ownArea, Expr area)
    {
        Expr ratio = If(area > 0, ownArea / area, 1);
        if (law.Fluid is null)
        {
            return ratio;
        }

        (Expr least, Expr most) = law.Speeds(u, at);
        (Expr speed, Expr sound) = (Abs(law.ToPrimitive(u)[IFluid.Velocity]), 0.5 * (most - least));
        return If(ratio * speed > sound, Larger(sound / speed, 1), ratio);
    }

    public Expr[] WithoutPressure(Expr[] flux, Expr[] u, Site at)
    {
        Expr[] pressureFlux = SplitsPressure ? law.PressureFlux(u, at) : Blocks.Zeros(law.Size);
        return Build(law.Size, c => flux[c] - pressureFlux[c]);
    }
}
