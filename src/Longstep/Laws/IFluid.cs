namespace Longstep;

/// <summary>
/// What boundaries need to know of a law that describes a fluid. Its first variable is a density or a depth, and its
/// second a velocity. States here are in <see cref="Law.Variables"/>; those of a release have only the velocity along
/// the flow.
/// </summary>
internal interface IFluid
{
    const int Density = 0,
        Velocity = 1;

    FluidLayout Layout { get; }

    /// <summary>The state of fluid that was at rest and has sped up without loss.</summary>
    Expr[] Released(Expr[] atRest, Expr velocity);

    /// <summary>
    /// The speed at which <see cref="Released"/> is as fast as its waves, so that the flow is choked.
    /// </summary>
    Expr FastestRelease(Expr[] atRest);

    /// <summary>The density below which a flow of mass, if it is given alone, cannot enter.</summary>
    Expr LeastDensity(Expr inflow);

    /// <summary>The same density and velocity at a temperature, or null if the fluid conducts no heat.</summary>
    Expr[]? AtTemperature(Expr[] state, Expr temperature);
}
