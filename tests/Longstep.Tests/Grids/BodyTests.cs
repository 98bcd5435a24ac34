namespace Longstep.Tests.Grids;

/// <summary>Flows around bodies, on curved grids and on meshes from Gmsh.</summary>
public class BodyTests
{
    [Fact]
    public void ABowShockIsSmoothAndHasRayleighsPressure()
    {
        GridSolution solution = Flows.Example("bow-shock").Solve();
        Assert.Equal(21.07, solution.Sample(-1, 0)[3], 0.2);

        // A carbuncle shows as jets behind the shock. Without one, vx grows steadily away from the axis.
        double[] behind = solution.Sample(
            "vx",
            Enumerable.Range(0, 20).Select(double[] (i) => [-1.35 * Math.Cos(0.025 * i), 1.35 * Math.Sin(0.025 * i)])
        );
        Assert.All(behind.Zip(behind[1..]), pair => Assert.True(pair.Second > pair.First - 0.005, $"{pair}"));
        Assert.Equal(1.4, solution.Sample(-1.6, 0)[0], 1e-3);
    }

    // A vortex between two circles, at the speed 1/r: the wall must be curved to the order of the method.
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void TheOrderHoldsAroundACylinder(int degree)
    {
        static double[] Exact(double[] x)
        {
            double squared = x[0] * x[0] + x[1] * x[1],
                temperature = 2 - 0.2 / 1.4 / squared;
            return [Math.Pow(temperature, 2.5), -x[1] / squared, x[0] / squared, Math.Pow(temperature, 3.5)];
        }

        Expr Part(Expr[] x, int c)
        {
            Expr squared = x[0] * x[0] + x[1] * x[1],
                temperature = 2 - 0.2 / 1.4 / squared;
            return new[] { Expr.Pow(temperature, 2.5), -x[1] / squared, x[0] / squared, Expr.Pow(temperature, 3.5) }[c];
        }

        Boundary open = Boundary.DataAt([
            .. Enumerable.Range(0, 4).Select(c => new PointFormula((_, x, _) => Part(x, c))),
        ]);
        double Error(int elements) =>
            new GridProblem
            {
                Law = new Euler { Dimensions = 2 },
                Grid = Grid.Box(Mesh.Uniform(1, 2, elements, degree), Mesh.Uniform(0, 2, 2 * elements, degree))
                    .Map(x => [x[0] * Math.Cos(x[1]), x[0] * Math.Sin(x[1])]),
                Initial = Exact,
                Boundaries = new Dictionary<string, Boundary>
                {
                    ["left"] = Boundary.Wall,
                    ["right"] = Boundary.Wall,
                    ["default"] = open,
                },
                Time = new() { End = 3 },
            }
                .Solve()
                .ErrorsAgainst(Exact)["p"]
                .L2;

        Assert.InRange(Math.Log2(Error(6) / Error(12)), degree + 0.6, degree + 2);
    }

    // The whole example has 0.1962. This is its first few periods at a lower degree.
    [Fact]
    public void ACylinderShedsVorticesAtItsStrouhalNumber()
    {
        using var run = new GridSimulation(Flows.Example("cylinder", "mesh.degree=3", "time.end=36"));
        List<double> upward = [];
        (double time, double lift) = (0, 0);
        for (run.AdvanceTo(20); !run.IsFinished; run.AdvanceTo(time + 0.1))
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
        run.AdvanceTo(1);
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
        GridSolution mirrored = (plain with { Grid = plain.Grid.Map(x => [1 - x[0], x[1]]) }).Solve();
        Assert.InRange(Flows.LargestDifference(plain.Solve()["p"], mirrored["p"]), 0, 1e-8);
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
        run.AdvanceTo(2);
        Assert.InRange(
            run.Average()!.ErrorsAgainst(x => [2 + 2 / Math.PI * Math.Sin(2 * Math.PI * x[0])])["u"].Max,
            0,
            2e-3
        );
    }
}
