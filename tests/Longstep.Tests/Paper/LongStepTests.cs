using static Longstep.Tests.ReferenceRunTests;

namespace Longstep.Tests;

public class LongStepTests
{
    public static TheoryData<int> NodeCounts => [2, 3, 4, 5, 6, 7, 8];

    [Theory]
    [InlineData(4, 7.2e-3)]
    [InlineData(32, 5.9e-3)]
    public void Sod(int steps, double error)
    {
        Solution solution = Solve("sod-paper", $"time.steps={steps}");
        Assert.Equal((steps, 0), (solution.Statistics.Steps, solution.Statistics.RejectedSteps));
        Assert.Equal(error, solution.Errors["rho"].L1, 0.05 * error);
    }

    [Fact]
    public void SodFailsWithTheCorrectorAsPrinted() =>
        Assert.Throws<SimulationException>(() => Solve("sod-paper", "time.steps=4", "time.linearization=previous"));

    [Fact]
    public void ShuOsherInAHundredSteps()
    {
        Solution solution = Solve("shu-osher", "time.steps=100"),
            shortSteps = Solve("shu-osher", "time.method=tvd-rk3", "time.steps=10000");
        double[] fine = [.. ReferenceData.Rows("shu-osher-fine.csv").Select(row => ReferenceData.Number(row[1]))];
        double Error(Solution run) =>
            run.ErrorsAgainst(x =>
                [fine[Math.Min((int)((x + 5) / 10 * fine.Length), fine.Length - 1)], double.NaN, double.NaN]
            )["rho"].L1;
        Assert.Equal((100, 0), (solution.Statistics.Steps, solution.Statistics.RejectedSteps));
        Assert.InRange(Error(solution), 0, 1.1 * Error(shortSteps));
        Assert.InRange(Error(solution), 0, 0.02 * solution.Totals[0]);
    }

    [Theory]
    [MemberData(nameof(NodeCounts))]
    public void TheFrontInSixteenSteps(int nodes)
    {
        Solution solution = Solve("burgers-front", $"time.nodes={nodes}", "time.steps=16");

        // A front that stayed behind would have an error of 1.4.
        Assert.InRange(
            solution.Errors["u"].L2,
            0,
            nodes >= 5 ? 0.03
                : nodes >= 3 ? 0.3
                : 0.8
        );
        Assert.Equal(2, solution.Totals[0], 1e-2);
    }

    [Fact]
    public void TheCoarseFrontInFourSteps() =>
        Assert.InRange(Solve("burgers-front-coarse", "time.steps=4").Errors["u"].L1, 0, 0.05);

    [Theory]
    [MemberData(nameof(NodeCounts))]
    public void TheAcousticWaveInFourStepsDoesNotGrow(int nodes)
    {
        Solution solution = Solve(
            "acoustic-wave",
            $"time.nodes={nodes}",
            $"time.sweeps={2 * nodes - 1}",
            "time.steps=4"
        );
        Assert.InRange(solution.Statistics.CflMax, 1000, 1050);
        Assert.All(solution["p"], p => Assert.InRange(p, 986, 1014.1));
    }

    [Theory]
    [MemberData(nameof(NodeCounts))]
    public void TheWavePacketAtCfl64KeepsItsEnergyBounded(int nodes)
    {
        static double Norm(Solution solution) => solution.ErrorsAgainst(_ => [0])["u"].L2;
        using var simulation = new Simulation(Case.Load("wave-packet", $"time.nodes={nodes}", "time.cfl=64").Problem);
        double start = Norm(simulation.Snapshot());
        simulation.AdvanceTo(10, cancellation: TestContext.Current.CancellationToken);
        Assert.Equal(64, simulation.Statistics.CflMax, 1e-3);
        Assert.InRange(Norm(simulation.Snapshot()), 0.2 * start, (1 + 1e-6) * start);
    }

    [Theory]
    [MemberData(nameof(NodeCounts))]
    public void TheBurgersPacketAtCfl32(int nodes) =>
        Assert.InRange(
            Solve("burgers-wave-packet", $"time.nodes={nodes}", "time.end=0.1", "time.cfl=32").Errors["u"].L2,
            0,
            Math.Pow(10, 2 - nodes)
        );
}
