namespace Longstep;

/// <summary>Reads numbers off the state of a grid.</summary>
internal sealed unsafe class GridMeasures(GridGuard guard, Integrands integrands) : IReadout
{
    private readonly GridSpace space = guard.System.Space;
    private readonly SurfaceLoads loads = new(guard.System);
    private GridIntegrals? totals,
        integrals;

    private GridReadout Shown => field ??= new GridReadout(guard.System);

    public ShownState Show(Moment now)
    {
        (GridLayout layout, int nodes) = (space.Layout, space.Cube.Nodes);
        double[][] values = [.. Enumerable.Range(0, space.Size).Select(_ => new double[layout.Count * nodes])];
        var shares = new double[layout.Count];
        Sweep(now, (block, worker) =>
        {
            double* shown = Shown.Primitive(block, worker);
            for (int place = block * Lanes.Count; place < Math.Min((block + 1) * Lanes.Count, layout.Count); place++)
            {
                int element = layout.OwnAt(place);
                shares[element] = guard.System.Capturing?.Shares.At(place) ?? 0;
                for (int c = 0; c < values.Length; c++)
                {
                    Span<double> own = values[c].AsSpan(element * nodes, nodes);
                    for (int node = 0; node < nodes; node++)
                    {
                        own[node] = shown[(node * values.Length + c) * Lanes.Count + place % Lanes.Count];
                    }
                }
            }
        });
        return new(values, shares);
    }

    public void Show(Moment now, Field shown) =>
        Sweep(now, (block, worker) => space.CopyBlock(Shown.Primitive(block, worker), space.Block(shown, block)));

    public Tally Totals(Moment now)
    {
        var point = new FieldPoint(space.Law);
        totals ??= new GridIntegrals(space, point, point.State);
        space.Sweep((block, worker) => totals.Add(block, space.Block(now.State, block), now.Time, worker));
        return totals.Results();
    }

    public Tally Integrals(Moment now)
    {
        integrals ??= new GridIntegrals(space, integrands.Point, integrands.Formulas);
        Sweep(now, (block, worker) => integrals.Add(block, Shown.Conserved(block, worker), now.Time, worker));
        return integrals.Results();
    }

    public Tally Sample(Moment now, GridPoint?[] points)
    {
        var results = new Tally(space.Size * points.Length);
        ILookup<int, int> byBlock = Enumerable
            .Range(0, points.Length)
            .Where(i => points[i] is not null)
            .ToLookup(i => space.Layout.PlaceOfOwn(points[i]!.Element) / Lanes.Count);
        Sweep(now, (block, worker) =>
        {
            double* shown = byBlock.Contains(block) ? Shown.Primitive(block, worker) : null;
            foreach (int i in byBlock[block])
            {
                int place = space.Layout.PlaceOfOwn(points[i]!.Element);
                bool isRough = guard.System.Capturing?.Shares.At(place) > 0;
                var lane = new ReadOnlySpan<double>(shown, space.Stride * Lanes.Count)[(place % Lanes.Count)..];
                for (int c = 0; c < space.Size; c++)
                {
                    double value = points[i]!.Interpolate(lane[(c * Lanes.Count)..], isRough, space.Size * Lanes.Count);
                    results.Set(c * points.Length + i, value);
                }
            }
        });
        return results;
    }

    public SurfacePoint[] Surface(Moment now, int boundary)
    {
        guard.UpdateShares();
        return loads.Of(boundary, now.State, now.Time);
    }

    public double[] Read(Field field, int variable)
    {
        (GridLayout layout, int nodes) = (space.Layout, space.Cube.Nodes);
        var own = new double[layout.Count * nodes];
        for (int place = 0; place < layout.Count; place++)
        {
            Span<double> values = own.AsSpan(layout.OwnAt(place) * nodes, nodes);
            for (int node = 0, at = GridLayout.Index(place, space.Stride, variable); node < nodes; node++)
            {
                values[node] = field[at + node * space.Size * Lanes.Count];
            }
        }

        return own;
    }

    public void Write(Field field, int variable, double[] values)
    {
        (GridLayout layout, int nodes) = (space.Layout, space.Cube.Nodes);
        for (int place = 0; place < layout.Blocks * Lanes.Count; place++)
        {
            Span<double> own = values.AsSpan(layout.OwnAt(place) * nodes, nodes);
            for (int node = 0, at = GridLayout.Index(place, space.Stride, variable); node < nodes; node++)
            {
                field[at + node * space.Size * Lanes.Count] = own[node];
            }
        }
    }

    /// <summary>Work on each block that reads it through <see cref="Shown"/>.</summary>
    private void Sweep(Moment now, Action<int, Worker> work)
    {
        guard.UpdateShares();
        Shown.Begin(now.State, now.IsAsGiven);
        space.Sweep(work, Shown.Across);
    }
}
