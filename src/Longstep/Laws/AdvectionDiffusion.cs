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

    /// <summary>
    /// The velocity as formulas in the coordinates and the time, with a component for each axis, in place of
    /// <see cref="Velocity"/>. The flux is v u.
    /// </summary>
    public Func<Expr[], Expr, Expr[]>? VelocityAt { get; init; }

    /// <summary>The viscosity ν.</summary>
    public double Viscosity { get; }

    private protected override RiemannSolver[] OwnFluxes => [new(NumericalFlux.Godunov, Upwind, TellsWavesApart: true)];

    internal override int QuadratureDegree(int degree) => degree;

    internal override Expr[] Flux(Expr[] u, Site at) => [at.Along(Flow(at)) * u[0]];

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at)
    {
        Expr speed = at.Along(Flow(at));
        return (speed, speed);
    }

    internal override Expr[] PairVariables(Expr[] u, Site at) => [u[0], .. Flow(at)];

    // The product of the means keeps the integral of u² in a flow without divergence.
    internal override Expr[] PairFlux(Expr[] a, Expr[] b, Expr[] normal) =>
        [0.5 * Blocks.Dot(normal, Blocks.Mean(a[1..], b[1..])) * (a[0] + b[0])];

    internal override Expr[] DiffusionMatrix(Expr[] u, Site at) => [Viscosity];

    private Expr[] Upwind(RiemannProblem face) =>
        face.Flux([Expr.If(face.At.Along(Flow(face.At)) > 0, face.Left[0], face.Right[0])]);

    private Expr[] Flow(Site at)
    {
        Expr[] velocity = VelocityAt?.Invoke(at.Position, at.Time) ?? Blocks.Scale(Velocity, Site.Unit(0, Dimensions));
        InputException.Require(
            velocity.Length == Dimensions,
            "equation.velocity",
            $"equation.velocity has {velocity.Length} components; give one for each of the {Dimensions} dimensions."
        );
        return velocity;
    }
}
