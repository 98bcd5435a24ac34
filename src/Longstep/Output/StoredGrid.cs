using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>
/// A grid in a stored result. It is known by its nodes, so the result needs no mesh file and no formula.
/// </summary>
internal static class StoredGrid
{
    private const int BlockNodes = 1 << 16;

    public static void Add(Hdf5Writer file, Grid grid)
    {
        file.Attribute(DimensionsAttribute, grid.Dimensions);
        file.Add(new Column(Weights), grid.NodeCount, Enumerable.Repeat(grid, 1).Select(GridSolution.WeightsOf));
        file.Add(
            [.. Law.AxisNames.Take(grid.Dimensions).Select(axis => new Column(axis))],
            grid.NodeCount,
            Enumerable
                .Range(0, grid.Elements)
                .Chunk(BlockNodes / grid.Cube.Nodes + 1)
                .Select(elements => GridSolution.CoordinatesOf(grid, elements[0], elements.Length))
        );
        foreach ((int axis, Mesh mesh) in (grid.Shape.Axes ?? []).Index())
        {
            file.Add(EdgesAlong(axis), mesh.Edges.ToArray());
        }
    }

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
