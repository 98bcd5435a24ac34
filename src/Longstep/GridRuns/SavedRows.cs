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
        int rows = (problem.AverageFrom is null ? 1 : 2) * problem.Law.Size;
        (long first, int count) = SlabOf(problem);
        bool isWhole = state.Conserved.Length == rows * problem.Grid.NodeCount;
        Require(isWhole || state.Conserved.Length == (long)rows * count);
        long Start(int row) => isWhole ? row * problem.Grid.NodeCount + first : row * count;
        return new(rows, row => state.Conserved.AsSpan((int)Start(row), count).ToArray(), state.Control);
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

        return new(conserved, Control);
    }
}
