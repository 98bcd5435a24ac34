namespace Longstep.Tests;

/// <summary>The same calls in every dimension, and on a line with either set of operators.</summary>
public sealed class OneApiTests
{
    public static TheoryData<int, OperatorSet> Ways =>
        new()
        {
            { 1, OperatorSet.Line },
            { 1, OperatorSet.Grid },
            { 2, OperatorSet.Auto },
            { 3, OperatorSet.Auto },
        };

    [Theory]
    [MemberData(nameof(Ways))]
    public void AWaveIsSolvedSampledIntegratedAndAveraged(int dimensions, OperatorSet operators)
    {
        using var run = new Simulation(Wave(dimensions, operators));
        run.Finish();
        Solution solution = run.Snapshot();
        double[] point = [.. Enumerable.Repeat(0.3, dimensions)];

        Assert.Equal(dimensions, solution.Problem.Law.Dimensions);
        Assert.Equal(operators == OperatorSet.Line ? OperatorSet.Line : OperatorSet.Grid, solution.Problem.Operators);
        Assert.InRange(solution.Errors["u"].Max, 0, 1e-4);
        Assert.Equal(2 + Math.Sin(2 * Math.PI * (0.3 - 1.25)), solution.Sample(point)[0], 1e-4);
        Assert.Equal(solution.Sample(point), run.Sample(point));
        Assert.Equal(1, solution.Weights.Sum(), 1e-13);
        Assert.Equal(2, solution.Totals[0], 1e-13);

        // ∫ (2 + sin)² = 4.5 and ∫ (2π cos)² = 2π². A whole period averages to 2.
        Assert.Equal(4.5, run.Integrals()[0], 1e-4);
        Assert.Equal(2 * Math.PI * Math.PI, run.Integrals()[1], 1e-2);
        Assert.All(run.Average()!["u"], mean => Assert.Equal(2, mean, 1e-4));
    }

    [Theory]
    [MemberData(nameof(Ways))]
    public void ASavedStateGoesOnToTheSameBits(int dimensions, OperatorSet operators)
    {
        Problem problem = Wave(dimensions, operators);
        using var whole = new Simulation(problem);
        whole.AdvanceTo(0.6, cancellation: TestContext.Current.CancellationToken);
        using var resumed = Simulation.Resume(problem, whole.Save());
        whole.Finish();
        resumed.Finish();
        Assert.Equal(whole.Save().Conserved, resumed.Save().Conserved);
        Assert.Equal(whole.Methods, resumed.Methods);
    }

    [Fact]
    public void AnAverageIsRightThoughLongStepsWouldDo()
    {
        using var run = Start(
            """
            equation = { type = "advection-diffusion", velocity = 0, viscosity = 0.1 }
            mesh = { domain = [0, 1], elements = 16, degree = 6 }
            initial = { u = "sin(2*pi*x)" }
            time = { end = 1 }
            output = { average_from = 0 }
            """,
            "auto"
        );
        run.Finish();
        double rate = 0.4 * Math.PI * Math.PI;
        Assert.Equal((1 - Math.Exp(-rate)) / rate, run.Average()!.Sample(0.25)[0], 2e-5);
    }

    [Fact]
    public void AStateOfOtherOperatorsOrACutOneIsRefused()
    {
        Problem problem = Wave(1, OperatorSet.Line);
        using var run = new Simulation(problem);
        SimulationState state = run.Save();
        Assert.Throws<InputException>(() => Simulation.Resume(problem with { Operators = OperatorSet.Grid }, state));
        Assert.Throws<InputException>(() => Simulation.Resume(problem, state with { Control = state.Control[..^3] }));
        Assert.Throws<InputException>(() =>
            Simulation.Resume(problem, state with { Conserved = state.Conserved[1..] })
        );
    }

    [Fact]
    public void TheLinesOperatorsAreRefusedInAPlane() =>
        Assert.Equal(
            "mesh.operators",
            Assert.Throws<InputException>(() => new Simulation(Wave(2, OperatorSet.Line))).Key
        );

    [Theory]
    [InlineData("line")]
    [InlineData("grid")]
    public void TheEndsOfADuctBearThePressureTimesTheirArea(string operators)
    {
        using var run = Start(
            """
            equation = { type = "euler", area = "1 + x" }
            mesh = { domain = [0, 2], elements = 4, degree = 4 }
            initial = { rho = 1, v = 0, p = 5 }
            boundary = { default = "wall" }
            time = { end = 0.1 }
            """,
            operators
        );
        run.Finish();
        Assert.Equal(-5, Assert.Single(run.Load("left").Force), 1e-12);
        Assert.Equal(15, Assert.Single(run.Load("right").Force), 1e-12);
    }

    [Theory]
    [InlineData("line")]
    [InlineData("grid")]
    public void HeatFlowsFromTheWarmWallToTheColdOne(string operators)
    {
        using var run = Start(
            """
            equation = { type = "navier-stokes", viscosity = 0.02, prandtl = 0.7, gas_constant = 1 }
            mesh = { domain = [0, 1], elements = 4, degree = 7 }
            initial = { rho = "1/(2 - x)", v = 0, p = 1 }
            boundary = { left = { type = "wall", temperature = 2 }, right = { type = "wall", temperature = 1 } }
            time = { end = 0.1 }
            """,
            operators
        );
        run.Finish();

        // q = k ΔT / L, with k = γ R η / ((γ - 1) Pr) = 0.1
        Assert.Equal(-0.1, run.Load("left").HeatFlow, 1e-6);
        Assert.Equal(0.1, run.Load("right").HeatFlow, 1e-6);
        Assert.Equal(1, run.Load("right").Force[0], 1e-6);
    }

    [Fact]
    public void TheMembersOfEarlierReleasesForwardToTheSameRun()
    {
        Problem problem = Wave(1, OperatorSet.Auto) with
        {
            Left = Boundary.Fixed,
            Right = Boundary.Outflow,
            Initial = x => [x * x],
        };
        Assert.Equal(0.25, problem.InitialAt([0.5])[0]);
        Assert.Same(Boundary.Outflow, problem.Boundaries["right"]);
        Assert.Equal(problem, problem with { Mesh = problem.Mesh });

        Problem plane = Wave(2, OperatorSet.Auto);
        var old = new GridProblem
        {
            Law = new AdvectionDiffusion { Dimensions = 2 },
            Grid = plane.Grid,
            Initial = plane.InitialAt,
            Time = plane.Time,
            AverageFrom = plane.AverageFrom,
        };
        Assert.Equal(plane.Run()["u"], old.Solve(cancellation: TestContext.Current.CancellationToken)["u"]);
    }

    private static Simulation Start(string text, string operators) =>
        new(Case.Parse(text, "mesh.operators=" + operators).Problem);

    private static Problem Wave(int dimensions, OperatorSet operators) =>
        new()
        {
            Law = new AdvectionDiffusion(),
            Grid = Grid.Box([
                .. Enumerable.Range(0, dimensions).Select(axis => Mesh.Uniform(0, 1, axis == 0 ? 5 : 1, 6)),
            ]),
            InitialAt = x => [2 + Math.Sin(2 * Math.PI * x[0])],
            ExactAt = (x, t) => [2 + Math.Sin(2 * Math.PI * (x[0] - t))],
            Time = new() { End = 1.25 },
            Operators = operators,
            Integrals = new Dictionary<string, Integrand>
            {
                ["square"] = at => at["u"] * at["u"],
                ["slope"] = at => Expr.Pow(at.Derivative(at["u"], 0), 2),
            },
            AverageFrom = 0.25,
        };
}
