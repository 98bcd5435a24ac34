using static Longstep.Expr;

namespace Longstep;

/// <summary>Burgers' equation ∂u/∂t + ∂(u²/2)/∂x = ν ∂²u/∂x².</summary>
/// <param name="viscosity">The viscosity ν.</param>
public sealed class Burgers(double viscosity = 0) : Law(["u"], ["u"])
{
    /// <summary>The viscosity ν.</summary>
    public double Viscosity { get; } = InputException.RequireNonNegative(viscosity, "equation.viscosity");

    private protected override RiemannSolver[] OwnFluxes =>
        [new(NumericalFlux.Godunov, Godunov, TellsWavesApart: true)];

    // On a line, u is a velocity.
    internal override int[][]? VectorPlaces =>
        Dimensions == 1
            ?
            [
                [0],
            ]
            : null;

    internal override int QuadratureDegree(int degree) => (3 * degree + 1) / 2;

    internal override Expr[] Flux(Expr[] u, Site at) => [0.5 * Slant(at) * u[0] * u[0]];

    internal override Expr[] PairVariables(Expr[] u, Site at) => u;

    // It keeps the integral of u² (Tadmor 1987).
    internal override Expr[] PairFlux(Expr[] a, Expr[] b, Expr[] normal) =>
        [1.0 / 6 * Sum(Dimensions, i => normal[i]) * (a[0] * (a[0] + b[0]) + b[0] * b[0])];

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at)
    {
        Expr speed = Slant(at) * u[0];
        return (speed, speed);
    }

    internal override Expr[] DiffusionMatrix(Expr[] u, Site at) => [Viscosity];

    // The flux is the same along every axis.
    private static Expr Slant(Site at) => Sum(at.Normal.Length, i => at.Normal[i]);

    private static Expr[] Godunov(RiemannProblem face)
    {
        Expr sign = If(Slant(face.At) > 0, 1, -1);
        return face.Flux([Larger(Larger(sign * face.Left[0], -(sign * face.Right[0])), 0)]);
    }
}
