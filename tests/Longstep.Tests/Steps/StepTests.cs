using static Longstep.Tests.Problems;

namespace Longstep.Tests;

public sealed class StepTests
{
    [Theory]
    [InlineData(1, 1.0 / 65, 65)]
    [InlineData(2, 0.005, 400)]
    [InlineData(0.3, 0.1, 3)]
    [InlineData(1, 0.3, 4)]
    public void AGivenStepLeavesNoSliver(double end, double dt, int steps)
    {
        Solution solution = DensityWave(
                Mesh.Uniform(0, 1, 4, 7),
                new()
                {
                    End = end,
                    Dt = dt,
                    Nodes = 3,
                }
            )
            .Run();
        Assert.Equal((steps, end), (solution.Statistics.Steps, solution.Time));
    }

    [Theory]
    [InlineData("steps")]
    [InlineData("cfl")]
    [InlineData("tolerance")]
    public void OutputTimesAreHitExactly(string key)
    {
        TimeSettings time = key switch
        {
            "steps" => new() { End = 1, Steps = 40 },
            "cfl" => new() { End = 1, Cfl = 4 },
            _ => new() { End = 1 },
        };
        using var simulation = new Simulation(DensityWave(Mesh.Uniform(0, 1, 6, 9), time));
        foreach (double output in new[] { 0.0371, 0.1, 0.100001, Math.PI / 4, 1 })
        {
            simulation.AdvanceTo(output, cancellation: TestContext.Current.CancellationToken);
            Assert.Equal(output, simulation.Time);
            Assert.InRange(simulation.Snapshot().Errors["rho"].L2, 0, 1e-5);
        }
    }

    [Fact]
    public void AFluidAtRestWithASourceTakesBoundedStepsByCfl()
    {
        Solution solution = new Problem
        {
            Law = new Burgers { Source = (_, _, t) => [Expr.Cos(10 * t)] },
            Mesh = Mesh.Uniform(0, 1, 4, 3),
            Initial = _ => [0],
            Exact = (_, t) => [Math.Sin(10 * t) / 10],
            Time = new() { End = 3, Cfl = 2 },
        }.Run();
        Assert.InRange(solution.Errors["u"].Max, 0, 1e-9);
    }

    [Theory]
    [InlineData(Method.SdcSi, ShockMethod.None)]
    [InlineData(Method.TvdRk3, ShockMethod.None)]
    [InlineData(Method.SdcSi, ShockMethod.Auto)]
    public void ANaNIsFoundInItsStepWithTimeAndPlace(Method method, ShockMethod capturing)
    {
        using var simulation = new Simulation(
            new Problem
            {
                Law = new AdvectionDiffusion(1)
                {
                    Source = (_, x, t) => [Expr.If(t > 0.2505 & Expr.Abs(x - 0.7) < 0.01, Expr.Sqrt(-t), 0)],
                },
                Mesh = Mesh.Uniform(0, 1, 40, 2),
                Initial = _ => [1],
                ShockCapturing = new() { Method = capturing },
                Time = new()
                {
                    End = 1,
                    Steps = 1000,
                    Method = method,
                },
            }
        );
        SimulationException error = Assert.Throws<SimulationException>(() => simulation.Finish());
        Assert.InRange(error.Time, 0.2505, 0.2511);
        Assert.Equal(0.7, error.Position!.Value, 0.06);
        Assert.InRange(simulation.Time, 0.2499, 0.2505);
        Assert.All(simulation.Snapshot()["u"], u => Assert.Equal(1, u, 1e-10));
    }

    [Fact]
    public void AFailureThatHasSpreadEverywhereIsPlacedAtTheShock() =>
        Assert.Equal(
            -4,
            Assert.Throws<SimulationException>(Case.Load("shu-osher", "time.steps=20").Problem.Run).Position!.Value,
            0.1
        );

    [Fact]
    public void AutomaticExplicitStepsStayStableWhereNothingChanges() =>
        Assert.InRange(Case.Load("lake-at-rest", "time.method=tvd-rk3").Problem.Run().Errors["h"].Max, 0, 1e-12);

