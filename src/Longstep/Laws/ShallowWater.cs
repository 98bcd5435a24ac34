using static Longstep.Expr;

namespace Longstep;

/// <summary>The shallow-water equations, in the depth h and the velocity v. The depth may be 0.</summary>
/// <param name="gravity">The acceleration of gravity.</param>
public sealed class ShallowWater(double gravity = 9.81) : Law(["h", "v"], ["h", "q"]), IFluid
{
    /// <summary>The acceleration of gravity.</summary>
    public double Gravity { get; } = InputException.RequirePositive(gravity, "equation.gravity");

    /// <summary>The height of the bed as a function of x, or null for a flat one.</summary>
    public Func<double, double>? Bed { get; init; }

    /// <summary>Manning's coefficient n of the bed's friction as a formula in x, or null for none. The channel counts as wide.</summary>
    public Func<Expr, Expr>? Manning { get; init; }

    internal override Ground? Ground => Bed is null ? null : new Bed(Bed, Gravity);

    internal override NumericalFlux[] Fluxes => [NumericalFlux.Hllc, NumericalFlux.Rusanov];

    internal override double[] MirrorSigns => [1, -1];

    internal override string[] PositiveNames => ["h"];

    // On the nodes themselves, the pressure and the slope of the bed can cancel exactly.
    internal override int QuadratureDegree(int degree) => degree;

    internal override Expr[] Flux(Expr[] u, Expr x, Expr t) => [u[1], u[1] * Velocity(u) + Pressure(u[0])];

    internal override Expr[] Thrust(Expr[] u, Expr x, Expr t) => [0, Pressure(u[0])];

    internal override Limiting Limiting(bool byWaves, bool needsPrimitives) => new FluidLimiting(this);

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Expr x, Expr t) => (Velocity(u) - Celerity(u), Velocity(u) + Celerity(u));

    internal override Expr[] Positives(Expr[] u) => [u[0]];

    internal override Expr[] ToPrimitive(Expr[] u) => [u[0], Velocity(u)];

    internal override Expr[] ToConserved(Expr[] primitive) => [primitive[0], primitive[0] * primitive[1]];

    internal override Expr[] Magnitudes(Expr[] u, Expr x) => [Abs(u[0]), Abs(u[1]) + Abs(u[0]) * Celerity(u)];

    internal override Expr[] FaceFlux(NumericalFlux kind, Expr[] left, Expr[] right, Expr x, Expr t)
    {
        if (kind == NumericalFlux.Rusanov)
        {
            return base.FaceFlux(kind, left, right, x, t);
        }

        // With two waves and no contact, HLLC is HLL.
        (Expr leftLeast, Expr leftMost) = Speeds(left, x, t);
        (Expr rightLeast, Expr rightMost) = Speeds(right, x, t);
        Expr slowest = Smaller(Smaller(leftLeast, rightLeast), 0), fastest = Larger(Larger(leftMost, rightMost), 0);
        Expr inverse = If(fastest > slowest, 1 / (fastest - slowest), 0);
        Expr[] fromLeft = Flux(left, x, t), fromRight = Flux(right, x, t);
        return Build(2, c => (fastest * fromLeft[c] - slowest * fromRight[c] + slowest * fastest * (right[c] - left[c])) * inverse);
    }

    private protected override Expr[] OwnSource(Expr[] u, Expr x)
    {
        Expr velocity = Velocity(u), roughness = Manning?.Invoke(x) ?? 0;
        Expr friction = Gravity * Square(roughness) * velocity * Abs(velocity) * Pow(u[0], -1.0 / 3);
        return [0, If(u[0] > 0, -friction, 0)];
    }

    internal static Expr Velocity(Expr[] u) => If(u[0] > 1e-100, u[1] / u[0], 0);

    internal Expr Pressure(Expr depth) => 0.5 * Gravity * depth * depth;

    internal Expr Celerity(Expr[] u) => Sqrt(Gravity * Larger(u[0], 0));

    // Bernoulli's law.
    Expr[] IFluid.Released(Expr[] atRest, Expr velocity) => [atRest[0] - 0.5 / Gravity * velocity * velocity, velocity];

    Expr IFluid.FastestRelease(Expr[] atRest) => Sqrt(2.0 / 3 * Gravity * atRest[0]);

    // The critical depth.
    Expr IFluid.LeastDensity(Expr inflow) => Pow(inflow * inflow / Gravity, 1.0 / 3);

    Expr[]? IFluid.AtTemperature(Expr[] state, Expr temperature) => null;
}
