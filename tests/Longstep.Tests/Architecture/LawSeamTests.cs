namespace Longstep.Tests;

/// <summary>What a law may have beyond a flux, each shown by a small law with a known solution.</summary>
public sealed class LawSeamTests
{
    private const double Tau = Math.Tau;

    [Fact]
    public void SoundTravelsAtTheSpeedOfTheEquationOfState()
    {
        // ρc² = γ (p + p∞) = 4, so c = 2. A perfect gas would have 1.4.
        const double Amplitude = 1e-6;
        static double[] Wave(double[] x, double t)
        {
            double wave = Amplitude * Math.Sin(Tau * (x[0] - 2 * t));
            return [1 + wave, 2 * wave, 0, 1 + 4 * wave];
        }

        var gas = new Euler { Dimensions = 2, EquationOfState = new StiffenedGas(2, 1) };
        Assert.InRange(Periodic(gas, Wave, 0.3).Errors["rho"].L1, 0, 1e-3 * Amplitude);
    }

    [Fact]
    public void AStiffenedGasHasTheShocksOfAPerfectOneAtAHigherPressure()
    {
        Func<double, double, double[]> exact = ExactSolutions.Riemann(new Euler(2), [1, 0, 3], [0.5, 0, 1.2], 0.5);
        Solution solution = new Problem
        {
            Law = new Euler { EquationOfState = new StiffenedGas(2, 1) },
            Mesh = Mesh.Uniform(0, 1, 40, 3),
            Initial = x => x < 0.5 ? [1, 0, 2] : [0.5, 0, 0.2],
            Exact = (x, t) => exact(x, t) is var state ? [state[0], state[1], state[2] - 1] : [],
            Left = Boundary.Fixed,
            Right = Boundary.Fixed,
            Time = new() { End = 0.12 },
        }.Run();

        // The jumps in the density add up to 0.5, and none is smeared over more than half an element.
        Assert.InRange(solution.Errors["rho"].L1, 0, 0.5 * 0.5 / 40);
    }

    [Theory]
    [InlineData(NumericalFlux.Roe)]
    [InlineData(NumericalFlux.Hllc)]
    [InlineData(NumericalFlux.Hll)]
    public void AGasCarriesATracer(NumericalFlux flux)
    {
        static double[] Flow(double[] x, double t) =>
            [1 + 0.2 * Math.Sin(Tau * (x[0] - t)), 1, -0.5, 1, Math.Cos(Tau * (x[0] + x[1] - 0.5 * t))];
        var gas = new Euler { Tracers = ["dye"], Dimensions = 2 };
        Assert.Equal(["rho", "momentum_x", "momentum_y", "energy", "rho_dye"], gas.ConservedVariables);
        Assert.InRange(Periodic(gas, Flow, 0.2, flux).Errors["dye"].L1, 0, 1e-3);
    }

    [Theory]
    [InlineData("gas")]
    [InlineData("water")]
    public void AUniformTracerStaysSoAcrossShocks(string fluid)
    {
        Law law = fluid == "gas" ? new Euler { Tracers = ["dye"] } : new ShallowWater(1) { Tracers = ["dye"] };
        double[] Blast(double[] x, double t)
        {
            double level = x[0] + x[1] < 0.8 ? 1 : 0.2;
            return fluid == "gas" ? [level, 0, 0, level, -3] : [level, 0, 0, -3];
        }

        GridSolution solution = Periodic(law.InDimensions(2), Blast, 0.05);
        Assert.Contains(solution.Shares, share => share > 0);
        Assert.All(solution["dye"], value => Assert.Equal(-3, value, 1e-11));
    }

    [Fact]
    public void ANonconservativeTermReadsItsFixedField()
    {
        // u is constant along dx/dt = k, on which x + sin(2πx) / 4π - t is.
        static double[] Exact(double[] x, double t) => [Math.Sin(Tau * (x[0] - t) + 0.5 * Math.Sin(Tau * x[0]))];
        double Error(int elements) => Periodic(new Drift(), Exact, 0.3, elements: elements).Errors["u"].L1;
        Assert.InRange(Math.Log2(Error(4) / Error(8)), 4.3, 6);
    }

