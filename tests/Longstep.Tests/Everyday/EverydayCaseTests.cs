namespace Longstep.Tests.Everyday;

/// <summary>Problems as users write them, run on the defaults and held to their known answers.</summary>
/// <remarks>A case file states its own checks. Those of an example are in a file NAME.checks.</remarks>
public class EverydayCaseTests
{
    internal static readonly string Folder = Path.Combine(AppContext.BaseDirectory, "Everyday", "Cases");

    internal static IEnumerable<string> AllNames => NamesOf("*.toml").Concat(NamesOf("*.checks")).Order();

    public static TheoryData<string> Names() => new(AllNames);

    public static TheoryData<string> OtherExamples() =>
        new(Examples.AllNames.Except(NamesOf("*.checks")).Where(name => Case.Load(name).Dimensions == 1));

    /// <summary>An everyday case or an example.</summary>
    internal static Case CaseOf(string name, params string[] settings) => Case.Load(CaseFile(name) ?? name, settings);

    internal static Problem Load(string name, params string[] settings) => CaseOf(name, settings).Problem;

    internal static Check[] ChecksOf(string name) =>
        Check.ReadAll(File.ReadLines(CaseFile(name) ?? Path.Combine(Folder, name + ".checks")));

    [Theory]
    [MemberData(nameof(Names))]
    public void ACaseRunsToItsKnownAnswerWithoutAWarning(string name)
    {
        Check[] checks = ChecksOf(name);
        double stepBound = checks.Min(check => check.StepBound);
        Assert.True(double.IsFinite(stepBound), $"{name} has no bound on its steps.");

        Solution solution = Solve(Load(name), stepBound);
        (bool Holds, string Line)[] verdicts = [.. checks.Select(check => check.Judge(Profile.Of(solution)))];
        string report = string.Join(Environment.NewLine, verdicts.Select(verdict => verdict.Line));
        Assert.True(verdicts.All(verdict => verdict.Holds), report);
        Assert.True(solution.Warnings.Count == 0, string.Join(Environment.NewLine, solution.Warnings));
    }

    [Theory]
    [MemberData(nameof(OtherExamples))]
    public void AnExampleGivesNoWarning(string name)
    {
        IReadOnlyList<string> warnings = Case.Load(name).Problem.Run().Warnings;
        Assert.True(warnings.Count == 0, string.Join(Environment.NewLine, warnings));
    }

    private static IEnumerable<string> NamesOf(string pattern) =>
        Directory.EnumerateFiles(Folder, pattern).Select(file => Path.GetFileNameWithoutExtension(file));

    private static string? CaseFile(string name) =>
        Path.Combine(Folder, name + ".toml") is var path && File.Exists(path) ? path : null;

    /// <summary>Gives up on a run that crawls, but late enough that a merely slow one reports its values.</summary>
    private static Solution Solve(Problem problem, double stepBound)
    {
        using var simulation = new Simulation(problem);
        simulation.Finish(run =>
        {
            if (run.Statistics.Steps > 5 * stepBound)
            {
                Assert.Fail($"Only t = {run.Time:g6} after {run.Statistics.Steps} steps; the bound is {stepBound}.");
            }
        });
        return simulation.Snapshot();
    }
}
