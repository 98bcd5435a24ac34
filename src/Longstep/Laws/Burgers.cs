using static Longstep.Expr;

namespace Longstep;

/// <summary>Burgers' equation ∂u/∂t + ∂(u²/2)/∂x = ν ∂²u/∂x².</summary>
/// <param name="viscosity">The viscosity ν.</param>
public sealed class Burgers(double viscosity = 0) : Law(["u"], ["u"])
{
    /// <summary>The viscosity ν.</summary>
    public double Viscosity { get; } = InputException.RequireNonNegative(viscosity, "equation.viscosity");

    internal override NumericalFlux[] Fluxes => [NumericalFlux.Godunov, NumericalFlux.Rusanov];

    internal override double[] MirrorSigns => [-1];

    internal override int QuadratureDegree(int degree) => (3 * degree + 1) / 2;

    internal override Expr[] Flux(Expr[] u, Expr x, Expr t) => [0.5 * u[0] * u[0]];

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Expr x, Expr t) => (u[0], u[0]);

    internal override Expr[] DiffusionMatrix(Expr[] u, Expr x, Expr t) => [Viscosity];

    internal override Expr[] FaceFlux(NumericalFlux kind, Expr[] left, Expr[] right, Expr x, Expr t) =>
        kind == NumericalFlux.Godunov ? Flux([Larger(Larger(left[0], -right[0]), 0)], x, t) : base.FaceFlux(kind, left, right, x, t);
}
