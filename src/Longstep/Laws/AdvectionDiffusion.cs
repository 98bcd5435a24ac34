namespace Longstep;

/// <summary>The linear equation ∂u/∂t + v ∂u/∂x = ν ∂²u/∂x².</summary>
public sealed class AdvectionDiffusion : Law
{
    /// <summary>The equation with a constant velocity v and viscosity ν.</summary>
    public AdvectionDiffusion(double velocity = 1, double viscosity = 0)
        : base(["u"], ["u"])
    {
        InputException.Require(double.IsFinite(velocity), "equation.velocity", $"equation.velocity is {velocity}; it must be a finite number.");
        Velocity = velocity;
        Viscosity = InputException.RequireNonNegative(viscosity, "equation.viscosity");
    }

    /// <summary>The velocity v.</summary>
    public double Velocity { get; }

    /// <summary>The viscosity ν.</summary>
    public double Viscosity { get; }

    internal override NumericalFlux[] Fluxes => [NumericalFlux.Godunov, NumericalFlux.Rusanov];

    internal override int QuadratureDegree(int degree) => degree;

    internal override Expr[] Flux(Expr[] u, Expr x, Expr t) => [Velocity * u[0]];

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Expr x, Expr t) => (Velocity, Velocity);

    internal override Expr[] DiffusionMatrix(Expr[] u, Expr x, Expr t) => [Viscosity];

    // Both fluxes are the upwind flux here.
    internal override Expr[] FaceFlux(NumericalFlux kind, Expr[] left, Expr[] right, Expr x, Expr t) => Flux(Velocity > 0 ? left : right, x, t);
}
