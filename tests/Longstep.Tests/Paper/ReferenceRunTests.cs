using static Longstep.Tests.ReferenceData;

namespace Longstep.Tests;

public class ReferenceRunTests
{
    public static TheoryData<string, string, double> Runs =>
        [.. Rows("runs.csv").Select(row => (row[0], row[1], Number(row[2])))];

    internal static Solution Solve(string example, params string[] settings) =>
        Case.Load(example, settings).Problem.Solve(cancellation: TestContext.Current.CancellationToken);

    [Theory]
    [MemberData(nameof(Runs))]
    public void HasTheReferenceError(string example, string settings, double error) =>
        Assert.Equal(error, Solve(example, settings.Split(' ')).Errors["u"].L2, 1e-3 * error + 1e-12);

    [Fact]
    public void TheAcousticWaveHasTheReferenceState()
    {
        Solution solution = Solve("acoustic-wave", "time.nodes=3", "time.steps=64");
        string[][] rows = Rows("acoustic-wave.csv");
        foreach (
            (int column, IReadOnlyList<double> computed) in new[]
            {
                solution.X,
                solution["rho"],
                solution["v"],
                solution["p"],
            }.Index()
        )
        {
            double[] expected = Array.ConvertAll(rows, row => Number(row[column]));
            Assert.Equal(expected, computed, (a, b) => Math.Abs(a - b) <= 1e-8 * expected.Max(Math.Abs));
        }
    }

    [Theory]
    [InlineData("wave-packet", 10, 0.866)]
    [InlineData("wave-packet-viscous", 0.1, 0.0194)]
    public void TheExplicitMethodHasTheReferenceLimit(string example, double end, double cfl)
    {
        Problem problem = Case.Load(example, "time.method=tvd-rk3").Problem;
        Solution At(double factor) =>
            (problem with { Time = problem.Time with { End = end, Steps = null, Cfl = factor * cfl } }).Solve(
                cancellation: TestContext.Current.CancellationToken
            );
        Assert.InRange(At(0.99).Errors["u"].L2, 0, 2e-3);
        Assert.Throws<SimulationException>(() => At(1.02));
    }
}
