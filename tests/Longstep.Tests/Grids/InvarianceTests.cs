namespace Longstep.Tests.Grids;

/// <summary>
/// What must not change: the totals, a state of rest, and the result under a change that means nothing.
/// </summary>
public class InvarianceTests
{
    [Theory]
    [InlineData(2, 12, 3, false, 0)]
    [InlineData(2, 7, 6, true, 1e-3)]
    [InlineData(2, 19, 1, true, 0)]
    [InlineData(3, 5, 3, true, 1e-3)]
    public void ShocksKeepTheTotals(int dimensions, int elements, int degree, bool isTwisted, double viscosity)
    {
        Grid grid = Flows.Unit(dimensions, elements, degree);
        using var run = new GridSimulation(Flows.Blast(isTwisted ? Flows.Twisted(grid) : grid, viscosity));
        double[] before = run.Totals();
        run.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        Assert.Contains(run.Snapshot().Shares, share => share == 1);
        Assert.InRange(Flows.LargestDifference(before, run.Totals()) / before[^1], 0, 1e-13);
    }

    [Theory]
    [InlineData("1 + sin(2*pi*x)*sin(2*pi*y + 1)", 2e-4)]
    [InlineData("if(abs(y - 0.4) < 0.13, 1, 0)", double.PositiveInfinity)]
    public void DiffusionCrossesAGradedBox(string initial, double mostError)
    {
        string text = $$"""
            equation = { type = "advection-diffusion", velocity = [0, 1], viscosity = 0.005 }
            mesh = { domain = [[0, 1], [0, 1]], elements = [6, 12], grading = [2, 8], degree = 5 }
            initial = { u = "{{initial}}" }
            exact = { u = "1 + exp(-8*pi^2*0.005*t)*sin(2*pi*x)*sin(2*pi*(y - t) + 1)" }
            time = { end = 0.1, method = "ssprk43" }
            """;
        using var run = new GridSimulation(Flows.Parse(text));
        double before = run.Totals()[0];
        run.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(before, run.Totals()[0], 1e-13);
        Assert.InRange(run.Snapshot().Errors["u"].Max, 0, mostError);
    }

