using static Longstep.Tests.Problems;

namespace Longstep.Tests;

public sealed class ShallowWaterTests
{
    [Theory]
    [InlineData("hill", 1.0, NumericalFlux.Hllc)]
    [InlineData("hill", 0.43, NumericalFlux.Hllc)]
    [InlineData("hill", 0.43, NumericalFlux.Rusanov)]
    [InlineData("steps", 1.0, NumericalFlux.Hllc)]
    [InlineData("steps", 0.43, NumericalFlux.Hllc)]
    public void ALakeAtRestStaysAtRestWithOrWithoutAnIsland(string shape, double level, NumericalFlux flux)
    {
        double Bed(double x) =>
            shape == "hill" ? 0.8 * Math.Exp(-50 * (x - 0.5) * (x - 0.5))
            : x < 0.25 ? 0
            : x < 0.613 ? 0.7
            : 0.2;
        double[] Lake(double x) => [Math.Max(level - Bed(x), 0), 0];
        Solution solution = new Problem
        {
            Law = new ShallowWater { Bed = Bed },
            Mesh = Mesh.Uniform(0, 1, 20, 4),
            Initial = Lake,
            Exact = (x, _) => Lake(x),
            Left = Boundary.Wall,
            Right = Boundary.Outflow,
            Flux = flux,
            Time = new() { End = 2 },
        }.Run();
        Assert.InRange(solution.Errors["h"].Max, 0, 1e-11);
        Assert.InRange(solution.Errors["v"].Max, 0, 1e-10);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(5, false)]
    [InlineData(2, true)]
    [InlineData(3, true)]
    [InlineData(5, true)]
    public void ADamBreaksOntoADryBedAsRitterHasIt(int degree, bool statesBed)
    {
        Problem problem = Tube([1, 0], [0, 0], 0.4, 0.2, 480 / (degree + 1), degree, new ShallowWater(1));
        using var simulation = new Simulation(
            statesBed ? problem with { Law = new ShallowWater(1) { Bed = _ => 0.3 } } : problem
        );
        simulation.Finish();
        Solution solution = simulation.Snapshot();
        Assert.All(solution["h"], h => Assert.True(h >= 0));
        Assert.Equal(0.4, simulation.Totals()[0], 1e-12);
        Assert.InRange(solution.Errors["h"].L1, 0, 1e-3);

        // Ritter's depth is (2 - x/t)² / 9 behind the front. The subcells over a bed are of lower order.
        double front = solution.X.Where((_, i) => solution["h"][i] > 1e-3).Max();
        Assert.Equal(0.4 + 0.2 * (2 - 3 * Math.Sqrt(1e-3)), front, statesBed ? 0.03 : 0.02);
        Assert.All(solution["h"].Where((_, i) => solution.X[i] > 0.86), h => Assert.InRange(h, 0, 1e-6));
        Assert.InRange(solution.Statistics.Steps, 1, 600);
    }

    [Fact]
    public void WaterSloshesInABowlAsThackerHasIt()
    {
        double frequency = Math.Sqrt(2);
        double[] Exact(double x, double t) =>
            [
                Math.Max(1 - Math.Pow(x - 0.3 * Math.Cos(frequency * t), 2), 0),
                -0.3 * frequency * Math.Sin(frequency * t),
            ];
        Solution solution = new Problem
        {
            Law = new ShallowWater(1) { Bed = x => x * x },
            Mesh = Mesh.Uniform(-2, 2, 100, 3),
            Initial = x => Exact(x, 0),
            Exact = Exact,
            Left = Boundary.Wall,
            Right = Boundary.Wall,
            Time = new() { End = 2 * Math.PI / frequency },
        }.Run();
        Assert.InRange(solution.Errors["h"].L1, 0, 5e-3);
        Assert.InRange(solution.Statistics.Steps, 1, 2000);
    }

    [Fact]
    public void AFloodOverAStepAndUpABeachKeepsItsWaterAndItsSteps()
    {
        Solution solution = new Problem
        {
            Law = new ShallowWater { Bed = x => 1000 + 0.3 * Math.Max(0, x - 5) + (x is > 3 and < 3.5 ? 0.4 : 0) },
            Mesh = Mesh.Uniform(0, 12, 80, 4),
            Initial = x => [x < 1.5 ? 2 : 0, 0],
            Left = Boundary.Wall,
            Right = Boundary.Wall,
            Time = new() { End = 10 },
        }.Run();
        Assert.Equal(3, solution.Totals[0], 1e-10);
        Assert.InRange(solution.Statistics.Steps, 1, 5000);
    }

    [Fact]
    public void ADryChannelFillsFromItsBoundary()
    {
        Solution solution = new Problem
        {
            Law = new ShallowWater(1),
            Mesh = Mesh.Uniform(0, 12, 40, 4),
            Initial = _ => [0, 0],
            Left = Boundary.Data(t => Math.Min(t, 1), _ => 2),
            Right = Boundary.Wall,
            Time = new() { End = 2 },
        }.Run();

        // The inflow is faster than its waves, so all of it enters.
        Assert.Equal(3, solution.Totals[0], 1e-3);
    }

    [Fact]
    public void SteadyFlowOverAHillConvergesAtFullOrder()
    {
        // The bed is made to fit the depth, by Bernoulli's law at a discharge of 1/2.
        static double Depth(double x) => 1 - 0.2 * Math.Sin(2 * Math.PI * x);
        double Error(int elements) =>
            new Problem
            {
                Law = new ShallowWater(1) { Bed = x => -Depth(x) - 0.125 / (Depth(x) * Depth(x)) },
                Mesh = Mesh.Uniform(0, 1, elements, 3),
                Initial = x => [Depth(x), 0.5 / Depth(x)],
                Exact = (x, _) => [Depth(x), 0.5 / Depth(x)],
                Time = new() { End = 0.5, Tolerance = 1e-10 },
            }
                .Run()
                .Errors["h"]
                .L2;
        Assert.InRange(Math.Log2(Error(20) / Error(40)), 3.6, 4.6);
    }
}
