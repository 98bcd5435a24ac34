using static Longstep.Expr;

namespace Longstep;

/// <summary>The compressible Navier-Stokes equations of a perfect gas, in the variables rho, v and p.</summary>
/// <param name="viscosity">The dynamic viscosity η.</param>
/// <param name="prandtl">The Prandtl number.</param>
/// <param name="gamma">The ratio of specific heats.</param>
/// <param name="gasConstant">R in p = ρ R T.</param>
public sealed class NavierStokes(
    double viscosity,
    double prandtl = 0.75,
    double gamma = 1.4,
    double gasConstant = 287.28
) : Gas(gamma)
{
    /// <summary>The dynamic viscosity η.</summary>
    public double Viscosity { get; } = InputException.RequireNonNegative(viscosity, "equation.viscosity");

    /// <summary>The Prandtl number.</summary>
    public double Prandtl { get; } = InputException.RequirePositive(prandtl, "equation.prandtl");

    /// <summary>R in p = ρ R T.</summary>
    public double GasConstant { get; } = InputException.RequirePositive(gasConstant, "equation.gas_constant");

    internal override Expr[] DiffusionMatrix(Expr[] u, Site at)
    {
        var gas = new GasState(u, Gamma);
        Expr v = gas.Velocity[0],
            shear = 4.0 / 3 * Viscosity * gas.Volume,
            heat = Gamma * Viscosity / Prandtl * gas.Volume;
        return
        [
            0,
            0,
            0,
            -(shear * v),
            shear,
            0,
            (heat - shear) * v * v - heat * (u[2] * gas.Volume),
            (shear - heat) * v,
            heat,
        ];
    }

    internal override Expr Diffusivity(Expr[] u, Site at) =>
        Math.Max(4.0 / 3, Gamma / Prandtl) * Viscosity * Abs(1 / u[0]);

    private protected override Expr[] AtTemperature(Expr[] state, Expr temperature) =>
        [state[0], state[1], GasConstant * temperature * state[0]];
}
