namespace Longstep;

/// <summary>Stages and sweeps of SDC-SI, and the most by which |R| then exceeds 1 in the left half plane.</summary>
internal sealed record SdcCandidate(TimeSettings Settings, double Growth)
{
    public int Stages => Math.Max(Settings.PredictorStages!.Value, Settings.CorrectorStages!.Value);

    public int SolvesPerNode =>
        Settings.PredictorStages!.Value + Settings.CorrectorStages!.Value * (Settings.Sweeps!.Value - 1);
}

/// <summary>Looks for the stages and sweeps that make SDC-SI most stable, and among equals for the cheapest.</summary>
internal static class StabilitySearch
{
    /// <summary>The sweeps tried beyond those that the order needs. More only add to the growth at large z.</summary>
    public const int ExtraSweeps = 12;

    public const int DefaultStages = 4;

    private const int PaperStages = 2;
    private const double TolerableGrowth = 0.01;

    /// <summary>The best number of sweeps for each pair of stage counts.</summary>
    public static SdcCandidate[] Candidates(
        CollocationPoints points,
        int nodes,
        int stages,
        int dimensions,
        CancellationToken cancellation = default
    ) =>
        [
            .. Enumerable
                .Range(0, stages * stages)
                .AsParallel()
                .AsOrdered()
                .WithCancellation(cancellation)
                .Select(i => BestSweeps(points, nodes, dimensions, 1 + i % stages, 1 + i / stages)),
        ];

    public static SdcCandidate MostStable(IEnumerable<SdcCandidate> candidates) =>
        candidates.MinBy(candidate => (candidate.Growth, candidate.SolvesPerNode))!;

    /// <summary>
    /// The most stable within the paper's two stages. It takes more only where the growth is above 1% and more would
    /// halve it.
    /// </summary>
    public static SdcCandidate Choose(SdcCandidate[] candidates)
    {
        double enough = Math.Max(TolerableGrowth, 2 * MostStable(candidates).Growth);
        return Enumerable
            .Range(PaperStages, candidates.Max(candidate => candidate.Stages))
            .Select(stages => MostStable(candidates.Where(candidate => candidate.Stages <= stages)))
            .First(candidate => candidate.Growth <= enough);
    }

    private static SdcCandidate BestSweeps(
        CollocationPoints points,
        int nodes,
        int dimensions,
        int predictor,
        int corrector
    )
    {
        SdcCandidate? best = null;
        int order = Collocation.OrderOf(points, nodes);
        for (int sweeps = order; sweeps <= order + ExtraSweeps && best?.Growth != 0; sweeps++)
        {
            var settings = new TimeSettings
            {
                End = 1,
                Points = points,
                Nodes = nodes,
                PredictorStages = predictor,
                CorrectorStages = corrector,
                Sweeps = sweeps,
            };
            double growth = new StabilitySurvey(new StabilityFunction(settings, dimensions)).Growth(
                bound: best?.Growth ?? double.PositiveInfinity
            );
            best = best is null || growth < best.Growth ? new SdcCandidate(settings, growth) : best;
        }

        return best!;
    }
}
