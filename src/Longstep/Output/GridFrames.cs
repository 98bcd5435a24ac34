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

    public GridFrames(GridView view)
    {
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

    /// <summary>
    /// What a frame holds: the variables, and those of <see cref="GridFields"/> that their pixels would not give.
    /// </summary>
    public static string[] Names(Law law) =>
        [
            .. law.Variables,
            .. law.Fluid is null ? [] : new[] { GridFields.Curl },
            .. law is ShallowWater ? [GridFields.Surface] : Array.Empty<string>(),
            .. law is Gas { Hydrostatics: not null } ? [GridFields.PotentialDensity] : Array.Empty<string>(),
        ];

    /// <summary>
    /// One frame of one of <see cref="Names"/>, with NaN outside the domain. All processes ask for it.
    /// </summary>
    public double[] Reduce(Solution solution, string name)
    {
        var fields = new GridFields(solution);
        return [.. rasters.SelectMany(raster => fields.SampleTogether(name, raster))];
    }
}
