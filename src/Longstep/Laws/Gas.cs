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
        EquationOfState = new PerfectGas(gamma);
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

    internal EquationOfState EquationOfState { get; init; }

    internal FluidLayout Layout => new(Dimensions, HasEnergy: true, Tracers.Count);

    FluidLayout IFluid.Layout => Layout;

    internal override Hydrostatics? Hydrostatics
    {
        get
        {
            double[] acceleration = [.. GravityVector ?? [Gravity, .. new double[Dimensions - 1]]];
            InputException.Require(
                acceleration.Length == Dimensions,
                "equation.gravity",
                $"equation.gravity has {acceleration.Length} components; give one for each of the {Dimensions} dimensions."
            );
            return Array.TrueForAll(acceleration, part => part == 0) ? null : new GasWeight(acceleration, Layout);
        }
    }

    // Roe's linearization holds only for a perfect gas.
    private protected override RiemannSolver[] OwnFluxes =>
        EquationOfState is PerfectGas ? [Roe.Solver(this), Hllc.ForGas(this)] : [Hllc.ForGas(this)];

    // Roe's flux can take a gas below zero, whatever the step.
    internal override NumericalFlux PositiveFlux => NumericalFlux.Hllc;

    internal override string[] PositiveNames => ["rho", "p"];

    internal override int QuadratureDegree(int degree) => 2 * degree;

    internal override Expr[] Flux(Expr[] u, Site at) => new GasState(u, this).Flux(at);

    internal override Expr[] PressureFlux(Expr[] u, Site at) =>
        Layout.Compose(0, Blocks.Scale(new GasState(u, this).Pressure, at.Normal));

    internal override Limiting Limiting(bool byWaves, bool needsPrimitives) =>
        byWaves ? new GasLimiting(this)
        : needsPrimitives ? new FluidLimiting(this)
        : new Limiting(this);

    internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at)
    {
        var gas = new GasState(u, this);
        return (at.Along(gas.Velocity) - gas.SoundSpeed, at.Along(gas.Velocity) + gas.SoundSpeed);
    }

    internal override Expr MaxSpeed(Expr[] u, Site at)
    {
        var gas = new GasState(u, this);
        return Abs(at.Along(gas.Velocity)) + gas.SoundSpeed;
    }

    internal override Expr[] Positives(Expr[] u) => [u[IFluid.Density], new GasState(u, this).Pressure];

    internal override Expr[] PositiveSigns(Expr[] u) =>
        [u[IFluid.Density], EquationOfState.PressureSign(new GasState(u, this))];

    internal override Expr[] ToPrimitive(Expr[] u)
    {
        Expr density = u[IFluid.Density];
        Expr[] PerMass(Range places) => Array.ConvertAll(u[places], value => value / density);
        Expr[] velocity = PerMass(Motion);
        Expr pressure = EquationOfState.Pressure(density, u[Layout.Energy] - 0.5 * Blocks.Dot(u[Motion], velocity));
        return Layout.Compose(density, velocity, pressure, PerMass(Layout.Tracers));
    }

    internal override Expr[] ToConserved(Expr[] primitive)
    {
        Expr density = primitive[IFluid.Density];
        Expr[] momentum = Blocks.Scale(density, primitive[Motion]);
        Expr energy =
            EquationOfState.InternalEnergy(density, primitive[Layout.Energy])
            + 0.5 * Blocks.Dot(momentum, primitive[Motion]);
        return Layout.Compose(density, momentum, energy, Blocks.Scale(density, primitive[Layout.Tracers]));
    }

    internal override Expr[] Magnitudes(Expr[] u, Site at) =>
        Build(Size, c => IsMotion(c) ? Sqrt(Abs(u[IFluid.Density] * u[Layout.Energy])) : Abs(u[c]));

    internal override Expr[] PairVariables(Expr[] u, Site at) => GasPair.Variables(new GasState(u, this));

    internal override Expr[] PairFlux(Expr[] a, Expr[] b, Expr[] normal) => GasPair.Flux(a, b, normal, this);

    // Entropy and total enthalpy stay as they were.
    Expr[] IFluid.Released(Expr[] atRest, Expr velocity)
    {
        InputException.Require(EquationOfState is PerfectGas, "boundary", $"a reservoir needs a perfect gas.");
        Expr cooling = 1 - 0.5 * (Gamma - 1) / Gamma * velocity * velocity * atRest[0] / atRest[2];
        Expr thinning = Pow(cooling, 1 / (Gamma - 1));
        return [atRest[0] * thinning, velocity, atRest[2] * thinning * cooling, .. atRest[3..]];
    }

    Expr IFluid.FastestRelease(Expr[] atRest) => Sqrt(2 * Gamma / (Gamma + 1) * atRest[2] / atRest[0]);

    Expr IFluid.LeastDensity(Expr inflow) => 0;

    Expr[]? IFluid.AtTemperature(Expr[] state, Expr temperature) => AtTemperature(state, temperature);

    private protected virtual Expr[]? AtTemperature(Expr[] state, Expr temperature) => null;
}
