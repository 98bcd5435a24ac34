using System.Diagnostics;

namespace Longstep.Tests.Everyday;

/// <summary>Problems as users write them, run on the defaults and held to the answers that their files state.</summary>
public class EverydayCaseTests
{
    private static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Everyday", "Cases");
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(1);

    public static TheoryData<string> Names()
    {
        IEnumerable<string> files = Directory.EnumerateFiles(Folder, "*.toml");
        return new(files.Select(file => Path.GetFileNameWithoutExtension(file)).Order(StringComparer.Ordinal));
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void ACaseRunsToItsKnownAnswer(string name)
    {
        string path = Path.Combine(Folder, name + ".toml");
        Check[] checks = Check.ReadAll(File.ReadLines(path));
        Assert.True(checks.Length > 0, $"{name} has no check.");

        Problem problem = Case.Load(path).Problem;
        var clock = Stopwatch.StartNew();
        Solution solution = Solve(problem, checks.Min(check => check.StepBound), clock);
        string heading = $"{name}: {solution.Statistics.Steps} steps in {clock.Elapsed.TotalSeconds:f2} s";

        (bool Holds, string Line)[] verdicts = [.. checks.Select(check => check.Judge(solution))];
        string report = string.Join(Environment.NewLine, [heading, .. verdicts.Select(verdict => verdict.Line)]);
        Assert.True(verdicts.All(verdict => verdict.Holds), report);
    }

    /// <summary>Gives up on a run that crawls, but late enough that a merely slow one reports its values.</summary>
    private static Solution Solve(Problem problem, double stepBound, Stopwatch clock)
    {
        using var simulation = new Simulation(problem);
        simulation.Finish(run =>
        {
            if (run.Statistics.Steps > 5 * stepBound || clock.Elapsed > Patience)
            {
                Assert.Fail(
                    $"Only t = {run.Time:g6} of {problem.Time.End:g6} after {run.Statistics.Steps} steps " +
                    $"in {clock.Elapsed.TotalSeconds:f2} s; the bound is {stepBound} steps.");
            }
        });
        return simulation.Snapshot();
    }
}
