namespace Longstep;

/// <summary>
/// The numbers that are read off a run's present state. All processes ask together, and each gets its own part.
/// </summary>
internal sealed unsafe class GridMeasures(GridRun run)
{
    private readonly GridSpace space = run.System.Space;
    private readonly SurfaceLoads loads = new(run.System);
    private GridIntegrals? totals,
        integrals;

    private double Time => run.Stepper.Time;

    public Tally Totals()
    {
        var point = new FieldPoint(space.Law);
        totals ??= new GridIntegrals(space, point, point.State);
        space.Sweep((block, worker) => totals.Add(block, space.Block(run.Stepper.StateField, block), Time, worker));
        return totals.Results();
    }

    public Tally Integrals()
    {
        if (run.Integrands.Length == 0)
        {
            return new Tally(0);
        }

        integrals ??= new GridIntegrals(space, run.IntegrandPoint, run.Integrands);
        Read((block, worker) => integrals.Add(block, run.Readout.Conserved(block, worker), Time, worker));
        return integrals.Results();
    }

    /// <summary>The parts of the force on a boundary, and then the heat flow.</summary>
    public Tally Load(string boundary) => BoundaryLoad.PartOf(space.Law, SurfacePoints(boundary));

    /// <summary>
    /// The primitive variables at points that <see cref="GridPoint.InPart"/> gave, by variable and point.
    /// </summary>
    public Tally Sample(GridPoint?[] points)
    {
        var results = new Tally(space.Size * points.Length);
        ILookup<int, int> byBlock = Enumerable
            .Range(0, points.Length)
            .Where(i => points[i] is not null)
            .ToLookup(i => space.Layout.PlaceOfOwn(points[i]!.Element) / Lanes.Count);
        Read(
            (block, worker) =>
            {
                double* shown = byBlock.Contains(block) ? run.Readout.Primitive(block, worker) : null;
                foreach (int i in byBlock[block])
                {
                    int place = space.Layout.PlaceOfOwn(points[i]!.Element);
                    bool isRough = run.System.Capturing?.Shares.At(place) > 0;
                    var lane = new ReadOnlySpan<double>(shown, space.Stride * Lanes.Count)[(place % Lanes.Count)..];
                    for (int c = 0; c < space.Size; c++)
                    {
                        double value = points[i]!.Interpolate(
                            lane[(c * Lanes.Count)..],
                            isRough,
                            space.Size * Lanes.Count
                        );
                        results.Set(c * points.Length + i, value);
                    }
                }
            }
        );
        return results;
    }

    /// <summary>
    /// The pressure, the friction and the heat flux at each point of a boundary. Only the first process gets rows.
    /// </summary>
    public (string[] Columns, double[][] Rows) Surface(string boundary)
    {
        SurfacePoint[] points = SurfacePoints(boundary);
        (string[] columns, double[][] rows) = BoundaryLoad.Table(space.Law, points);
        double[] numbered = [.. points.Zip(rows).SelectMany(point => point.Second.Prepend(point.First.Element))];
        IEnumerable<double[]> all = space.Processes.Gather(numbered).SelectMany(part => part.Chunk(1 + columns.Length));
        return (columns, [.. all.OrderBy(row => row[0]).Select(row => row[1..])]);
    }

    /// <exception cref="InputException">There is no such boundary, or it is periodic.</exception>
    public SurfacePoint[] SurfacePoints(string boundary)
    {
        int index = Array.IndexOf([.. space.Grid.Boundaries], boundary);
        InputException.Require(
            index >= 0,
            "output.forces",
            $"the mesh has no boundary {boundary}. It has: {Spelling.List(space.Grid.Boundaries)}."
        );
        InputException.Require(
            run.System.Boundaries.Formulas[index] is not null,
            "output.forces",
            $"{boundary} is periodic, so nothing acts on it; remove it from output.forces."
        );
        run.Guard.UpdateShares();
        return loads.Of(index, run.Stepper.StateField, Time);
    }

    private void Read(Action<int, Worker> work)
    {
        run.BeginReading();
        space.Sweep(work, run.Readout.Across);
    }
}
