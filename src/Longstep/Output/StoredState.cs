using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>The state of a run on a grid in an HDF5 file. Each process writes and reads only its slab.</summary>
internal static class StoredState
{
    // A row for each variable keeps every write far below the 2 GB that one may have.
    public static void Add(Hdf5Writer file, GridSimulation simulation)
    {
        SavedRows state = simulation.Run.Save();
        file.Add(ColumnOf(simulation.Problem), state.Count, Enumerable.Range(0, state.Count).Select(state.Row));
        file.Add(Control, state.Control);
    }

    /// <summary>For a problem whose choices are filled in.</summary>
    public static SavedRows Read(Hdf5Reader file, GridProblem problem)
    {
        (Column column, int rows) = (ColumnOf(problem), (int)file.RowCount(Conserved));
        double[] control = file.Read<double[]>(Control);
        SavedRows.Require(file.Width(Conserved) == column.Width);

        return new(rows, row => file.Read(column, row, 1), control);
    }

    public static void RequireRoom(Grid grid) =>
        InputException.Require(
            grid.NodeCount <= Array.MaxLength,
            "mesh.elements",
            $"the mesh has {(double)grid.NodeCount:G3} nodes, and a result holds up to {(double)Array.MaxLength:G3}; use fewer elements or a lower degree."
        );

    private static Column ColumnOf(GridProblem problem) =>
        Column.OfElements(Conserved, problem.Processes!, problem.Grid.Elements, problem.Grid.Cube.Nodes);
}
