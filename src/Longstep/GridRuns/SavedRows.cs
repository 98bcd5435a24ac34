namespace Longstep;

/// <summary>A <see cref="SimulationState"/> that passes through memory one variable at a time.</summary>
/// <param name="Count">The number of rows.</param>
/// <param name="Row">
/// Gives a variable at the nodes of this process's slab (<see cref="Slabs"/>). All processes ask together.
/// </param>
/// <param name="Control">As <see cref="SimulationState.Control"/>.</param>
internal sealed record SavedRows(int Count, Func<int, double[]> Row, double[] Control)
{
    /// <summary>The nodes of this process's slab.</summary>
    public static (long First, int Count) SlabOf(GridProblem problem)
    {
        (int first, int count) = Slabs.Of(problem.Processes!, problem.Grid.Elements);
        return ((long)first * problem.Grid.Cube.Nodes, count * problem.Grid.Cube.Nodes);
    }

    /// <summary>From a whole state, or from the slab of one that <see cref="ToState"/> gave on this process.</summary>
    public static SavedRows Of(SimulationState state, GridProblem problem)
    {
        (long first, int count) = SlabOf(problem);
        bool isSlab = state.Control is [< 0, ..];
        long length = isSlab ? count : problem.Grid.NodeCount;
        int rows = (int)(isSlab ? -state.Control[0] : state.Conserved.Length / length);
        Require(state.Conserved.Length == rows * length);
        return new(
            rows,
            row => state.Conserved.AsSpan((int)(row * length + (isSlab ? 0 : first)), count).ToArray(),
            isSlab ? state.Control[1..] : state.Control
        );
    }

    public static void Require(bool fits) =>
        InputException.Require(
            fits,
            "state",
            $"the saved state is not one of this problem; resume with the law and the mesh that it was saved from."
        );

    public SimulationState ToState(GridProblem problem)
    {
        int count = SlabOf(problem).Count;
        var conserved = new double[(long)Count * count];
        for (int row = 0; row < Count; row++)
        {
            Row(row).CopyTo(conserved, row * count);
        }

        // A slab is known by minus its rows, where a whole state has its time.
        return new(conserved, problem.Processes!.Count > 1 ? [-Count, .. Control] : Control);
    }
}
