namespace Longstep;

/// <summary>Fills in what the user left open in <see cref="TimeSettings"/>.</summary>
internal static class TimeDefaults
{
    public const double Tolerance = 1e-6;

    // High order in time gains nothing at a shock.
    private const int ShockNodes = 2;

    /// <param name="settings">As given.</param>
    /// <param name="hasLastingShock">Whether the run will have a shock from start to end.</param>
    public static TimeSettings Resolve(TimeSettings settings, bool hasLastingShock)
    {
        settings.Validate();
        if (!settings.HasFixedSteps)
        {
            settings = settings with { Tolerance = settings.Tolerance ?? Tolerance };
        }

        if (!settings.IsSdc)
        {
            return settings with { Nodes = null, Sweeps = null, PredictorStages = null, CorrectorStages = null };
        }

        int nodes = settings.Nodes ?? (hasLastingShock && !settings.HasFixedSteps ? ShockNodes : NodesFor(settings.Tolerance ?? Tolerance));
        (int predictor, int corrector, int sweeps) = SdcDefaults.For(settings.Method, settings.Points, nodes);
        return settings with
        {
            Nodes = nodes,
            PredictorStages = settings.PredictorStages ?? predictor,
            CorrectorStages = settings.CorrectorStages ?? corrector,
            Sweeps = settings.Sweeps ?? sweeps,
        };
    }

    /// <summary>The settings for the automatic steps at a shock.</summary>
    public static TimeSettings AtShocks(TimeSettings settings) => Resolve(settings, hasLastingShock: true);

    private static int NodesFor(double tolerance) => tolerance switch
    {
        >= 1e-6 => 5,
        >= 1e-8 => 6,
        _ => 8,
    };
}
