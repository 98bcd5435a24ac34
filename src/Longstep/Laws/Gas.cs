using static Longstep.Expr;

namespace Longstep;

/// <summary>A perfect gas, in the variables rho, v and p.</summary>
public abstract class Gas : Law, IFluid
{
    private protected Gas(double gamma)
        : base(["rho", "v", "p"], ["rho", "momentum", "energy"])
    {
        InputException.Require(
            gamma > 1 && double.IsFinite(gamma),
            "equation.gamma",
            $"equation.gamma is {gamma}; it must be above 1 (air has 1.4)."
        );
        Gamma = gamma;
    }

    /// <summary>The ratio of specific heats.</summary>
    public double Gamma { get; }

    /// <summary>The acceleration of gravity toward larger x: -9.81 where x is the height in metres.</summary>
    public double Gravity
    {
        get => GravityVector is [var alongX, ..] ? alongX : field;
        init;
    }

    /// <summary>
    /// The acceleration of gravity, with a component for each axis, in place of <see cref="Gravity"/>.
    /// </summary>
    public IReadOnlyList<double>? GravityVector { get; init; }

    internal override Ground? Ground
    {
        get
        {
            double[] acceleration = [.. GravityVector ?? [Gravity, .. new double[Dimensions - 1]]];
            InputException.Require(
                acceleration.Length == Dimensions,
                "equation.gravity",
                $"equation.gravity has {acceleration.Length} components; give one for each of the {Dimensions} dimensions."
            );
            return Array.TrueForAll(acceleration, part => part == 0) ? null : new GasWeight(acceleration);
        }
    }

    private protected override RiemannSolver[] OwnFluxes => [Roe.Solver(Gamma), Hllc.ForGas(Gamma)];

    // Roe's flux can take a gas below zero, whatever the step.
    internal override NumericalFlux PositiveFlux => NumericalFlux.Hllc;

    internal override double[] MirrorSigns => [1, -1, .. Enumerable.Repeat(1.0, Dimensions)];

    internal override string[] PositiveNames => ["rho", "p"];

    internal override int QuadratureDegree(int degree) => 2 * degree;

    internal override Expr[] Flux(Expr[] u, Site at) => new GasState(u, Gamma).Flux(at);

    internal override Expr[] Mirror(Expr[] u, Site at) => [u[0], .. at.Reflect(u[1..^1]), u[^1]];

    internal override Expr[] Thrust(Expr[] u, Site at) =>
        [0, .. Blocks.Scale(new GasState(u, Gamma).Pressure, at.Normal), 0];

    internal override Limiting Limiting(bool byWaves, bool needsPrimitives) =>
        byWaves ? new GasLimiting(this)
        : needsPrimitives ? new FluidLimiting(this)
        : new Limiting(this);

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at)
    {
        var gas = new GasState(u, Gamma);
        return (at.Along(gas.Velocity) - gas.SoundSpeed, at.Along(gas.Velocity) + gas.SoundSpeed);
    }

    internal override Expr MaxSpeed(Expr[] u, Site at)
    {
        var gas = new GasState(u, Gamma);
        return Abs(at.Along(gas.Velocity)) + gas.SoundSpeed;
    }

    internal override Expr[] Positives(Expr[] u) => [u[0], new GasState(u, Gamma).Pressure];

    internal override Expr[] PositiveSigns(Expr[] u) => [u[0], u[0] * u[^1] - 0.5 * Blocks.Dot(u[1..^1], u[1..^1])];

    internal override Expr[] ToPrimitive(Expr[] u)
    {
        Expr[] velocity = Array.ConvertAll(u[1..^1], momentum => momentum / u[0]);
        return [u[0], .. velocity, (Gamma - 1) * (u[^1] - 0.5 * Blocks.Dot(u[1..^1], velocity))];
    }

    internal override Expr[] ToConserved(Expr[] primitive)
    {
        Expr[] velocity = primitive[1..^1],
            momentum = Blocks.Scale(primitive[0], velocity);
        return [primitive[0], .. momentum, primitive[^1] / (Gamma - 1) + 0.5 * Blocks.Dot(momentum, velocity)];
    }

    internal override Expr[] Magnitudes(Expr[] u, Site at) =>
        [Abs(u[0]), .. Enumerable.Repeat(Sqrt(Abs(u[0] * u[^1])), Dimensions), Abs(u[^1])];

    internal override Expr[] PairVariables(Expr[] u, Site at) => GasPair.Variables(new GasState(u, Gamma));

    internal override Expr[] PairFlux(Expr[] a, Expr[] b, Expr[] normal) => GasPair.Flux(a, b, normal, Gamma);

    // Entropy and total enthalpy stay as they were.
    Expr[] IFluid.Released(Expr[] atRest, Expr velocity)
    {
        Expr cooling = 1 - 0.5 * (Gamma - 1) / Gamma * velocity * velocity * atRest[0] / atRest[2];
        Expr thinning = Pow(cooling, 1 / (Gamma - 1));
        return [atRest[0] * thinning, velocity, atRest[2] * thinning * cooling];
    }

    Expr IFluid.FastestRelease(Expr[] atRest) => Sqrt(2 * Gamma / (Gamma + 1) * atRest[2] / atRest[0]);

    Expr IFluid.LeastDensity(Expr inflow) => 0;

    Expr[]? IFluid.AtTemperature(Expr[] state, Expr temperature) => AtTemperature(state, temperature);

    private protected virtual Expr[]? AtTemperature(Expr[] state, Expr temperature) => null;
}
