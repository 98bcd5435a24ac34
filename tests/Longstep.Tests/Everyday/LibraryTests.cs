using static Longstep.Tests.Problems;

namespace Longstep.Tests.Everyday;

/// <summary>The everyday problems from C#: stated, stopped and resumed.</summary>
public sealed class LibraryTests
{
    [Fact]
    public void ARiverFindsItsNormalDepth()
    {
        double normal = Math.Pow(2 * 0.03 / Math.Sqrt(0.001), 0.6);
        Solution solution = new Problem
        {
            Law = new ShallowWater { Bed = x => -0.001 * x, Manning = _ => 0.03 },
            Mesh = Mesh.Uniform(0, 1000, 8, 3),
            Initial = _ => [1.2, 1],
            Left = Boundary.Given(Condition.Value("q", (_, _, _) => 2)),

            // Manning's formula as a rating curve, in the conserved variables inside.
            Right = Boundary.Given(Condition.Value("q", (u, _, _) => 2 * Expr.Pow(u[0] / normal, 5.0 / 3))),
            Time = new() { End = 20_000 },
        }.Run();
        Assert.All(solution["h"], h => Assert.Equal(normal, h, 1e-5));
    }

    [Fact]
    public void AReservoirFeedsANozzleWithoutLoss()
    {
        Solution solution = new Problem
        {
            Law = new Euler { Area = x => 1 + (1 - x) * (1 - x) },
            Mesh = Mesh.Uniform(0, 1, 8, 5),
            Initial = x => [Math.Pow(1 - 0.2 * x, 1 / 1.4), 0, 1 - 0.2 * x],
            Left = Boundary.Reservoir(_ => 1, _ => 1),
            Right = Boundary.Given(Condition.Value("p", (_, _, _) => 0.8)),
            Time = new() { End = 60 },
        }.Run();
        Assert.Equal(Math.Sqrt(7 * (1 - Math.Pow(0.8, 2.0 / 7))), solution.Sample(1)[1], 1e-5);
    }

    [Fact]
    public void AGasFallsFreely()
    {
        Solution solution = new Problem
        {
            Law = new Euler { Gravity = -9.81 },
            Mesh = Mesh.Uniform(0, 1, 4, 3),
            Initial = _ => [1, 0, 1],
            Time = new() { End = 0.1 },
        }.Run();
        Assert.All(solution["v"], v => Assert.Equal(-0.981, v, 1e-6));
        Assert.All(solution["p"], p => Assert.Equal(1, p, 1e-6));
    }

    [Fact]
    public void AFluxAndAGradientSetASteadyProfile()
    {
        Solution solution = new Problem
        {
            Law = new AdvectionDiffusion(0, 2),
            Mesh = Mesh.Uniform(0, 1, 4, 3),
            Initial = _ => [0],
            Left = Boundary.Given(Condition.Gradient("u", (_, _, _) => -3)),
            Right = Boundary.Given(Condition.Flux("u", (u, x, _) => 4 * (u[0] - x))),
            Time = new() { End = 20 },
        }.Run();
        Assert.InRange(solution.ErrorsAgainst(x => [2.5 + 3 * (1 - x)])["u"].Max, 0, 1e-5);
    }

    [Fact]
    public void ADrivenWallIsThatOfACaseFile()
    {
        Problem piston = EverydayCaseTests.Load("piston-in-a-tube", "time.steps=100");
        Problem heater = EverydayCaseTests.Load("heated-wall", "time.end=2e-6", "time.steps=100");
        Boundary moving = Boundary.DrivenWall(velocity: t => 0.1 * Math.Pow(Math.Sin(200 * Math.PI * t), 3));
        Boundary warming = Boundary.DrivenWall(temperature: t => 400 - 100 * Math.Exp(-t / 2e-6));
        Assert.InRange(LargestDifference(piston.Run()["v"], (piston with { Left = moving }).Run()["v"]), 0, 1e-9);
        Assert.InRange(LargestDifference(heater.Run()["rho"], (heater with { Left = warming }).Run()["rho"]), 0, 1e-9);
    }

    [Fact]
    public void ABoundaryThatDoesNotFitItsLawIsRefused()
    {
        static void Refused(Boundary left, string message) =>
            Assert.Contains(
                message,
                Assert.Throws<InputException>(() => (Sod(4, 2) with { Left = left }).Run()).Message,
                StringComparison.Ordinal
            );
        Condition pressure = Condition.Value("p", (_, _, _) => 1);
        Refused(Boundary.Given(Condition.Value("h", (_, _, _) => 1)), "cannot give the value of h; choose from rho, v");
        Refused(Boundary.Given(Condition.Flux("p", (_, _, _) => 1)), "cannot give the flux of p");
        Refused(Boundary.Given(pressure, pressure), "two conditions for p");
        Refused(Boundary.Reservoir(_ => 1), "a reservoir needs rho and p");
        Refused(Boundary.DrivenWall(temperature: _ => 300), "needs heat conduction");
    }

    [Theory]
    [InlineData("smooth-wave-after-a-shock")]
    [InlineData("missed-injection")]
    [InlineData("laser-flash")]
    [InlineData("melting", "time.end=0.05")]
    [InlineData("flood", "time.end=300")]
    [InlineData("nozzle-subsonic", "time.end=3")]
    [InlineData("river")]
    [InlineData("decay-chain-from-zero")]
    [InlineData("missed-injection", "time.steps=7")]
    public void AResumedRunHasTheSameBitsAndWarnings(string name, params string[] settings)
    {
        Problem problem = EverydayCaseTests.Load(name, settings);
        List<SimulationState> states = [];
        using var whole = new Simulation(problem);
        whole.Finish(run => states.Add(run.Save()));
        Assert.All([0, states.Count / 3, 2 * states.Count / 3, states.Count - 2], step =>
        {
            using var resumed = Simulation.Resume(problem, states[step]);
            resumed.Finish();
            Assert.Equal(states[^1].Conserved, resumed.Save().Conserved);
            Assert.Equal(whole.Snapshot().Warnings, resumed.Snapshot().Warnings);
        });
    }
}