    [Fact]
    public void AnUnstableRunFailsRatherThanEnds()
    {
        Problem problem = Case.Load("wave-packet", "time.method=tvd-rk3", "time.cfl=1.2", "time.end=0.05").Problem;
        Assert.Contains("blown up", Assert.Throws<SimulationException>(problem.Run).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("wave-packet")]
    [InlineData("wave-packet-viscous")]
    [InlineData("burgers-wave-packet")]
    [InlineData("gas")]
    public void TheTimeErrorFollowsTheToleranceAtNearlyTheCostOfTheBestFixedStep(string example)
    {
        Problem problem =
            example == "gas"
                ? DensityWave(Mesh.Uniform(0, 1, 8, 11), new() { End = 2 })
                : Case.Load(example, $"time.end={(example[0] == 'b' ? "0.02" : "1")}").Problem;
        ImplicitOperator? resolved = null;
        (double Error, Solution Solution) Solve(TimeSettings time)
        {
            Solution solution = (problem with { Time = time, Operator = resolved }).Run();
            return (solution.Errors[problem.Law.Variables[0]].L2, solution);
        }

        double previous = double.PositiveInfinity;
        foreach (double tolerance in new[] { 1e-3, 1e-5, 1e-7, 1e-10 })
        {
            var open = new TimeSettings { End = problem.Time.End, Tolerance = tolerance };
            Solution automatic = (problem with { Time = open }).Run();
            Assert.InRange(automatic.Errors[problem.Law.Variables[0]].L2, 0, 100 * tolerance);
            (double error, Solution adaptive) = Solve(open with { Method = Method.SdcSi });
            Assert.InRange(error, 0, Math.Min(100 * tolerance, previous));
            previous = error;

            // Equal steps at half the cost must fail or be less accurate.
            TimeSettings chosen = adaptive.Problem.Time;
            resolved = adaptive.Problem.Operator;
            double perStep = Solve(
                chosen with
                {
                    Tolerance = null,
                    Steps = 1,
                    End = 1e-6,
                }
            ).Solution.Statistics.RhsEvaluations;
            double cheaper = double.PositiveInfinity;
            Exception? failure = Record.Exception(() =>
                cheaper = Solve(
                    chosen with
                    {
                        Tolerance = null,
                        Steps = (int)Math.Max(1, adaptive.Statistics.RhsEvaluations / perStep / 2),
                    }
                ).Error
            );
            Assert.True(
                failure is null or SimulationException && cheaper > error,
                $"at {tolerance}: {cheaper} against {error}"
            );
        }
    }

    [Theory]
    [InlineData(2, 40)]
    [InlineData(8, 3)]
    public void TheEstimateSeesBothTheCollocationErrorAndTheUnfinishedIteration(int nodes, int sweeps)
    {
        Problem problem = DensityWave(
            Mesh.Uniform(0, 1, 6, 9),
            new()
            {
                End = 1,
                Tolerance = 1e-6,
                Nodes = nodes,
                Sweeps = sweeps,
            }
        );
        Assert.InRange(problem.Run().Errors["rho"].L2, 0, 1e-5);
    }

    [Theory]
    [InlineData("toro-1")]
    [InlineData("viscous-shock")]
    [InlineData("dam-break")]
    [InlineData("traffic")]
    [InlineData("acoustics")]
    [InlineData("fisher-kpp")]
    [InlineData("toro-3", "time.solver=fgmres", "time.end=0.001")]
    public void AResumedAdaptiveRunHasTheSameBits(string example, params string[] settings)
    {
        Problem problem = Case.Load(example, settings).Problem;
        using var whole = new Simulation(problem);
        List<SimulationState> saved = [];
        whole.Finish(simulation => saved.AddRange(simulation.Statistics.Steps is 1 or 9 ? [simulation.Save()] : []));
        Assert.NotEmpty(saved);
        foreach (SimulationState state in saved)
        {
            using var resumed = Simulation.Resume(problem, state);
            resumed.Finish();
            Assert.Equal(whole.Save().Conserved, resumed.Save().Conserved);
            Assert.Equal(whole.Statistics.RejectedSteps, resumed.Statistics.RejectedSteps);
        }
    }

    [Fact]
    public void AStiffSourceWithForcingIsStableAtLongStepsAndConverges()
    {
        Solution Solve(TimeSettings time) =>
            new Problem
            {
                Law = new AdvectionDiffusion(0) { Source = (u, _, t) => [-1e6 * (u[0] - Expr.Cos(t)) - Expr.Sin(t)] },
                Mesh = Mesh.Uniform(0, 1, 2, 2),
                Initial = _ => [1],
                Exact = (_, t) => [Math.Cos(t)],
                Time = time,
            }.Run();
        double Error(int steps) =>
            Solve(
                new()
                {
                    End = 2,
                    Steps = steps,
                    Nodes = 3,
                }
            )
                .Errors["u"]
                .Max;
        Assert.InRange(Error(2), 0, 1e-7);
        Assert.InRange(Error(32), 0, Error(2) / 10);
        Solution automatic = Solve(new() { End = 2 });
        Assert.InRange(automatic.Errors["u"].Max, 0, 1e-6);
        Assert.InRange(automatic.Statistics.RhsEvaluations, 1, 3000);
    }

    [Fact]
    public void AReactionIsFollowedAccuratelyAcrossAJumpAtRest()
    {
        static double[] Logistic(double x, double t) => [1 / (1 + (x < 0.5 ? 99 : 1) * Math.Exp(-40 * t))];
        Solution solution = new Problem
        {
            Law = new AdvectionDiffusion(0) { Source = (u, _, _) => [40 * u[0] * (1 - u[0])] },
            Mesh = Mesh.Uniform(0, 1, 10, 3),
            Initial = x => Logistic(x, 0),
            Exact = Logistic,
            Time = new()
            {
                End = 0.15,
                Tolerance = 1e-9,
                Nodes = 4,
            },
        }.Run();
        Assert.InRange(solution.Errors["u"].Max, 0, 1e-8);
    }

    [Fact]
    public void ARunTooLargeForMemoryIsRefusedBeforeItAllocates()
    {
        Problem problem = Sod(1_400_000, 32);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal("mesh.elements", Assert.Throws<InputException>(problem.Run).Key);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1_000_000);
    }
}
