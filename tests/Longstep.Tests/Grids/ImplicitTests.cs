namespace Longstep.Tests.Grids;

/// <summary>The implicit methods on grids: their order, what they keep, and their longest steps.</summary>
public class ImplicitTests
{
    // A shear layer with a wave in it. Its elements at the wall are about 50 times as long as thick.
    private const string Layer = """
        equation = { type = "navier-stokes", viscosity = 1e-3, gas_constant = 1 }
        mesh = { edges = [[0, 0.7, 1.3, 2], [0, 0.013, 0.04, 0.1, 0.25, 0.6, 1.4, 3]], degree = 2 }
        boundary = { bottom = "wall", top = "slip-wall", default = "periodic" }
        time = { end = 1, method = "imex-lines" }
        shock_capturing = { method = "none" }
        [initial]
        rho = "1 + 0.05*sin(pi*x)*exp(-y^2)"
        vx = "0.3*tanh(3*y)"
        vy = 0
        p = "1/1.4"
        """;

    // Heat that a wall and a source drive, in a square.
    private const string Heat = """
        equation = { type = "advection-diffusion", velocity = [1, -0.5], viscosity = 1, source = "s_t" }
        mesh = { domain = [[0, 1], [0, 1]], elements = 3, degree = 4 }
        initial = { u = "s" }
        exact = { u = "s" }
        boundary = { default = { u = "s" } }
        time = { end = 1 }
        [constants]
        s = "(x^2*y + y^3)*cos(2*t)"
        s_t = "-2*(x^2*y + y^3)*sin(2*t) + (2*x*y - 0.5*(x^2 + 3*y^2) - 8*y)*cos(2*t)"
        """;

    // Steps stand up to twice the tolerance, and the solution has the size 2.
    private const double MostHeatError = 4 * TimeDefaults.Tolerance;

    private const string Wave = """
        equation = { type = "advection-diffusion", velocity = [1, 0.5], viscosity = 0.01 }
        mesh = { domain = [[0, 1], [0, 1]], elements = 2, degree = 4 }
        initial = { u = "1 + sin(2*pi*x)*cos(2*pi*y)" }
        shock_capturing = { method = "none" }
        time = { end = 0.2 }
        """;

    [Theory]
    [InlineData("box")]
    [InlineData("bent")]
    [InlineData("shuffled")]
    [InlineData("space")]
    [InlineData("pipe")]
    public void LinesKeepTheTotalsAndFollowExplicitSteps(string kind)
    {
        GridProblem problem = LayerOn(kind);
        using var run = new GridSimulation(problem with { Time = problem.Time with { Tolerance = 1e-3 } });
        double[] before = run.Totals();
        run.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(before[0], run.Totals()[0], 1e-13 * before[0]);
        Assert.Equal(before[^1], run.Totals()[^1], 1e-13 * before[^1]);

        GridSolution plain = (
            problem with
            {
                Time = new() { End = 1, Method = Method.Lsrk4 },
            }
        ).Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(run.Statistics.Steps, 1, plain.Statistics.Steps / 8);
        Assert.InRange(Flows.LargestDifference(plain["vx"], run.Snapshot()["vx"]), 0, 1e-3);
    }

    [Fact]
    public void LinesHaveOrderThreeWithFactorsThatTheyKeep()
    {
        // The start launches sound across the layer, which steps must resolve before an order shows.
        GridSolution[] runs =
        [
            .. ((int[])[160, 320, 1280]).Select(steps =>
                Flows.Parse(Layer, "time.end=0.5", $"time.steps={steps}").Solve()
            ),
        ];
        double Error(int run) => Flows.LargestDifference(runs[run]["vx"], runs[^1]["vx"]);
        Assert.InRange(Math.Log2(Error(0) / Error(1)), 2.7, 4);
        Assert.InRange(runs[0].Statistics.Factorizations, 1, runs[0].Statistics.Steps / 10);
    }

