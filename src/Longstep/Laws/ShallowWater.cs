using static Longstep.Expr;

namespace Longstep;

/// <summary>The shallow-water equations, in the depth h and the velocity v. The depth may be 0.</summary>
/// <param name="gravity">The acceleration of gravity.</param>
public sealed class ShallowWater(double gravity = 9.81) : Law(["h", "v"], ["h", "q"]), IFluid
{
    // Below this a quotient could overflow. What counts as nearly dry is far above it.
    private const double NoDepth = 1e-100;

    /// <summary>The acceleration of gravity.</summary>
    public double Gravity { get; } = InputException.RequirePositive(gravity, "equation.gravity");

    /// <summary>The height of the bed, or null for a flat one.</summary>
    public Func<double[], double>? BedAt
    {
        get;
        init => field = value ?? field;
    }

    /// <summary>Manning's coefficient n of the bed's friction, or null for none. A channel counts as wide.</summary>
    public Func<Expr[], Expr>? ManningAt
    {
        get;
        init => field = value ?? field;
    }

    /// <summary><see cref="BedAt"/> in x alone.</summary>
    public Func<double, double>? Bed
    {
        get => OnAxis(BedAt);
        init => BedAt ??= InSpace(value);
    }

    /// <summary><see cref="ManningAt"/> in x alone.</summary>
    public Func<Expr, Expr>? Manning
    {
        get => ManningAt is { } manning ? x => manning(OnAxis(x)) : null;
        init => ManningAt ??= InSpace(value);
    }

    FluidLayout IFluid.Layout => Layout;

    internal override Hydrostatics? Hydrostatics => BedAt is { } height ? new Bed(height, Gravity, Layout) : null;

    private FluidLayout Layout => new(Dimensions, HasEnergy: false, Tracers.Count);

    private protected override RiemannSolver[] OwnFluxes => [Hllc.ForWater];

    internal override string[] PositiveNames => ["h"];

    // On the nodes themselves, the pressure and the slope of the bed can cancel exactly.
    internal override int QuadratureDegree(int degree) => degree;

    internal override Expr[] Flux(Expr[] u, Site at)
    {
        Expr[] pressureFlux = PressureFlux(u, at);
        Expr velocity = at.Along(Velocity(u));
        return Build(Size, c => c == IFluid.Density ? at.Along(u[Motion]) : u[c] * velocity + pressureFlux[c]);
    }

    internal override Expr[] PressureFlux(Expr[] u, Site at) =>
        Layout.Compose(0, Blocks.Scale(0.5 * Gravity * u[0] * u[0], at.Normal));

    internal override Limiting Limiting(bool byWaves, bool needsPrimitives) => new FluidLimiting(this);

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at) =>
        (at.Along(Velocity(u)) - Celerity(u), at.Along(Velocity(u)) + Celerity(u));

    internal override Expr[] Positives(Expr[] u) => [u[0]];

    internal override Expr[] ToPrimitive(Expr[] u) => Build(Size, c => c == IFluid.Density ? u[c] : PerDepth(u, u[c]));

    internal override Expr[] ToConserved(Expr[] primitive) =>
        Build(Size, c => c == IFluid.Density ? primitive[c] : primitive[IFluid.Density] * primitive[c]);

    internal override Expr[] Magnitudes(Expr[] u, Site at) =>
        Build(Size, c => IsMotion(c) ? Blocks.Length(u[Motion]) + Abs(u[0]) * Celerity(u) : Abs(u[c]));

    internal override Expr[] PairVariables(Expr[] u, Site at) => ToPrimitive(u);

    // It keeps the energy (Wintermeyer et al. 2017).
    internal override Expr[] PairFlux(Expr[] a, Expr[] b, Expr[] normal)
    {
        Expr[] half = Blocks.Scale(0.5, normal);
        Expr mass = a[0] * Blocks.Dot(half, a[Motion]) + b[0] * Blocks.Dot(half, b[Motion]);
        Expr[] pressureFlux = Layout.Compose(0, Blocks.Scale(Gravity * (a[0] * b[0]), half));
        return Build(Size, c => c == IFluid.Density ? mass : 0.5 * mass * (a[c] + b[c]) + pressureFlux[c]);
    }

    private protected override Expr[] OwnSource(Expr[] u, Site at)
    {
        Expr[] velocity = Velocity(u);
        Expr speed = Blocks.Length(velocity);
        Expr drag = Gravity * Square(ManningAt?.Invoke(at.Position) ?? 0) * speed * Pow(u[0], -1.0 / 3);
        return Layout.Compose(0, Array.ConvertAll(velocity, component => If(u[0] > 0, -(drag * component), 0)));
    }

    private static Expr PerDepth(Expr[] u, Expr amount) => If(u[0] > NoDepth, amount / u[0], 0);

    private Expr[] Velocity(Expr[] u) => Array.ConvertAll(u[Motion], discharge => PerDepth(u, discharge));

    private Expr Celerity(Expr[] u) => Sqrt(Gravity * Larger(u[0], 0));

    // Bernoulli's law.
    Expr[] IFluid.Released(Expr[] atRest, Expr velocity) =>
        [atRest[0] - 0.5 / Gravity * velocity * velocity, velocity, .. atRest[2..]];

    Expr IFluid.FastestRelease(Expr[] atRest) => Sqrt(2.0 / 3 * Gravity * atRest[0]);

    // The critical depth.
    Expr IFluid.LeastDensity(Expr inflow) => Pow(inflow * inflow / Gravity, 1.0 / 3);

    Expr[]? IFluid.AtTemperature(Expr[] state, Expr temperature) => null;
}
