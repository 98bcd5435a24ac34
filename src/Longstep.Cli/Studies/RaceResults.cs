using ScottPlot;

namespace Longstep.Cli;

internal sealed record RaceEntry(Contender Contender, List<Trial> Trials)
{
    public bool Succeeded => Trials.Exists(trial => trial.Succeeded);
}

/// <summary>A comparison that has been run for a list of methods.</summary>
internal sealed class RaceResults
{
    public RaceResults(
        Problem problem,
        Contender[] contenders,
        string? variable,
        ErrorMeasure measure,
        double seconds,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        InputException.Require(
            problem.Time.Residual is null,
            "time.until",
            $"a run toward a steady state chooses its own method and steps, so there is nothing to compare; give time.end instead."
        );
        problem = problem with { Processes = ProcessGroup.Alone };

        // A method that cannot take this problem is refused before any time is spent.
        Array.ForEach(contenders, contender => new Simulation(contender.Apply(problem), threads: 1).Dispose());
        double Norm(ErrorNorms norms) =>
            measure switch
            {
                ErrorMeasure.L1 => norms.L1,
                ErrorMeasure.L2 => norms.L2,
                _ => norms.Max,
            };
        Comparison = new Comparison(problem, variable, Norm, cancellation);
        ErrorLabel = $"{(measure == ErrorMeasure.Max ? "max" : measure)} error of {Comparison.Variable}";
        foreach (Contender contender in contenders)
        {
            Entries.Add(new RaceEntry(contender, Comparison.Race(contender, seconds)));
            progress?.Report((double)Entries.Count / contenders.Length);
        }
    }

    public Comparison Comparison { get; }

    public string ErrorLabel { get; }

    public List<RaceEntry> Entries { get; } = [];

    /// <summary>Run time and error of each run that succeeded.</summary>
    public Curve CurveOf(RaceEntry entry)
    {
        string remark =
            entry.Succeeded ? ""
            : entry.Trials.Count > 0 ? " (failed)"
            : " (too slow)";
        var points = entry
            .Trials.Where(run => run.Succeeded)
            .Select(run => (run.Statistics.Seconds, Comparison.ErrorOf(run)));
        return new(entry.Contender.Name + remark, [.. points]);
    }

    public Plot Draw(string title) =>
        StudyPlots.OverLog("run time in seconds", ErrorLabel, title, Entries.Select(CurveOf));
}
