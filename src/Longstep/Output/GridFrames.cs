namespace Longstep;

/// <summary>
/// The small pictures that a run on a grid keeps for its report: the plane, or the three middle slices of the space.
/// Their layout follows from the grid alone, so a resumed run can add to them.
/// </summary>
internal sealed class GridFrames
{
    private const int PlanePixels = 160 * 160,
        SlicePixels = 96 * 96;

    private readonly GridRaster[] rasters;

    public GridFrames(Grid grid)
    {
        var view = new GridView(grid);
        Panes = PanesOf(view);
        rasters = [.. Panes.Select(pane => new GridRaster(view, pane))];
        Width = Panes.Sum(pane => pane.Pixels);
    }

    /// <summary>The numbers in one frame of one variable.</summary>
    public int Width { get; }

    /// <summary>The parts of a frame, in their order.</summary>
    public IReadOnlyList<Pane> Panes { get; }

    public static Pane[] PanesOf(GridView view) =>
        [.. view.Normals.Select(normal => view.Slice(normal, view.Grid.Dimensions == 2 ? PlanePixels : SlicePixels))];

    /// <summary>One frame of one of <see cref="Law.Variables"/>, with NaN outside the domain.</summary>
    public double[] Reduce(GridSolution solution, string variable)
    {
        double[] nodal = solution.Values[solution.Problem.Law.PrimitiveIndex(variable)];
        return [.. rasters.SelectMany(raster => raster.Sample(nodal, solution.Shares))];
    }
}
