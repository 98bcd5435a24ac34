namespace Longstep;

/// <summary>The stages and sweeps that SDC takes where the user names none.</summary>
internal static class SdcDefaults
{
    // By number of Radau nodes: the paper's Table 1 for 2 to 8, and what `longstep stability --search` finds beyond.
    private static readonly (int PredictorStages, int CorrectorStages, int Sweeps)[] Stable =
    [
        (1, 1, 1), (1, 1, 3), (1, 2, 5), (1, 2, 8), (2, 2, 13), (2, 2, 15), (2, 2, 16), (2, 2, 17),
        (2, 2, 19), (2, 2, 21), (2, 2, 23), (2, 2, 25), (2, 2, 27), (2, 2, 29), (2, 2, 31), (2, 2, 33),
    ];

    public static (int PredictorStages, int CorrectorStages, int Sweeps) For(Method method, CollocationPoints points, int nodes)
    {
        int order = Collocation.OrderOf(points, nodes);
        (int predictor, int corrector, int sweeps) = Stable[nodes - 1];
        return method == Method.SdcEu ? (1, 1, order) : (predictor, corrector, Math.Max(sweeps, order));
    }
}
