using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The two-point flux of Ranocha (2020), which keeps the kinetic energy, the entropy, and a uniform pressure across a
/// contact. Two thirds of the geometric mean and one of the arithmetic stand in for its logarithmic mean. That is right
/// to the fourth power of the relative jump, and takes no logarithm.
/// </summary>
internal static class GasPair
{
    /// <summary>
    /// The root of the density, the velocity, the pressure, and the root of the density over the pressure.
    /// </summary>
    public static Expr[] Variables(GasState gas) =>
        [Sqrt(Abs(gas.Density)), .. gas.Velocity, gas.Pressure, Sqrt(Abs(gas.Density / gas.Pressure))];

    public static Expr[] Flux(Expr[] a, Expr[] b, Expr[] normal, double gamma)
    {
        (Expr[] first, Expr[] second) = (a[1..^2], b[1..^2]);
        Expr[] half = Blocks.Scale(0.5, normal);
        (Expr firstFlow, Expr secondFlow) = (Blocks.Dot(half, first), Blocks.Dot(half, second));
        Expr halfMass = 1.0 / 6 * ThriceMean(a[0], b[0]) * (firstFlow + secondFlow);
        Expr pressures = a[^2] + b[^2];
        Expr[] momentum = Build(normal.Length, i => halfMass * (first[i] + second[i]) + pressures * half[i]);
        Expr twiceInternal = 6 / (gamma - 1) / ThriceMean(a[^1], b[^1]);
        Expr energy = halfMass * (Blocks.Dot(first, second) + twiceInternal) + a[^2] * secondFlow + b[^2] * firstFlow;
        return [halfMass + halfMass, .. momentum, energy];
    }

    /// <summary>
    /// The mean density, by which weight enters so that an atmosphere of one temperature is in balance.
    /// </summary>
    public static Expr Density(Expr[] a, Expr[] b) => 1.0 / 3 * ThriceMean(a[0], b[0]);

    private static Expr ThriceMean(Expr root, Expr otherRoot) => 0.5 * Square(root + otherRoot) + root * otherRoot;
}
