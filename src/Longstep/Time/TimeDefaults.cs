namespace Longstep;

/// <summary>Fills in what the user left open in <see cref="TimeSettings"/>.</summary>
internal static class TimeDefaults
{
    public const double Tolerance = 1e-6;

    /// <param name="settings">As given.</param>
    /// <param name="hasShock">Whether the initial state has a jump that will last. High order in time gains nothing there.</param>
    public static TimeSettings Resolve(TimeSettings settings, bool hasShock)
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

        int nodes = settings.Nodes ?? (hasShock ? 2 : NodesFor(settings.Tolerance ?? Tolerance));
        (int predictor, int corrector, int sweeps) = SdcDefaults.For(settings.Method, settings.Points, nodes);
        return settings with
        {
            Nodes = nodes,
            PredictorStages = settings.PredictorStages ?? predictor,
            CorrectorStages = settings.CorrectorStages ?? corrector,
            Sweeps = settings.Sweeps ?? sweeps,
        };
    }

    private static int NodesFor(double tolerance) => tolerance switch
    {
        >= 1e-3 => 4,
        >= 1e-6 => 5,
        >= 1e-8 => 6,
        _ => 7,
    };
}
