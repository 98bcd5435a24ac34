namespace Longstep;

/// <summary>Reads numbers off the state of a grid.</summary>
internal sealed unsafe class GridMeasures(GridGuard guard, Integrands integrands)
    : Readout(guard.System.Space.Layout.Part, guard.System.Space.Size)
{
    private readonly GridSpace space = guard.System.Space;
    private readonly SurfaceLoads loads = new(guard.System);
    private GridIntegrals? totals,
        integrals;

    private GridReadout Shown => field ??= new GridReadout(guard.System);

    public override Tally Totals(Moment now)
    {
        var point = new FieldPoint(space.Law);
        totals ??= new GridIntegrals(space, point, point.State);
        space.Sweep((block, worker) => totals.Add(block, space.Block(now.State, block), now.Time, worker));
        return totals.Results();
    }

    public override Tally Integrals(Moment now)
    {
        integrals ??= new GridIntegrals(space, integrands.Point, integrands.Formulas);
        Sweep(now, (block, worker) => integrals.Add(block, Shown.Conserved(block, worker), now.Time, worker));
        return integrals.Results();
    }

    public override SurfacePoint[] Surface(Moment now, int boundary)
    {
        guard.UpdateShares();
        return loads.Of(boundary, now.State, now.Time);
    }

    public override void Write(Field field, int variable, double[] values)
    {
        base.Write(field, variable, values);
        space.RepeatInPadding(field.Pointer);
    }

    protected override int PlaceOf(int element) => space.Layout.PlaceOfOwn(element);

    protected override int? ElementAt(int place) => place < space.Layout.Count ? space.Layout.OwnAt(place) : null;

    protected override double ShareOf(int element) => guard.System.Capturing?.Shares.At(PlaceOf(element)) ?? 0;

    protected override void ReadBlocks(Moment now, Func<int, bool> isWanted, BlockReader read) =>
        Sweep(now, (block, worker) =>
        {
            if (isWanted(block))
            {
                read(block, new ReadOnlySpan<double>(Shown.Primitive(block, worker), BlockLength));
            }
        });

    /// <summary>Work on each block that reads it through <see cref="Shown"/>.</summary>
    private void Sweep(Moment now, Action<int, Worker> work)
    {
        guard.UpdateShares();
        Shown.Begin(now.State, now.IsAsGiven);
        space.Sweep(work, Shown.Across);
    }
}
