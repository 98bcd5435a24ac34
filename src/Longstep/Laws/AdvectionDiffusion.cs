namespace Longstep;

/// <summary>The linear equation ∂u/∂t + v ∂u/∂x = ν ∂²u/∂x².</summary>
public sealed class AdvectionDiffusion : Law
{
    /// <summary>The equation with a constant velocity v and viscosity ν.</summary>
    public AdvectionDiffusion(double velocity = 1, double viscosity = 0)
        : base(["u"], ["u"])
    {
        InputException.Require(
            double.IsFinite(velocity),
            "equation.velocity",
            $"equation.velocity is {velocity}; it must be a finite number."
        );
        Velocity = velocity;
        Viscosity = InputException.RequireNonNegative(viscosity, "equation.viscosity");
    }

    /// <summary>The velocity v.</summary>
    public double Velocity { get; }

    /// <summary>The viscosity ν.</summary>
    public double Viscosity { get; }

    private protected override RiemannSolver[] OwnFluxes => [new(NumericalFlux.Godunov, Upwind, TellsWavesApart: true)];

    internal override int QuadratureDegree(int degree) => degree;

    internal override Expr[] Flux(Expr[] u, Site at) => [at.Along([Velocity]) * u[0]];

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at) => (at.Along([Velocity]), at.Along([Velocity]));

    internal override Expr[] DiffusionMatrix(Expr[] u, Site at) => [Viscosity];

    private Expr[] Upwind(RiemannProblem face) =>
        face.Flux([Expr.If(face.At.Along([Velocity]) > 0, face.Left[0], face.Right[0])]);
}
