namespace Longstep;

/// <summary>What the next step may be.</summary>
/// <param name="Kind">Its kind.</param>
/// <param name="Limits">The bounds on its length.</param>
internal readonly record struct StepPlan(StepKind Kind, StepLimits Limits)
{
    /// <summary>dt ≤ 0.9 dt_stable</summary>
    public const double Safety = 0.9;

    /// <summary>The kind for a step whose error is estimated. It differs only where a shock may have come to rest.</summary>
    public StepKind Estimated { get; init; } = Kind;

    public bool FollowsShock { get; init; }

    /// <summary>The length below which a long step in place of this one would gain nothing.</summary>
    public double Floor { get; init; }

    /// <summary>A step of a fixed length without an estimate, which is meant to have some CFL number.</summary>
    public static StepPlan Routine(StepKind kind, double length, double cfl) =>
        new(
            kind,
            new StepLimits
            {
                Shortest = length,
                IsRoutine = true,
                RoutineCfl = cfl,
                BreakEven = double.PositiveInfinity,
            }
        );
}

/// <summary>A step that stands.</summary>
/// <param name="Result">The state after it.</param>
/// <param name="Start">The time before it.</param>
/// <param name="Step">The step.</param>
/// <param name="UnmetError">Its error, if that is above the tolerance.</param>
/// <param name="MetShock">Whether it began or ended with a shock.</param>
/// <param name="UnstableRatio">Its length over the stable one, or 0 where that is not known.</param>
internal readonly record struct TakenStep(
    Field Result,
    double Start,
    PlannedStep Step,
    double UnmetError,
    bool MetShock,
    double UnstableRatio
);
