namespace Longstep;

/// <summary>The reasons that a run on a grid has to doubt its result, each with what to try.</summary>
internal static class GridDoubts
{
    // Shocks make some elements rough, but not more than this part of them.
    private const double MostRough = 0.6;

    public static string[] Find(GridBackEnd run, Moment now, double unstableRatio)
    {
        (Field state, double t) = (now.State, now.Time);
        string?[] found =
        [
            Unresolved(run),
            run.Problem.Time.HasFixedSteps && unstableRatio > Policy.StabilityDoubt
                ? Doubts.Text(
                    $"steps were up to {unstableRatio:G2} times as long as is surely stable; take shorter ones, or leave the step open."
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

    private static string? Unresolved(GridBackEnd run)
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
                is > ShockSensor.ShockRoughness
                    and < GridSensor.Utter;
        int rough = (int)layout.Processes.Sum(Enumerable.Range(0, layout.Count).Count(IsRough));
        return rough > MostRough * layout.Grid.Elements
            ? Doubts.Text(
                $"the mesh does not resolve the result in {rough} of {layout.Grid.Elements} elements; use more elements."
            )
            : null;
    }
}
