using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>
/// A grid in a stored result. It is known by its nodes, so the result needs no mesh file and no formula.
/// </summary>
internal static class StoredGrid
{
    public static void Add(Hdf5Writer file, GridPart part)
    {
        Grid grid = part.Whole;
        Column Spread(string path) => NodeColumn(path, part) with { Width = null };
        double[] ToSlab(double[] own) => part.Slabs.FromOwners(own, grid.Cube.Nodes);

        IEnumerable<Grid> later = Enumerable.Repeat(part.Own, 1);
        file.Add(Spread(Weights), grid.NodeCount, later.Select(own => ToSlab(Solution.WeightsOf(own))));
        file.Add(
            [.. Law.AxisNames.Take(grid.Dimensions).Select(Spread)],
            grid.NodeCount,
            later.Select(own => new LazyCells([
                .. Solution.CoordinatesOf(own).Select(Func<double[]> (along) => () => ToSlab(along)),
            ]))
        );
        foreach ((int axis, Mesh mesh) in (grid.Shape.Axes ?? []).Index())
        {
            file.Add(EdgesAlong(axis), mesh.Edges.ToArray());
        }
    }

    public static Column NodeColumn(string path, GridPart part) =>
        Column.OfElements(path, part.Processes, part.Whole.Elements, part.Whole.Cube.Nodes);

    public static Column ElementColumn(string path, GridPart part) =>
        Column.OfElements(path, part.Processes, part.Whole.Elements, 1);

    public static Grid Read(Hdf5Reader file, int dimensions)
    {
        int degree = file.Attribute<int>(DegreeAttribute);
        IEnumerable<int> axes = Enumerable.Range(0, dimensions);
        if (file.Has(Edges))
        {
            return Grid.Box([.. axes.Select(axis => new Mesh(file.Read<double[]>(EdgesAlong(axis)), degree))]);
        }

        var coordinates = new double[file.RowCount(X) * dimensions];
        foreach (int axis in axes)
        {
            double[] along = file.Read<double[]>(Law.AxisNames[axis]);
            for (int node = 0; node < along.Length; node++)
            {
                coordinates[node * dimensions + axis] = along[node];
            }
        }

        return new Grid(new StoredShape(dimensions, degree, coordinates), degree);
    }
}
