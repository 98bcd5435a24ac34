namespace Longstep;

/// <summary>
/// The order of a fluid's variables: the density or depth, the components of the momentum, the energy if it has one,
/// and the tracers. The primitive variables have the same places: the velocity, the pressure, and the tracers per unit
/// of mass.
/// </summary>
internal sealed record FluidLayout(int Dimensions, bool HasEnergy, int TracerCount)
{
    public Range Motion => IFluid.Velocity..Energy;

    /// <summary>The place of the energy and of the pressure, if the fluid has them.</summary>
    public int Energy => IFluid.Velocity + Dimensions;

    public Range Tracers => FirstTracer..(FirstTracer + TracerCount);

    private int FirstTracer => Energy + (HasEnergy ? 1 : 0);

    /// <summary>A state or a flux from its parts. What is left out is 0.</summary>
    public Expr[] Compose(Expr density, Expr[] motion, Expr? energy = null, Expr[]? tracers = null) =>
        [
            density,
            .. motion,
            .. HasEnergy ? [energy ?? 0] : Array.Empty<Expr>(),
            .. tracers ?? Blocks.Zeros(TracerCount),
        ];
}
