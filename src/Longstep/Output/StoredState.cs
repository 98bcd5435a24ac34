using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>The state of a run in an HDF5 file. Each process writes and reads only its slab.</summary>
internal static class StoredState
{
    // A row for each variable keeps every write far below the 2 GB that one may have.
    public static void Add(Hdf5Writer file, Simulation simulation)
    {
        (SavedRun saved, int size) = (simulation.Run.Save(), simulation.Problem.Law.Size);
        foreach ((int field, string name) in saved.Fields.Index())
        {
            IEnumerable<double[]> rows = Enumerable.Range(0, size).Select(c => saved.Row(field, c));
            file.Add(ColumnOf(name, simulation.Problem), size, rows);
        }

        file.Add(FieldNames, saved.Fields);
        foreach ((string path, Array values) in saved.Values)
        {
            file.Add($"{Sections}/{path}", values);
        }
    }

    /// <summary>For a problem whose choices are filled in.</summary>
    public static SavedRun Read(Hdf5Reader file, Problem problem)
    {
        Column state = ColumnOf(SavedRun.State, problem);
        int? width = file.Width(state.Path);
        if (width is null)
        {
            var flat = new SimulationState(file.Read<double[]>(state.Path), file.Read<double[]>(Control));
            return SavedRun.Of(flat, problem);
        }

        (int rows, int size) = ((int)file.RowCount(state.Path), problem.Law.Size);
        Section.RequireFit(width == state.Width && (rows == size || file.Has(Control)));
        if (file.Has(Control))
        {
            return PositionalControl.Migrate(file.Read<double[]>(Control), rows, problem, (field, c) =>
                file.Read(state, field * size + c, 1)
            );
        }

        string[] fields = file.Read<string[]>(FieldNames);
        return new(new(file.ReadGroup(Sections)), fields, (field, c) =>
            file.Read(ColumnOf(fields[field], problem), c, 1)
        );
    }

    public static void RequireRoom(Grid grid) =>
        InputException.Require(
            grid.NodeCount <= Array.MaxLength,
            "mesh.elements",
            $"the mesh has {(double)grid.NodeCount:G3} nodes, and a result holds up to {(double)Array.MaxLength:G3}; use fewer elements or a lower degree."
        );

    private static Column ColumnOf(string field, Problem problem) =>
        Column.OfElements(Fields + field, problem.Processes!, problem.Grid.Elements, problem.Grid.Cube.Nodes);
}
