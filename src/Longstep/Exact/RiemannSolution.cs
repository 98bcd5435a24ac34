namespace Longstep;

/// <summary>
/// What becomes of a jump between two constant states. It depends on x and t only through the speed x/t.
/// </summary>
internal abstract class RiemannSolution
{
    /// <summary>
    /// The solution for two finite states, or null if the law has no exact solver or a state is not physical.
    /// </summary>
    public static RiemannSolution? Of(Law law, double[] left, double[] right)
    {
        Expr[] u = Expr.Symbols(law.Size);
        Site at = Site.Symbolic();
        (Expr x, Expr t) = (at.X, at.Time);
        if (
            law is not { Area: null, Hydrostatics: null }
            || !law.WholeSource(u, at).Concat(law.DiffusionMatrix(u, at)).All(term => term.IsZero)
        )
        {
            return null;
        }

        return law switch
        {
            Gas { EquationOfState: PerfectGas gas } when GasRiemann.IsPhysical(left) && GasRiemann.IsPhysical(right) =>
                new GasRiemann(gas.Gamma, left, right),
            ShallowWater water when left[0] >= 0 && right[0] >= 0 => new WaterRiemann(water.Gravity, left, right),
            { Size: 1 } when law.Flux(u, at) is var flux && !Calculus.DependsOn(flux, x, t) => ScalarRiemann.Of(
                flux[0],
                u[0],
                left[0],
                right[0]
            ),
            _ => null,
        };
    }

    /// <summary>
    /// The values of the law's variables on the ray x/t = <paramref name="speed"/>, which may be infinite.
    /// </summary>
    public abstract double[] At(double speed);

    public double[] At(double offset, double time) =>
        At(
            time > 0 ? offset / time
            : offset < 0 ? double.NegativeInfinity
            : double.PositiveInfinity
        );
}
