namespace Longstep;

/// <summary>The name that release 2 had for <see cref="Checkpoint"/>.</summary>
public static class GridCheckpoint
{
    /// <inheritdoc cref="Checkpoint.Save"/>
    public static void Save(GridSimulation simulation, string path) => Checkpoint.Save(simulation.Inner, path);

    /// <inheritdoc cref="Checkpoint.Resume"/>
    public static GridSimulation Resume(GridProblem problem, string path, int threads = 0) =>
        new(Checkpoint.Resume(problem.ToProblem(), path, threads));
}
