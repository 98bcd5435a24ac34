using static Longstep.Tests.ConvergenceStudyTests;

namespace Longstep.Tests;

/// <summary>The time allowed is endless here, so that only errors end a race.</summary>
public class ComparisonTests
{
    [Fact]
    public void FindsAnExplicitMethodsLimitAndStopsAtTheErrorOfTheMesh()
    {
        Comparison comparison = Of(Wave);
        List<Trial> trials = comparison.Race(new Contender(Method.TvdRk3), double.PositiveInfinity);
        int first = trials.FindIndex(trial => trial.Succeeded);
        Assert.InRange(
            (double)trials[first].Problem.Time.Steps!.Value / trials[first - 1].Problem.Time.Steps!.Value,
            1,
            1.13
        );
        Assert.True(double.IsNaN(comparison.ErrorOf(trials[first - 1])));
        double meshError = Wave.Solve(cancellation: TestContext.Current.CancellationToken).Errors["u"].L2;
        Assert.Equal(meshError, comparison.ErrorOf(trials[^1]), 0.1 * meshError);
        Assert.InRange(trials[^1].Statistics.Steps, 1, 1024);
    }

    [Fact]
    public void StopsWhereAFinerRunCanNoLongerJudge()
    {
        Comparison comparison = Of(
            Wave with
            {
                Exact = null,
                Time = new()
                {
                    End = 1,
                    Steps = 8,
                    Nodes = 2,
                },
            }
        );
        double[] errors =
        [
            .. comparison.Race(new Contender(Method.SdcSi, 3), double.PositiveInfinity).Select(comparison.ErrorOf),
        ];
        Assert.Equal(64, comparison.FinerRun!.Statistics.Steps);
        Assert.True(errors[^1] <= comparison.Resolution && errors[^2] > comparison.Resolution);
    }

    [Fact]
    public void ARunThatLivesOnRetriesHasFailed()
    {
        Problem tube = Case.Load(
            "sod-paper",
            "shock_capturing.method=auto",
            "mesh.elements=10",
            "mesh.degree=2",
            "time.nodes=2",
            "time.sweeps=3"
        ).Problem;
        List<Trial> trials = Of(tube).Race(new Contender(Method.TvdRk3), double.PositiveInfinity);
        Assert.False(trials[0].Succeeded);
        Assert.InRange(trials[^1].Errors["rho"].L1, 0, 0.05);
        Assert.All(trials.Where(trial => trial.Succeeded), trial =>
            Assert.InRange(trial.Statistics.Steps, 1, 2 * trial.Problem.Time.Steps!.Value + 4)
        );
    }

    [Fact]
    public void SweepsOfTheCaseApplyOnlyToItsOwnMethod()
    {
        Problem problem = Wave with
        {
            Time = new()
            {
                End = 1,
                Nodes = 6,
                Sweeps = 11,
            },
        };
        Assert.Equal(11, new Contender(Method.SdcSi, 6).Apply(problem).Time.Sweeps);
        Assert.Null(new Contender(Method.SdcSi, 8).Apply(problem).Time.Sweeps);
        Assert.Null(new Contender(Method.SdcEu).Apply(problem).Time.Sweeps);
    }

    private static Comparison Of(Problem problem) =>
        new(problem, null, norms => norms.L2, TestContext.Current.CancellationToken);
}
