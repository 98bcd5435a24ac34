using static Longstep.Tests.Problems;

namespace Longstep.Tests;

public sealed class BoundaryTests
{
    public static TheoryData<string, double> KindsAndViscosities =>
        new MatrixTheoryData<string, double>(
            [
                "periodic",
                "fixed",
                "outflow",
                "wall",
                "hot wall",
                "data",
                "flux",
                "gradient",
                "piston",
                "warming wall",
                "reservoir",
                "inlet",
                "mixed",
                "non-reflecting",
            ],
            [1e-9, 3e-3]
        );

    [Theory]
    [MemberData(nameof(KindsAndViscosities))]
    public void TheMirrorImageOfAProblemHasTheMirrorImageOfItsResult(string kind, double viscosity)
    {
        Solution Solve(int sign)
        {
            Boundary tested = kind switch
            {
                "periodic" => Boundary.Periodic,
                "fixed" => Boundary.Fixed,
                "outflow" => Boundary.Outflow,
                "wall" => Boundary.Wall,
                "hot wall" => Boundary.IsothermalWall(1.5),
                "data" => Boundary.Data(t => 1 + t, t => sign * t, _ => 1),
                "flux" => Boundary.Flux(t => sign * 0.1 * t, _ => 1, t => sign * 0.3 * t),
                "piston" => Boundary.DrivenWall(velocity: t => sign * t),
                "warming wall" => Boundary.DrivenWall(temperature: t => 1 + t),
                "reservoir" => Boundary.Reservoir(_ => 1.2, t => 1.3 + t),
                "inlet" => Boundary.Given(
                    Condition.Value("rho", (_, _, _) => 1.1),
                    Condition.Value("momentum", (_, _, t) => sign * t)
                ),
                "mixed" => Boundary.Given(
                    Condition.Flux("rho", (_, _, _) => 0),
                    Condition.Value("v", (_, _, _) => 0),
                    Condition.Flux("energy", (u, _, _) => sign * 0.1 * (3 - u[2]))
                ),
                "non-reflecting" => Boundary.NonReflecting(_ => 0.8),
                _ => Boundary.Gradient(_ => 0, _ => 0.1, _ => sign * 0.1),
            };
            Boundary other = kind == "periodic" ? tested : Boundary.Wall;
            return new Problem
            {
                Law = new NavierStokes(viscosity, gasConstant: 1),
                Mesh = Mesh.Graded(-0.5, 0.5, 19, 3, 3, sign * 0.1),
                Initial = x => sign * x < -0.2 ? [1, 0, 1] : [0.5, sign * 0.1 * Math.Cos(Math.PI * x), 1.6],
                Left = sign > 0 ? tested : other,
                Right = sign > 0 ? other : tested,
                Time = new()
                {
                    End = 0.3,
                    Steps = 150,
                    Nodes = 2,
                },
            }.Run();
        }

        (Solution image, Solution original) = (Solve(-1), Solve(1));
        Assert.InRange(LargestDifference(original["rho"], image["rho"].Reverse()), 0, 1e-8);
        Assert.InRange(LargestDifference(original["v"], image["v"].Reverse().Select(v => -v)), 0, 1e-8);
    }

    [Fact]
    public void PeriodicOnOneSideOnlyIsRefused() =>
        Assert.Equal(
            "boundary.left",
            Assert.Throws<InputException>(() => (Sod() with { Left = Boundary.Periodic }).Run()).Key
        );

    [Theory]
    [InlineData(NumericalFlux.Hllc)]
    [InlineData(NumericalFlux.Rusanov)]
    public void APulseLeavesThroughOutflow(NumericalFlux flux)
    {
        static double Bump(double x) => 1 + 1e-3 * Math.Exp(-200 * x * x);
        using var simulation = new Simulation(
            new Problem
            {
                Law = new Euler(),
                Mesh = Mesh.Uniform(-0.5, 0.5, 24, 5),
                Initial = x => [Math.Pow(Bump(x), 1 / 1.4), 0, Bump(x)],
                Left = Boundary.Outflow,
                Right = Boundary.Outflow,
                Flux = flux,
                Time = new() { End = 40 },
            }
        );
        foreach (double time in new[] { 0.9, 40 })
        {
            simulation.AdvanceTo(time, cancellation: TestContext.Current.CancellationToken);
            Assert.All(simulation.Snapshot()["p"], p => Assert.Equal(1, p, 2e-6));
        }
    }

    [Fact]
    public void AShockLeavesThroughOutflow()
    {
        Problem problem = Sod() with
        {
            Left = Boundary.Outflow,
            Right = Boundary.Outflow,
            Time = new() { End = 10 },
        };
        using var simulation = new Simulation(problem);
        simulation.AdvanceTo(0.4, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(0.30313, simulation.Sample(0.96)[2], 0.01);
        simulation.Finish();
        Assert.All(simulation.Snapshot()["p"], p => Assert.InRange(p, 0.25, 0.4));
    }

    [Theory]
    [InlineData("data")]
    [InlineData("flux")]
    [InlineData("gradient")]
    public void TimeDependentConditionsGiveTheExactSolution(string kind)
    {
        const double Velocity = 0.5,
            Viscosity = 0.1;
        static double U(double x, double t) => Math.Exp(-9 * Viscosity * t) * Math.Sin(3 * (x - Velocity * t));
        static double Slope(double x, double t) => 3 * U(x + Math.PI / 6, t);
        Boundary At(double x) =>
            kind switch
            {
                "data" => Boundary.Data(t => U(x, t)),
                "flux" => Boundary.Flux(t => Velocity * U(x, t) - Viscosity * Slope(x, t)),
                _ => Boundary.Gradient(t => Slope(x, t)),
            };
        var problem = new Problem
        {
            Law = new AdvectionDiffusion(Velocity, Viscosity),
            Mesh = Mesh.Uniform(0, 1, 5, 9),
            Initial = x => [U(x, 0)],
            Exact = (x, t) => [U(x, t)],
            Left = At(0),
            Right = At(1),
            Time = new() { End = 1, Tolerance = 1e-9 },
        };
        Assert.InRange(problem.Run().Errors["u"].L2, 0, 1e-8);
    }

    [Fact]
    public void HeatBetweenTwoWallsSettlesOnAStraightLine()
    {
        Solution solution = new Problem
        {
            Law = new NavierStokes(0.2, gasConstant: 1),
            Mesh = Mesh.Uniform(0, 1, 6, 6),
            Initial = _ => [1, 0, 1],
            Left = Boundary.IsothermalWall(1),
            Right = Boundary.IsothermalWall(2),
            Time = new() { End = 20 },
        }.Run();
        Assert.InRange(
            LargestDifference(solution["p"].Zip(solution["rho"], (p, rho) => p / rho), solution.X.Select(x => 1 + x)),
            0,
            1e-5
        );
        Assert.Equal(1, solution.Totals[0], 1e-12);
    }
}
