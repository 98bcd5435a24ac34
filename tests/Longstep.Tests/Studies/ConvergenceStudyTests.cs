namespace Longstep.Tests;

public class ConvergenceStudyTests
{
    internal static Problem Wave { get; } =
        new()
        {
            Law = new AdvectionDiffusion(),
            Mesh = Mesh.Uniform(0, 1, 8, 3),
            Initial = x => [Math.Sin(Math.Tau * x)],
            Exact = (x, t) => [Math.Sin(Math.Tau * (x - t))],
            Time = new() { End = 1 },
            ShockCapturing = new() { Method = ShockMethod.None },
        };

    [Theory]
    [InlineData(false, null)]
    [InlineData(true, null)]
    [InlineData(false, 8)]
    public void FindsTheOrderOfTheMesh(bool useFinerRun, int? steps)
    {
        ConvergenceStudy study = Run(
            Wave with
            {
                Time = Wave.Time with { Steps = steps },
            },
            new()
            {
                Vary = Refinement.Mesh,
                Levels = 4,
                UseFinerRun = useFinerRun,
            }
        );
        Assert.Equal([8, 16, 32, 64], study.Levels.Select(level => level.Mesh.Elements));
        Assert.Equal(useFinerRun ? 128 : null, study.FinerRun?.Problem.Mesh.Elements);
        Assert.Empty(study.Levels[0].Orders);
        Assert.All(study.Levels.Skip(1), level => Assert.Equal(4, level.Orders["u"].L2, 0.15));
    }

    [Fact]
    public void AFinerRunShowsTheOrderInTimeThatTheMeshHides()
    {
        Problem problem = Wave with
        {
            Time = new()
            {
                End = 1,
                Dt = 0.005,
                Nodes = 2,
            },
        };
        Assert.InRange(Run(problem, new() { Vary = Refinement.Time }).Levels[^1].Orders["u"].L2, -0.1, 0.1);
        ConvergenceStudy study = Run(problem with { Exact = null }, new() { Vary = Refinement.Time });
        Assert.Equal([200, 400, 800, 1600], study.Levels.Select(level => level.Statistics.Steps));
        Assert.Equal(3, study.Levels[^1].Orders["u"].L2, 0.1);
    }

    [Fact]
    public void EachAutomaticStepIsHalved()
    {
        // Viscous decay from a jump makes the steps very unequal.
        Problem problem = Wave with
        {
            Law = new AdvectionDiffusion(0, 0.1),
            Initial = x => [x < 0.5 ? 1 : 0],
            Exact = null,
            Time = new()
            {
                End = 1,
                Nodes = 2,
                Tolerance = 1e-6,
            },
        };
        RunStatistics automatic = problem.Solve(cancellation: TestContext.Current.CancellationToken).Statistics;
        ConvergenceStudy study = Run(problem, new() { Vary = Refinement.Time, Levels = 3 });
        Assert.Equal(
            [automatic.Steps, 2 * automatic.Steps, 4 * automatic.Steps],
            study.Levels.Select(level => level.Steps)
        );
        Assert.Equal(automatic.LastStep / 4, study.Levels[2].Statistics.LastStep, 1e-12);
        Assert.Equal(3, study.Levels[2].Orders["u"].L2, 0.2);
    }

    [Fact]
    public void AnUnstableLevelIsFailedAndHasNoError()
    {
        ConvergenceStudy study = Run(
            Wave with
            {
                Time = new()
                {
                    End = 1,
                    Steps = 12,
                    Method = Method.TvdRk3,
                },
            },
            new() { Vary = Refinement.Time }
        );
        Assert.Equal([false, false, true, true], study.Levels.Select(level => level.Failure is null));
        Assert.Equal([0, 0, 1, 1], study.Levels.Select(level => level.Errors.Count));
        Assert.Equal([0, 0, 0, 1], study.Levels.Select(level => level.Orders.Count));
    }

    [Fact]
    public void AFailedReferenceEndsTheStudy() =>
        Assert.Throws<SimulationException>(() =>
            Run(
                Wave with
                {
                    Exact = null,
                    Time = new()
                    {
                        End = 10,
                        Steps = 200,
                        Method = Method.TvdRk3,
                    },
                },
                new() { Vary = Refinement.Mesh }
            )
        );

    [Fact]
    public void ReportsProgressAndCanBeCancelled()
    {
        using var stop = new CancellationTokenSource();
        var progress = new Recorder(fraction => stop.Cancel());
        Assert.ThrowsAny<OperationCanceledException>(() =>
            ConvergenceStudy.Run(Wave, new() { Vary = Refinement.Mesh }, progress, stop.Token)
        );
        List<double> fractions = [];
        ConvergenceStudy.Run(
            Wave,
            new() { Vary = Refinement.Mesh },
            new Recorder(fractions.Add),
            TestContext.Current.CancellationToken
        );
        Assert.Equal(fractions.Order(), fractions);
        Assert.Equal(1, fractions[^1]);
    }

    private static ConvergenceStudy Run(Problem problem, ConvergenceOptions options) =>
        ConvergenceStudy.Run(problem, options, null, TestContext.Current.CancellationToken);

    private sealed class Recorder(Action<double> record) : IProgress<double>
    {
        public void Report(double value) => record(value);
    }
}
