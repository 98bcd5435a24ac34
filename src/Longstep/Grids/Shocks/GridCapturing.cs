namespace Longstep;

/// <summary>
/// The parts of automatic shock capturing on a grid. A flow that stays smooth builds only the sensor.
/// </summary>
internal sealed class GridCapturing
{
    private readonly GridBoundaries boundaries;
    private readonly Ranges ranges;

    public GridCapturing(GridBoundaries boundaries, Ranges ranges, double width)
    {
        (this.boundaries, this.ranges, GridSpace space) = (boundaries, ranges, boundaries.Space);

        // A lake is at rest node by node, and so are a shore and materials that meet inside an element. With diffusion,
        // the state does not jump between those.
        bool IsLayered(int element) => space.Fluxes.Materials.Cut(space.Grid, element);
        bool hasLayers =
            space.Fluxes.Materials.Exist
            && !space.Traits.HasDiffusion
            && space.Processes.Any(space.Layout.Part.Elements.Any(IsLayered));
        Grid = space.Fluxes.HasBed || hasLayers ? SubcellGrid.Nodal(space.Element) : SubcellGrid.Even(space.Element);
        Sensor = new GridSensor(boundaries, ranges);
        Shares = new Shares(space, Sensor, width, Grid.IsNodal);
    }

    public SubcellGrid Grid { get; }

    public GridSensor Sensor { get; }

    public Shares Shares { get; }

    public SubcellMeans Means => field ??= new SubcellMeans(boundaries.Space, Grid, ranges);

    public GridSubcells Subcells => field ??= new GridSubcells(boundaries, Means, Shares);
}
