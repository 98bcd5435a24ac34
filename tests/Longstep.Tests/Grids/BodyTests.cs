namespace Longstep.Tests.Grids;

/// <summary>Flows around bodies, on curved grids and on meshes from Gmsh.</summary>
public class BodyTests
{
    [Fact]
    public void ABowShockIsSmoothAndHasRayleighsPressure()
    {
        GridSolution solution = Flows.Example("bow-shock").Solve(cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(21.07, solution.Sample(-1, 0)[3], 0.2);

        // A carbuncle shows as jets behind the shock. Without one, vx grows steadily away from the axis.
        double[] behind = solution.Sample(
            "vx",
            Enumerable.Range(0, 20).Select(double[] (i) => [-1.35 * Math.Cos(0.025 * i), 1.35 * Math.Sin(0.025 * i)])
        );
        Assert.All(behind.Zip(behind[1..]), pair => Assert.True(pair.Second > pair.First - 0.005, $"{pair}"));
        Assert.Equal(1.4, solution.Sample(-1.6, 0)[0], 1e-3);
    }

    // A vortex between two circles, at the speed 1/r. The normals of a wall of degree P are only of order P, though on
    // a circle an even degree gains one. So at an odd degree the elements on the wall lose an order, and L2 loses half.
    [Theory]
    [InlineData(2, 3)]
    [InlineData(3, 3.5)]
    [InlineData(4, 5)]
    public void TheOrderHoldsAroundACylinder(int degree, double squareOrder)
    {
        const string Vortex = """
            equation = { type = "euler" }
            constants = { s = "x^2 + y^2", T = "2 - 0.2/1.4/s" }
            mesh = { domain = [[1, 2], [0, 1]], map = ["x*cos(y)", "x*sin(y)"] }
            exact = { rho = "T^2.5", vx = "-y/s", vy = "x/s", p = "T^3.5" }
            boundary = { left = "wall", right = "wall", default = "exact" }
            time = { end = 1.5 }
            """;
        GridSolution Solve(int elements) =>
            Flows.Parse(Vortex, $"mesh.degree={degree}", $"mesh.elements={elements}").Solve();
        (GridSolution coarse, GridSolution fine) = (Solve(5), Solve(10));
        Assert.InRange(Math.Log2(coarse.Errors["p"].L1 / fine.Errors["p"].L1), degree + 0.6, degree + 2);
        Assert.InRange(Math.Log2(coarse.Errors["p"].L2 / fine.Errors["p"].L2), squareOrder - 0.4, degree + 2);
    }

    // The whole example has 0.1959. This is its first few periods at a lower degree.
    [Fact]
    public void ACylinderShedsVorticesAtItsStrouhalNumber()
    {
        using var run = new GridSimulation(Flows.Example("cylinder", "mesh.degree=2", "time.end=30"));
        List<double> upward = [];
        (double time, double lift) = (0, 0);
        for (
            run.AdvanceTo(20, cancellation: TestContext.Current.CancellationToken);
            !run.IsFinished;
            run.AdvanceTo(time + 0.1, cancellation: TestContext.Current.CancellationToken)
        )
        {
            double now = run.Load("cylinder").Force[1];
            if (lift < 0 && now >= 0)
            {
                upward.Add(double.Lerp(time, run.Time, lift / (lift - now)));
            }

            (time, lift) = (run.Time, now);
        }

        Assert.Equal(0.196, 1 / (upward[^1] - upward[^2]), 0.02 * 0.196);
    }

    [Fact]
    public void ABodyInAnAtmosphereFeelsItsBuoyancy()
    {
        const string Ring = """
            equation = { type = "euler", gravity = [0, -1] }
            mesh = { domain = [[1, 2], [0, "2*pi"]], elements = [2, 12], degree = 5, map = ["x*cos(y)", "x*sin(y)"] }
            initial = { rho = 1, vx = 0, vy = 0, p = "10 - y" }
            boundary = { left = "wall", right = "wall", bottom = "periodic", top = "periodic" }
            time = { end = 1 }
            """;
        using var run = new GridSimulation(Flows.Parse(Ring));
        run.AdvanceTo(1, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(0, run.Load("left").Force[0], 1e-9);
        Assert.Equal(Math.PI, run.Load("left").Force[1], 1e-7);
    }

    [Fact]
    public void ClockwiseElementsGiveTheMirrorImage()
    {
        GridProblem plain = Flows.Blast(Flows.Twisted(Flows.Unit(2, 9, 3)), 1e-3) with
        {
            Boundaries = Flows.All(Boundary.Wall),
        };
        GridSolution mirrored = (plain with { Grid = plain.Grid.Map(x => [1 - x[0], x[1]]) }).Solve(
            cancellation: TestContext.Current.CancellationToken
        );
        Assert.InRange(
            Flows.LargestDifference(
                plain.Solve(cancellation: TestContext.Current.CancellationToken)["p"],
                mirrored["p"]
            ),
            0,
            1e-8
        );
    }

    [Fact]
    public void ATimeAverageIsTheMeanOfTheWave()
    {
        const string Wave = """
            equation = { type = "advection-diffusion", velocity = [1, 0] }
            mesh = { domain = [[0, 1], [0, 1]], elements = [8, 1], degree = 6 }
            initial = { u = "2 + sin(2*pi*x)" }
            time = { end = 1.25, steps = 2000 }
            output = { average_from = 0.75 }
            """;
        using var run = new GridSimulation(Flows.Parse(Wave));
        run.AdvanceTo(2, cancellation: TestContext.Current.CancellationToken);
        Assert.InRange(
            run.Average()!.ErrorsAgainst(x => [2 + 2 / Math.PI * Math.Sin(2 * Math.PI * x[0])])["u"].Max,
            0,
            2e-3
        );
    }
}
