namespace Longstep;

/// <summary>The reasons that a run on a grid has to doubt its result, each with what to try.</summary>
internal static class GridDoubts
{
    // Shocks make some elements rough, but not more than this part of them.
    private const double MostRough = 0.6;

    // The stable step is known to about this factor.
    public const double MostHaste = 1.3;

    public static string[] Find(GridRun run)
    {
        (Field state, double t) = (run.Stepper.StateField, run.Stepper.Time);
        string?[] found =
        [
            Unresolved(run),
            run.Problem.Time.HasFixedSteps && run.Policy.Haste > MostHaste
                ? Doubts.Text(
                    $"steps were up to {run.Policy.Haste:G2} times as long as is surely stable; take shorter ones, or leave the step open."
                )
                : null,
            .. run
                .System.Boundaries.Open.Select(formula =>
                    run.Survey.Mismatch(formula, run.Survey.Samples(formula, state, t))
                )
                .Select(cause => cause is null ? null : "at the end, " + cause),
        ];
        return [.. found.OfType<string>()];
    }

    /// <summary>What kept the last step from being longer, and what to try.</summary>
    public static string StepLimit(GridRun run)
    {
        (GridSpace space, RunStatistics statistics) = (run.System.Space, run.Stepper.Statistics);
        Field rates = run.Inspection.Rates.Values;
        double most = space.Processes.Max(run.Inspection.Rates.Max(0));
        int? fastest = space
            .Layout.Part.Elements.Cast<int?>()
            .FirstOrDefault(element => rates[space.Layout.PlaceOf(element!.Value)] == most);
        string place = space.Processes.Broadcast(
            fastest is { } own ? Fault.Describe(space.Grid.Shape.Middle(own)) : "",
            space.Processes.Least(fastest) ?? 0
        );
        string step = Doubts.Text($"Its step is {statistics.LastStep:G3} (CFL {statistics.LastCfl:G2})");
        string slow = space.Team.TooLarge is [var kernel, ..]
            ? $" Each step is slow too, since the formulas in the kernel {kernel} are too long to be optimized; shorten them."
            : "";
        string reason = run.Stepper.LastBound switch
        {
            StepBound.Given => $"{step}, as the case gives it.",
            StepBound.Stop => $"{step}, to land on each output time and each jump in the data.",
            StepBound.Data => $"{step}, to follow the boundary data or the source. Smoother data would help.",
            StepBound.Failures => $"{step}, since longer ones fail, as they do near a vacuum or a singular source.",
            StepBound.Tolerance => $"{step}, to meet time.tolerance. Try a larger one.",
            _ =>
                $"{step}, the most that is stable in the element at {place}. Larger elements there, or a lower degree, would help.",
        };
        return reason + slow;
    }

    private static string? Unresolved(GridRun run)
    {
        (GridSystem system, GridLayout layout) = (run.System, run.System.Space.Layout);
        if (system.Capturing is null)
        {
            return null;
        }

        // Dry land is wholly on subcells, and that is no fault.
        Field roughness = system.Capturing.Sensor.Roughness.Values;
        bool IsRough(int place) =>
            roughness[GridLayout.Index(place, GridSensor.Items, GridSensor.Calm)]
                is > Roughness.ShockRoughness
                    and < GridSensor.Utter;
        int rough = (int)layout.Processes.Sum(Enumerable.Range(0, layout.Count).Count(IsRough));
        return rough > MostRough * layout.Grid.Elements
            ? Doubts.Text(
                $"the mesh does not resolve the result in {rough} of {layout.Grid.Elements} elements; use more elements."
            )
            : null;
    }
}
