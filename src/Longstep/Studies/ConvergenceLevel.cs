namespace Longstep;

/// <summary>One run of a <see cref="ConvergenceStudy"/>.</summary>
public sealed class ConvergenceLevel
{
    private readonly Trial trial;

    internal ConvergenceLevel(Trial trial, long plannedSteps, ConvergenceLevel? coarser)
    {
        // Its errors are all that is kept of the solution.
        this.trial = trial with { Solution = null };
        Steps = trial.Error is null ? trial.Statistics.Steps : plannedSteps;
        static ErrorNorms Order(ErrorNorms before, ErrorNorms now) =>
            new(Math.Log2(before.L1 / now.L1), Math.Log2(before.L2 / now.L2), Math.Log2(before.Max / now.Max));
        Orders = Errors
            .Keys.Where(name => coarser?.Errors.ContainsKey(name) ?? false)
            .ToDictionary(name => name, name => Order(coarser!.Errors[name], Errors[name]));
    }

    /// <summary>The problem that it ran.</summary>
    public Problem Problem => trial.Problem;

    /// <inheritdoc cref="Problem.Mesh"/>
    public Mesh Mesh => Problem.Mesh;

    /// <summary>The grid of a problem in two or three dimensions. It is null in one.</summary>
    public Grid? Grid => Problem.Grid.IsLine ? null : Problem.Grid;

    /// <summary>The steps that the run took or, if it failed, was to take, if that was known.</summary>
    public long Steps { get; }

    /// <summary>What the run cost. Levels run side by side, so its seconds are only a guide.</summary>
    public RunStatistics Statistics => trial.Statistics;

    /// <summary>Why the run failed, or null.</summary>
    public string? Failure => trial.Error?.Message;

    /// <summary>The errors by variable; empty if the run failed.</summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors => trial.Errors;

    /// <summary>
    /// The order in each norm, observed from the level before; empty for the first, and if either failed. Where the
    /// degree varies, the error fell by 2 to this power.
    /// </summary>
    public IReadOnlyDictionary<string, ErrorNorms> Orders { get; }
}
