namespace Longstep;

/// <summary>
/// How often a run on a grid can afford a row of its history. It goes by counts and never by the clock, so that the
/// same case always gives the same rows.
/// </summary>
internal static class HistoryCost
{
    private const double MostShare = 0.1;

    // Nanoseconds on one core, roughly, as measured on the examples.
    private const double StepOfUnknown = 20,
        TotalOfUnknown = 0.1,
        ReadoutOfUnknown = 0.3,
        IntegrandOfNode = 0.3,
        DerivativeOfNode = 0.25,
        ProbeOfUnknown = 6,
        LoadOfPoint = 900;

    // A row that costs less than this is not worth saving, however small the mesh.
    private const double Negligible = 1e5;

    /// <summary>The steps from one row to the next.</summary>
    public static int Interval(GridSimulation simulation, int probes, IReadOnlyList<string> forces)
    {
        (GridRun run, Grid grid) = (simulation.Run, simulation.Problem.Grid);
        int size = run.Problem.Law.Size;
        double nodes = grid.NodeCount,
            unknowns = nodes * size;
        double integrals =
            run.Integrands.Length * IntegrandOfNode
            + run.IntegrandPoint.Derivatives.Count * grid.Dimensions * DerivativeOfNode;
        int readouts = Math.Sign(probes) + Math.Sign(run.Integrands.Length) + forces.Count;
        double row =
            unknowns * (TotalOfUnknown + readouts * ReadoutOfUnknown)
            + nodes * integrals
            + (double)probes * grid.Cube.Nodes * size * ProbeOfUnknown
            + simulation.Processes.Sum(forces.Sum(boundary => simulation.Measures.SurfacePoints(boundary).Length))
                * LoadOfPoint;
        return (int)Math.Ceiling(row / Math.Max(MostShare * unknowns * StepOfUnknown, Negligible));
    }
}