    [Fact]
    public void LinesFollowAWallThatMovesWithoutALag()
    {
        // Stokes's layer, whose diffusion across the first element is 10,000 times as fast as a step.
        GridSolution solution = Flows
            .Parse(
                """
                equation = { type = "advection-diffusion", velocity = [0, 0], viscosity = 0.5 }
                mesh = { edges = [[0, 1000], [0, 0.01, 0.05, 0.2, 0.6, 1.2, 2]], degree = 4 }
                constants = { s = "exp(-y)*cos(t - y)" }
                initial = { u = "s" }
                exact = { u = "s" }
                boundary = { left = "periodic", right = "periodic", default = { u = "s" } }
                time = { end = 2, steps = 100, method = "imex-lines" }
                """
            )
            .Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution.Errors["u"].Max, 0, 2e-3);
        Assert.Equal(Math.Cos(2), solution.Sample(500, 0)[0], 1e-4);
    }

    [Theory]
    [InlineData("imex-lines", "time.tolerance=0.5", 2)]
    [InlineData("imex-lines", "time.tolerance=0.5", 5)]
    [InlineData("sdc-si", "time.cfl=200", 2)]
    public void NoiseDoesNotGrowOverManyOfTheLongestSteps(string method, string step, int degree)
    {
        GridProblem problem = Flows.Parse(
            Layer,
            "equation={type=euler}",
            "boundary.bottom=slip-wall",
            "time.end=1e6",
            $"time.method={method}",
            step,
            $"mesh.degree={degree}",
            method == "sdc-si" ? "time.nodes=3" : "time.nodes="
        );
        static double Noise(double[] x, int variable) => 1e-6 * Math.Sin(1e4 * (x[0] + 1.7 * x[1]) + variable);
        using var run = new GridSimulation(
            problem with
            {
                Initial = x => [1 + Noise(x, 0), 0.3 + Noise(x, 1), Noise(x, 2), 1 / 1.4 + Noise(x, 3)],
            }
        );
        double Sound() => run.Snapshot().ErrorsAgainst(_ => [double.NaN, double.NaN, double.NaN, 1 / 1.4])["p"].L2;
        double first = Sound();
        for (int taken = 0; taken < (method == "sdc-si" ? 100 : 1000); taken++)
        {
            run.Step();
        }

        Assert.InRange(run.Statistics.LastCfl, 15, double.MaxValue);
        Assert.Equal(0, run.Statistics.RejectedSteps);
        Assert.InRange(Sound(), 0, first);
    }

    [Theory]
    [InlineData("si1-1", 1, 64, false)]
    [InlineData("si1-2", 1, 64, true)]
    [InlineData("si2-2", 2, 32, false)]
    [InlineData("si2-2", 2, 32, true)]
    [InlineData("cb2", 2, 32, true)]
    [InlineData("ars443", 3, 32, false)]
    [InlineData("sdc-eu", 5, 8, true)]
    [InlineData("sdc-si", 5, 6, false)]
    [InlineData("sdc-si", 5, 6, true)]
    public void EveryImplicitMethodHasItsOrderAndConserves(string method, int order, int steps, bool isUnstructured)
    {
        GridProblem problem = Flows.Parse(
            Wave,
            $"time.method={method}",
            method.StartsWith("sdc", StringComparison.Ordinal) ? "time.nodes=3" : "time.nodes="
        );
        problem = isUnstructured ? problem with { Grid = ShuffledShape.Of(problem.Grid, seed: 3) } : problem;
        GridSolution exact = (
            problem with
            {
                Time = new()
                {
                    End = 0.2,
                    Method = Method.Lsrk4,
                    Steps = 1000,
                },
            }
        ).Solve(cancellation: TestContext.Current.CancellationToken);
        double Error(int count)
        {
            GridSolution solution = (problem with { Time = problem.Time with { Steps = count } }).Solve();
            Assert.Equal(1, solution.Totals[0], 1e-12);
            return Flows.LargestDifference(exact["u"], solution["u"]);
        }

        Assert.InRange(Math.Log2(Error(steps) / Error(2 * steps)), order - 0.35, double.MaxValue);
    }

    // The scalar operator damps slow waves as if they were sound, so it needs shorter steps.
    [Theory]
    [InlineData(2, ImplicitOperator.Jacobian, 8, 4)]
    [InlineData(3, ImplicitOperator.Jacobian, 8, 6)]
    [InlineData(2, ImplicitOperator.SpectralRadius, 64, 0.5)]
    public void FactoredSweepsCarryASlowWaveOfGas(int dimensions, ImplicitOperator kind, int steps, double leastCfl)
    {
        var problem = new GridProblem
        {
            Law = new Euler { Dimensions = dimensions },
            Grid = Flows.Twisted(Flows.Unit(dimensions, 2, 3), 0.02),
            Initial = x => [1 + 0.1 * Math.Sin(2 * Math.PI * x.Sum()), .. x.Select(_ => 0.05), 1],
            ShockCapturing = new() { Method = ShockMethod.None },
            Time = new() { End = 2, Method = Method.Lsrk4 },
        };
        GridSolution plain = problem.Solve(cancellation: TestContext.Current.CancellationToken);
        using var run = new GridSimulation(
            problem with
            {
                Time = new()
                {
                    End = 2,
                    Steps = steps,
                    Nodes = 3,
                },
                Operator = kind,
            }
        );
        run.AdvanceTo(2, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(0, run.Statistics.LinearIterations);
        Assert.InRange(run.Statistics.CflMax, leastCfl, double.MaxValue);
        Assert.InRange(Flows.LargestDifference(plain.Totals, run.Totals()), 0, 1e-13);
        Assert.InRange(Flows.LargestDifference(plain["rho"], run.Snapshot()["rho"]), 0, 3e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AutoTakesDiffusionImplicitly(bool isUnstructured)
    {
        GridProblem problem = Flows.Parse(Heat);
        using var run = new GridSimulation(
            isUnstructured ? problem with { Grid = ShuffledShape.Of(problem.Grid, seed: 5) } : problem,
            1
        );
        run.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(run.Statistics.Steps, 1, 100);
        Assert.InRange(run.Snapshot().Errors["u"].L2, 0, MostHeatError);
    }

    [Fact]
    public void AutoReturnsToLongStepsAfterABriefEvent()
    {
        GridSolution solution = Flows
            .Parse(
                """
                mesh = { domain = [[0, 1], [0, 1]], elements = 12, degree = 4 }
                initial = { u = 0 }
                boundary = { default = { gradient = 0 } }
                time = { end = 6 }
                exact = { u = 1 }
                [equation]
                type = "advection-diffusion"
                velocity = [0, 0]
                viscosity = 1
                source = "if(t > 3 and t < 3.01, 1e4/pi*exp(-100*((x - 0.5)^2 + (y - 0.5)^2)), 0)"
                """
            )
            .Solve(cancellation: TestContext.Current.CancellationToken);

        // Explicit steps alone would be 55,000 after the pulse.
        Assert.InRange(solution.Statistics.Steps, 1, 10_000);
        Assert.InRange(solution.Errors["u"].Max, 0, 1e-6);
    }

    [Theory]
    [InlineData(12, Method.Lsrk4)]
    [InlineData(2, Method.Ssprk43)]
    public void AutoKeepsTheFourthOrderOnlyWhereTheMeshResolvesTheVortices(int elements, Method expected)
    {
        using var run = new GridSimulation(
            Flows.Parse(
                $$"""
                equation = { type = "euler" }
                mesh = { domain = [[0, "2*pi"], [0, "2*pi"]], elements = {{elements}}, degree = 5 }
                initial = { rho = 1, vx = "sin(2*x)*cos(2*y)", vy = "-cos(2*x)*sin(2*y)", p = "10 + (cos(4*x) + cos(4*y))/4" }
                time = { end = 0.05 }
                """
            )
        );
        run.AdvanceTo(0.05, cancellation: TestContext.Current.CancellationToken);
        Assert.False(run.Operators.Guard.Findings.IsRough);
        Assert.Equal(expected, run.Inner.Methods.MaxBy(use => use.Steps)!.Method);
    }

    [Fact]
    public void AutoTakesAStiffSourceImplicitly()
    {
        GridSolution solution = Flows
            .Parse(
                Heat,
                "equation.viscosity=0",
                "constants.s_t=-1e6*(u - s) - 2*(x^2*y + y^3)*sin(2*t) + (2*x*y - 0.5*(x^2 + 3*y^2))*cos(2*t)",
                "boundary.right=outflow",
                "boundary.bottom=outflow"
            )
            .Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(solution.Statistics.Steps, 1, 100);
        Assert.InRange(solution.Errors["u"].L2, 0, MostHeatError);
    }

    [Fact]
    public void AutoDoesNotStepOverSoundThatCrossesThinElements()
    {
        GridProblem problem = Flows.Parse(
            """
            equation = { type = "euler" }
            mesh = { domain = [[0, 100], [0, 1]], elements = [1, 8], degree = 4 }
            initial = { rho = "1 + 1e-3*sin(2*pi*y)", vx = 0, vy = 0, p = "(1 + 1e-3*sin(2*pi*y))^1.4/1.4" }
            time = { end = 20 }
            """
        );
        GridSolution plain = (problem with { Time = problem.Time with { Method = Method.Lsrk4 } }).Solve(
                cancellation: TestContext.Current.CancellationToken
            ),
            chosen = problem.Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(Flows.LargestDifference(plain["p"], chosen["p"]), 0, 2e-6);
        Assert.InRange(chosen.Statistics.RhsEvaluations, 0, 1.1 * plain.Statistics.RhsEvaluations);
    }

    [Fact]
    public void AnAtmosphereAtRestStaysSoAtLongSteps()
    {
        using var run = new GridSimulation(
            Flows.Example("gravity-waves", "constants.patch=0", "mesh.elements=[2, 4]", "initial.vx=0")
        );
        run.AdvanceTo(double.MaxValue, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(Method.ImexLines, Assert.Single(run.Inner.Methods).Method);
        Assert.InRange(run.Snapshot()["vy"].Max(Math.Abs), 0, 1e-5);
    }

    [Theory]
    [InlineData(Layer, "time.method=auto", "time.tolerance=1e-3")]
    [InlineData(Heat, "time.end=2", "time.tolerance=1e-4")]
    [InlineData(Heat, "time.until=steady", "constants={s=x*y, s_t=1}")]
    public void ARunResumesToTheSameBitsOnAnyThreads(string text, string first, string second)
    {
        GridProblem problem = Flows.Parse(text, first, second);
        using var whole = new GridSimulation(problem, threads: 1);
        for (int step = 0; step < 3; step++)
        {
            whole.Step();
        }

        using var resumed = GridSimulation.Resume(problem, whole.Save(), threads: 2);
        whole.AdvanceTo(double.MaxValue, cancellation: TestContext.Current.CancellationToken);
        resumed.AdvanceTo(double.MaxValue, cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(whole.Statistics.Steps, 4, long.MaxValue);
        Assert.InRange(whole.Statistics.LinearSolves, 1, long.MaxValue);
        Assert.Equal(whole.Save().Conserved, resumed.Save().Conserved);
    }

    private static GridProblem LayerOn(string kind) =>
        kind switch
        {
            "bent" => Flows.Parse(Layer, "mesh.map=[x + 0.2*y, y + 0.02*sin(pi*x)]"),
            "space" => Flows.Parse(
                Layer,
                "mesh.edges=[[0, 1, 2], [0, 0.013, 0.04, 0.1, 0.25, 0.6, 1.4, 3], [0, 2]]",
                "initial.vz=0.1*tanh(y)"
            ),
            "pipe" => Flows.Parse(
                Layer,
                "equation.area=y",
                "boundary={bottom=slip-wall, top=wall, default=periodic}",
                "mesh.edges=[[0, 1, 2], [0, 0.02, 0.04, 0.05]]",
                "initial.vx=0.1*(1 - 400*y^2)"
            ),
            "shuffled" when Flows.Parse(Layer) is var box => box with { Grid = ShuffledShape.Of(box.Grid, seed: 1) },
            _ => Flows.Parse(Layer),
        };
}
