namespace Longstep;

/// <summary>One run of a <see cref="ConvergenceStudy"/>.</summary>
public sealed class ConvergenceLevel
{
    private readonly IAttempt trial;

    internal ConvergenceLevel(Subject subject, IAttempt trial, long plannedSteps, ConvergenceLevel? coarser)
    {
        (Subject, this.trial) = (subject, trial);
        Steps = trial.Error is null ? trial.Statistics.Steps : plannedSteps;
        Orders = Errors
            .Keys.Where(name => coarser?.Errors.ContainsKey(name) ?? false)
            .ToDictionary(
                name => name,
                name =>
                {
                    (ErrorNorms before, ErrorNorms now) = (coarser!.Errors[name], Errors[name]);
                    return new ErrorNorms(
                        Math.Log2(before.L1 / now.L1),
                        Math.Log2(before.L2 / now.L2),
                        Math.Log2(before.Max / now.Max)
                    );
                }
            );
    }

    /// <summary>The mesh of a problem in one dimension.</summary>
    /// <exception cref="InputException">The problem has more dimensions, and so a <see cref="Grid"/>.</exception>
    public Mesh Mesh =>
        (Subject as LineSubject)?.Mesh
        ?? throw new InputException($"this study has {Subject.Dimensions} dimensions, and Mesh is for one; use Grid.");

    /// <summary>The grid of a problem in two or three dimensions. It is null in one.</summary>
    public Grid? Grid => (Subject as GridSubject)?.Grid;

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

    internal Subject Subject { get; }
}
