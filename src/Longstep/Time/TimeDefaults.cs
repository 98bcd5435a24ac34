namespace Longstep;

/// <summary>Fills in what the user left open in <see cref="TimeSettings"/>.</summary>
internal static class TimeDefaults
{
    public const double Tolerance = 1e-6;

    /// <summary>The most nodes that are ever chosen.</summary>
    public const int MostNodes = 8;

    /// <param name="settings">As given.</param>
    /// <param name="adaptiveNodes">The nodes for automatic steps, in place of those that suit the tolerance.</param>
    /// <param name="dimensions">Beyond 1, the sweeps are factored by direction.</param>
    public static TimeSettings Resolve(TimeSettings settings, int? adaptiveNodes = null, int dimensions = 1)
    {
        settings.Validate();
        settings = settings.Method == Method.Auto ? settings with { Method = Method.SdcSi } : settings;
        if (!settings.HasFixedSteps)
        {
            settings = settings with { Tolerance = settings.Tolerance ?? Tolerance };
        }

        if (!settings.IsSdc)
        {
            return settings with { Nodes = null, Sweeps = null, PredictorStages = null, CorrectorStages = null };
        }

        int nodes = settings.Nodes
            ?? (settings.HasFixedSteps ? null : adaptiveNodes)
            ?? NodesFor(settings.Tolerance ?? Tolerance);
        (int predictor, int corrector, int sweeps) = SdcDefaults.For(
            settings.Method,
            settings.Points,
            nodes,
            dimensions
        );
        return settings with
        {
            Nodes = nodes,
            PredictorStages = settings.PredictorStages ?? predictor,
            CorrectorStages = settings.CorrectorStages ?? corrector,
            Sweeps = settings.Sweeps ?? sweeps,
        };
    }

    private static int NodesFor(double tolerance) =>
        tolerance switch
        {
            >= 1e-6 => 5,
            >= 1e-8 => 6,
            _ => MostNodes,
        };
}
