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
    public static int Interval(Simulation simulation, int probes, IReadOnlyList<string> forces)
    {
        (Grid grid, int size) = (simulation.Problem.Grid, simulation.Problem.Law.Size);
        var integrands = new Integrands(simulation.Problem);
        double nodes = grid.NodeCount,
            unknowns = nodes * size;
        double integrals =
            integrands.Formulas.Length * IntegrandOfNode
            + integrands.Point.Derivatives.Count * grid.Dimensions * DerivativeOfNode;
        int readouts = Math.Sign(probes) + Math.Sign(integrands.Formulas.Length) + forces.Count;
        double row =
            unknowns * (TotalOfUnknown + readouts * ReadoutOfUnknown)
            + nodes * integrals
            + (double)probes * grid.Cube.Nodes * size * ProbeOfUnknown
            + simulation.Processes.Sum(forces.Sum(boundary => simulation.Surface(boundary).Length)) * LoadOfPoint;
        return (int)Math.Ceiling(row / Math.Max(MostShare * unknowns * StepOfUnknown, Negligible));
    }
}
