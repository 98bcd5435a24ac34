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
        var gas = new GasState(u, this);
        (Expr[] v, Expr[] n) = (gas.Velocity, at.Normal);
        Expr heat = Gamma * Viscosity / Prandtl * gas.Volume;
        Expr Shear(int i, int j) => ((i == j ? 1 : 0) + 1.0 / 3 * n[i] * n[j]) * Viscosity * gas.Volume;
        Expr[][] shear = [.. Enumerable.Range(0, Dimensions).Select(i => Build(Dimensions, j => Shear(i, j)))];
        Expr[] work = Build(Dimensions, j => Sum(Dimensions, i => (i == j ? shear[i][j] - heat : shear[i][j]) * v[i]));
        return
        [
            .. Blocks.Zeros(Size),
            .. shear.SelectMany(row => Layout.Compose(-Blocks.Dot(row, v), row)),
            .. Layout.Compose(-Blocks.Dot(work, v) - heat * (gas.Energy * gas.Volume), work, heat),
            .. Blocks.Zeros(Tracers.Count * Size),
        ];
    }

    /// <summary>The velocity, and the internal energy of a unit of mass.</summary>
    internal override Expr[] Diffused(Expr[] u)
    {
        var gas = new GasState(u, this);
        return [.. gas.Velocity, gas.Energy * gas.Volume - 0.5 * Blocks.Dot(gas.Velocity, gas.Velocity)];
    }

    internal override Expr[] DiffusiveFlux(Expr[] u, Slopes slopes, Site at)
    {
        Expr[][] gradient = slopes.ByAxis;
        Expr Strain(int i, int j) =>
            i == j ? gradient[i][i] + gradient[i][i] + Bulk(slopes) : gradient[i][j] + gradient[j][i];
        Expr[] stress = Build(Dimensions, i => Sum(Dimensions, j => Viscosity * at.Normal[j] * Strain(i, j)));
        Expr heat = Sum(Dimensions, j => Gamma * Viscosity / Prandtl * at.Normal[j] * gradient[j][Dimensions]);
        return Layout.Compose(0, stress, heat + Blocks.Dot(stress, new GasState(u, this).Velocity));
    }

    internal override Expr[] HoopStress(Expr[] u, Slopes slopes, Site at) =>
        Layout.Compose(0, Blocks.Scale(-Viscosity * (2 * slopes.Spreading + Bulk(slopes)), at.Normal));

    internal override Expr Diffusivity(Expr[] u, Site at) =>
        Math.Max(4.0 / 3, Gamma / Prandtl) * Viscosity * Abs(1 / u[0]);

    private protected override Expr[] AtTemperature(Expr[] state, Expr temperature) =>
        Build(Size, c => c == Layout.Energy ? GasConstant * temperature * state[IFluid.Density] : state[c]);

    // Stokes's hypothesis.
    private Expr Bulk(Slopes slopes) => -2.0 / 3 * (Sum(Dimensions, i => slopes.ByAxis[i][i]) + slopes.Spreading);
}