    [Fact]
    public void AFluxMayHaveAnyDerivatives()
    {
        // The wave vector is 2π (1, 1), so it decays at the rate k·Dk = 4π² · 0.05.
        static double[] Exact(double[] x, double t) =>
            [Math.Exp(-0.05 * Tau * Tau * t) * Math.Sin(Tau * (x[0] + x[1]))];
        Assert.InRange(Periodic(new TensorDiffusion(), Exact, 0.3).Errors["u"].L1, 0, 1e-3);
    }

    private static GridSolution Periodic(
        Law law,
        Func<double[], double, double[]> exact,
        double end,
        NumericalFlux? flux = null,
        int elements = 4
    ) =>
        new GridProblem
        {
            Law = law.InDimensions(2),
            Grid = Grid.Box(Mesh.Uniform(0, 1, elements, 4), Mesh.Uniform(0, 1, 4, 4)),
            Initial = x => exact(x, 0),
            Exact = exact,
            Flux = flux,
            Time = new() { End = end },
        }.Solve(cancellation: TestContext.Current.CancellationToken);

    /// <summary>p = (γ - 1) ρe - γ p∞.</summary>
    private sealed class StiffenedGas(double gamma, double stiffness) : EquationOfState
    {
        public override Expr Pressure(Expr density, Expr internalEnergy) =>
            (gamma - 1) * internalEnergy - gamma * stiffness;

        public override Expr InternalEnergy(Expr density, Expr pressure) =>
            (pressure + gamma * stiffness) / (gamma - 1);

        public override Expr BulkModulus(Expr density, Expr pressure) => gamma * (pressure + stiffness);
    }

    /// <summary>∂u/∂t + ∂u/∂x + (k - 1) ∂u/∂x = 0, with the field k = 1 / (1 + cos(2πx) / 2).</summary>
    private sealed class Drift() : Law(["u"], ["u"])
    {
        internal override NonconservativeTerm Nonconservative { get; } = new ExcessDrift();

        internal override FixedField[] Fields => [new("k", x => 1 / (1 + 0.5 * Math.Cos(Tau * x[0])))];

        internal override int QuadratureDegree(int degree) => degree;

        internal override Expr[] Flux(Expr[] u, Site at) => [at.Normal[0] * u[0]];

        internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at) => (-2, 2);

        private sealed class ExcessDrift : NonconservativeTerm
        {
            // The first of the pair's variables is the flux along x, which is u.
            public override Expr[] PairTerm(PairNode own, PairNode other, Expr[] normal, Expr[] flux) =>
                [0.5 * (own.Fields[0] - 1) * normal[0] * (other.Variables[0] - own.Variables[0])];
        }
    }

    /// <summary>∂u/∂t = ∇·(D ∇u), with D = [2 1; 1 1] / 100.</summary>
    private sealed class TensorDiffusion() : Law(["u"], ["u"])
    {
        internal override int QuadratureDegree(int degree) => degree;

        internal override Expr[] Flux(Expr[] u, Site at) => [0];

        internal override (Expr Least, Expr Most) Speeds(Expr[] u, Site at) => (0, 0);

        internal override Expr[] DiffusiveFlux(Expr[] u, Slopes slopes, Site at) =>
            slopes.Along([0.02 * at.Normal[0] + 0.01 * at.Normal[1], 0.01 * (at.Normal[0] + at.Normal[1])]);

        internal override Expr[] DiffusionMatrix(Expr[] u, Site at) =>
            DiffusiveFlux(u, Slopes.Toward(at.Normal, [1]), at);

        // The trace bounds the eigenvalues.
        internal override Expr Diffusivity(Expr[] u, Site at) => 0.03;
    }
}
