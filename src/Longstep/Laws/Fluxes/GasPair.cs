using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The two-point flux of Ranocha (2020), which keeps the kinetic energy, the entropy, and a uniform pressure across a
/// contact. Two thirds of the geometric mean and one of the arithmetic stand in for its logarithmic mean. That is right
/// to the fourth power of the relative jump, and takes no logarithm.
/// </summary>
internal static class GasPair
{
    /// <summary>The primitive variables with the root of the density, and then the equation of state's own.</summary>
    public static Expr[] Variables(GasState gas) =>
        [
            .. gas.Layout.Compose(Sqrt(Abs(gas.Density)), gas.Velocity, gas.Pressure, gas.Tracers),
            gas.EquationOfState.PairVariable(gas),
        ];

    public static Expr[] Flux(Expr[] a, Expr[] b, Expr[] normal, Gas gas)
    {
        FluidLayout layout = gas.Layout;
        (Expr[] first, Expr[] second) = (a[layout.Motion], b[layout.Motion]);
        (Expr firstPressure, Expr secondPressure) = (a[layout.Energy], b[layout.Energy]);
        Expr[] half = Blocks.Scale(0.5, normal);
        (Expr firstFlow, Expr secondFlow) = (Blocks.Dot(half, first), Blocks.Dot(half, second));
        Expr halfMass = 1.0 / 6 * ThriceMean(a[IFluid.Density], b[IFluid.Density]) * (firstFlow + secondFlow);
        Expr pressures = firstPressure + secondPressure;
        Expr[] momentum = Build(normal.Length, i => halfMass * (first[i] + second[i]) + pressures * half[i]);
        Expr twiceInternal = gas.EquationOfState.TwiceMeanEnergy(
            a[gas.Size],
            b[gas.Size],
            1.0 / 3 * ThriceMean(a[IFluid.Density], b[IFluid.Density])
        );
        Expr energy =
            halfMass * (Blocks.Dot(first, second) + twiceInternal)
            + firstPressure * secondFlow
            + secondPressure * firstFlow;
        Expr[] tracers = Blocks.Scale(halfMass, Blocks.Add(a[layout.Tracers], b[layout.Tracers]));
        return layout.Compose(halfMass + halfMass, momentum, energy, tracers);
    }

    /// <summary>
    /// The logarithmic mean of the density, by which weight enters so that an atmosphere of one temperature is at rest.
    /// With s = (√a + √b)², d = (√a - √b)² and f² = d / s it is ¼ s f / atanh f, here by Padé to the order f¹⁰.
    /// </summary>
    public static Expr Density(Expr[] a, Expr[] b)
    {
        (Expr root, Expr otherRoot) = (a[IFluid.Density], b[IFluid.Density]);
        Expr s = Square(root + otherRoot),
            d = s - 4 * (root * otherRoot);
        return (s * s * (57.75 * s - 78.75 * d) + d * d * (26.25 * s - 1.25 * d))
            / (s * (231 * s - 238 * d) + 46.2 * (d * d));
    }

    /// <summary>Three times the logarithmic mean of two numbers, from their roots.</summary>
    public static Expr ThriceMean(Expr root, Expr otherRoot) => 0.5 * Square(root + otherRoot) + root * otherRoot;
}