    [Fact]
    public void ABlastOnAnAxisKeepsItsTotalsAndIsASphere()
    {
        const string Blast = """
            equation = { type = "euler", area = "y" }
            mesh = { domain = [[-1, 1], [0, 1]], elements = [48, 24], degree = 3 }
            initial = { rho = "if(x^2 + y^2 < 0.16, 1, 0.125)", vx = 0, vy = 0, p = "if(x^2 + y^2 < 0.16, 1, 0.1)" }
            boundary = { default = "slip-wall" }
            time = { end = 0.25 }
            """;
        using var run = new GridSimulation(Flows.Parse(Blast));
        double[] before = run.Totals();
        run.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(before[0], run.Totals()[0], 1e-14);
        Assert.Equal(before[3], run.Totals()[3], 1e-14);

        Solution sphere = new Problem
        {
            Law = new Euler { Area = r => r * r },
            Mesh = Mesh.Uniform(0, 1.5, 300, 3),
            Initial = r => r < 0.4 ? [1, 0, 1] : [0.125, 0, 0.1],
            Left = Boundary.Wall,
            Right = Boundary.Wall,
            Time = new() { End = 0.25 },
        }.Solve(cancellation: TestContext.Current.CancellationToken);
        GridSolution plane = run.Snapshot();
        double[] radii = [.. Enumerable.Range(0, 200).Select(i => i / 200.0)];
        foreach (double angle in (double[])[0, 0.7, Math.PI / 2])
        {
            double[] along = plane.Sample(
                "rho",
                radii.Select(double[] (r) => [r * Math.Cos(angle), r * Math.Sin(angle)])
            );
            Assert.InRange(along.Zip(sphere.Sample("rho", radii), (a, b) => Math.Abs(a - b)).Average(), 0, 6e-3);
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void ABlastHasTheSymmetriesOfTheSquare(double viscosity)
    {
        GridSolution solution = (
            Flows.Blast(Flows.Unit(2, 11, 4), viscosity) with
            {
                Boundaries = Flows.All(Boundary.Wall),
                Time = new() { End = 0.15 },
            }
        ).Solve(cancellation: TestContext.Current.CancellationToken);
        double[][] points = [.. Enumerable.Range(1, 200).Select(double[] (i) => [i * 0.61803 % 1, i * 0.41421 % 1])];
        double[] density = solution.Sample("rho", points);
        Assert.InRange(
            Flows.LargestDifference(density, solution.Sample("rho", points.Select(double[] (x) => [x[1], x[0]]))),
            0,
            1e-9
        );
        Assert.InRange(
            Flows.LargestDifference(density, solution.Sample("rho", points.Select(double[] (x) => [1 - x[0], x[1]]))),
            0,
            1e-9
        );
    }

    [Fact]
    public void AShockTubeIsTheSameAlongEachAxisAndHasNothingAcross()
    {
        double[] places = [.. Enumerable.Range(0, 100).Select(i => (i + 0.4) / 100)];
        double[] Along(int axis)
        {
            GridSolution solution = new GridProblem
            {
                Law = new Euler { Dimensions = 3 },
                Grid = Grid.Box([
                    .. Enumerable
                        .Range(0, 3)
                        .Select(other =>
                            other == axis
                                ? Mesh.Uniform(0, 1, 30, 3)
                                : Mesh.Uniform(0, 1, 1 + (other + 3 - axis) % 3 % 2, 3)
                        ),
                ]),
                Initial = x => x[axis] < 0.49 ? [1, 0, 0, 0, 1] : [0.125, 0, 0, 0, 0.1],
                Boundaries = BoxShape
                    .SideNames.Skip(2 * axis)
                    .Take(2)
                    .ToDictionary(name => name, _ => Boundary.Outflow),
                Time = new() { End = 0.2 },
            }.Solve();
            Assert.All(solution[solution.Problem.Law.Variables[1 + (axis + 1) % 3]], across =>
                Assert.Equal(0, across, 1e-11)
            );
            return solution.Sample(
                "rho",
                places.Select(
                    double[] (place) => [.. Enumerable.Range(0, 3).Select(other => other == axis ? place : 0.3)]
                )
            );
        }

        double[] first = Along(0);
        Assert.InRange(Flows.LargestDifference(first, Along(1)), 0, 1e-10);
        Assert.InRange(Flows.LargestDifference(first, Along(2)), 0, 1e-10);
        Func<double, double, double[]> exact = ExactSolutions.Riemann(new Euler(), [1, 0, 1], [0.125, 0, 0.1], 0.49);
        Assert.InRange(first.Zip(places, (density, x) => Math.Abs(density - exact(x, 0.2)[0])).Average(), 0, 5e-3);
    }

    [Theory]
    [InlineData(2, 5, false)]
    [InlineData(2, 3, true)]
    [InlineData(3, 2, true)]
    [InlineData(3, 4, false)]
    public void AUniformFlowStaysUniformOnATwistedGrid(int dimensions, int degree, bool onSubcells)
    {
        double[] state = [1.2, .. Enumerable.Range(1, dimensions).Select(axis => 0.3 * axis), 0.9];
        using var run = new GridSimulation(
            new GridProblem
            {
                Law = new NavierStokes(0.01) { Dimensions = dimensions },
                Grid = ShuffledShape.Of(Flows.Twisted(Flows.Unit(dimensions, 4, degree), 0.06), seed: 3),
                Initial = _ => state,
                Time = new() { End = 0.1 },
            }
        );
        GridSystem system = run.Operators.System;
        var everyThird = new BlockField(system.Space.Layout, 1);
        everyThird.Values.Span.Clear();
        for (int place = 0; place < system.Space.Layout.Count; place += 3)
        {
            everyThird.Values[place] = 1;
        }

        while (!run.IsFinished)
        {
            run.Operators.Guard.UpdateShares();
            if (onSubcells)
            {
                system.Capturing!.Shares.Widen(everyThird);
            }

            run.Step();
        }

        Assert.All(run.Snapshot().ErrorsAgainst(_ => state).Values, error => Assert.InRange(error.Max, 0, 1e-12));
    }

    [Theory]
    [InlineData(2, 9, 3)]
    [InlineData(3, 4, 3)]
    public void AResultDoesNotDependOnHowElementsAreNumberedOrTurned(int dimensions, int elements, int degree)
    {
        Grid grid = Flows.Twisted(Flows.Unit(dimensions, elements, degree));
        GridProblem problem = Flows.Blast(grid, 1e-3) with
        {
            Boundaries = new Dictionary<string, Boundary> { ["left"] = Boundary.Wall, ["right"] = Boundary.Outflow },
        };
        (GridSolution plain, GridSolution shuffled) = (
            problem.Solve(cancellation: TestContext.Current.CancellationToken),
            (problem with { Grid = ShuffledShape.Of(grid, seed: 11) }).Solve(
                cancellation: TestContext.Current.CancellationToken
            )
        );
        double[][] points =
        [
            .. Enumerable
                .Range(1, 100)
                .Select(
                    double[] (i) =>
                        [.. Enumerable.Range(2, dimensions).Select(axis => 0.1 + 0.8 * (i * Math.Sqrt(axis + 0.1) % 1))]
                ),
        ];
        Assert.Equal(plain.Statistics.Steps, shuffled.Statistics.Steps);
        Assert.InRange(Flows.LargestDifference(plain.Sample("p", points), shuffled.Sample("p", points)), 0, 1e-8);
    }

    [Theory]
    [InlineData(3, false)]
    [InlineData(5, true)]
    [InlineData(1, false)]
    public void ALakeAroundAnIslandStaysAtRest(int degree, bool isTwisted)
    {
        static double Bed(double[] x) =>
            1.5 * Math.Exp(-20 * (Math.Pow(x[0] - 0.45, 2) + Math.Pow(x[1] - 0.5, 2)))
            + (x[0] > 0.75 ? 0.3 : 0)
            + (x[1] < 0.13 ? 0.2 : 0);
        static double[] Rest(double[] x) => [Math.Max(1 - Bed(x), 0), 0, 0];
        Grid grid = Flows.Unit(2, 12, degree);
        GridSolution solution = new GridProblem
        {
            Law = new ShallowWater
            {
                Dimensions = 2,
                BedAt = Bed,
                ManningAt = _ => 0.03,
            },
            Grid = isTwisted ? Flows.Twisted(grid) : grid,
            Initial = Rest,
            Boundaries = new Dictionary<string, Boundary> { ["right"] = Boundary.Outflow, ["default"] = Boundary.Wall },
            Time = new() { End = 1 },
        }.Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.Contains(0, solution["h"]);
        Assert.All(solution.ErrorsAgainst(Rest).Values, error => Assert.InRange(error.Max, 0, 1e-11));
    }

    [Theory]
    [InlineData("slip-wall")]
    [InlineData("outflow")]
    public void AnAtmosphereStaysAtRest(string top)
    {
        const string Air = """
            equation = { type = "euler", gravity = [0, -9.81] }
            mesh = { domain = [[0, 20000], [0, 30000]], elements = [3, 10], degree = 4 }
            exact = { rho = "1.2*exp(-y*9.81*1.2/1e5)", vx = 0, vy = 0, p = "1e5*exp(-y*9.81*1.2/1e5)" }
            boundary = { default = "slip-wall" }
            time = { end = 3000 }
            """;
        Assert.InRange(
            Flows
                .Parse(Air, $"boundary.top={top}")
                .Solve(cancellation: TestContext.Current.CancellationToken)
                .Errors["vy"]
                .Max,
            0,
            1e-3
        );
    }

    [Fact]
    public void ThreadsAndResumingLeaveTheSameBits()
    {
        GridProblem problem = Flows.Blast(Flows.Twisted(Flows.Unit(2, 25, 3)), 1e-4) with
        {
            Boundaries = Flows.All(Boundary.Wall),
            AverageFrom = 0.01,
        };
        using var whole = new GridSimulation(problem, threads: 1);
        whole.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        using var first = new GridSimulation(problem, threads: 2);
        while (first.Statistics.Steps < whole.Statistics.Steps / 2)
        {
            first.Step();
            first.Snapshot();
        }

        using var second = GridSimulation.Resume(problem, first.Save(), threads: 2);
        second.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(whole.Save().Conserved, second.Save().Conserved);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(1e-6)]
    public void AStepAllocatesNothing(double? tolerance)
    {
        GridProblem blast = Flows.Blast(Flows.Unit(2, 10, 3), 1e-3) with
        {
            Boundaries = Flows.All(Boundary.Wall),
            Time = new() { End = 1, Tolerance = tolerance },
        };
        using var run = new GridSimulation(
            tolerance is null ? blast : blast with { Initial = x => [1 + 0.1 * x[0], 0, 0, 1 + 0.1 * x[1]] },
            threads: 1
        );
        run.AdvanceTo(0.02, cancellation: TestContext.Current.CancellationToken);
        long before = GC.GetAllocatedBytesForCurrentThread();
        run.AdvanceTo(0.05, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(0, GC.GetAllocatedBytesForCurrentThread() - before);
    }

    [Theory]
    [InlineData(1e6)]
    [InlineData(1e-6)]
    public void UnitsDoNotMatter(double scale)
    {
        GridProblem plain = Flows.Blast(Flows.Unit(2, 10, 3));
        GridProblem scaled = plain with
        {
            Grid = Grid.Box(Mesh.Uniform(0, scale, 10, 3), Mesh.Uniform(0, scale, 10, 3)),
            Initial = x =>
                plain.Initial([x[0] / scale, x[1] / scale]) is var state
                    ? [state[0] / scale, 0, 0, state[3] * scale]
                    : [],
        };
        (GridSolution one, GridSolution other) = (
            plain.Solve(cancellation: TestContext.Current.CancellationToken),
            scaled.Solve(cancellation: TestContext.Current.CancellationToken)
        );
        Assert.Equal(one.Statistics.Steps, other.Statistics.Steps);
        Assert.InRange(Flows.LargestDifference(one["rho"], other["rho"].Select(density => density * scale)), 0, 1e-8);
    }
}
