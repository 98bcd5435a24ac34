namespace Longstep;

/// <summary>
/// The elements in which a state is not acceptable, and why the first of them is not. A fault waits for the end of its
/// step, where the processes speak to each other anyway.
/// </summary>
internal sealed unsafe class GridFaults(GridSpace space, Ranges ranges)
{
    /// <summary>In the <see cref="Mask"/>: an element that has a fault only if a cause is found. Others have 1.</summary>
    public const double Doubtful = 0.5;

    private volatile bool hasAny;
    private long stages;
    private (double Order, Fault Fault)? first;

    public Admissibility Admissibility { get; } = new(space.Law, space.Traits, ranges);

    /// <summary>Above 0 in those elements.</summary>
    public BlockField Mask { get; } = new(space.Layout, 1);

    /// <summary>Whether this process has found a fault in any stage since <see cref="Forget"/>.</summary>
    public bool HasFailed => first is not null;

    public void Forget() => (first, stages) = (null, 0);

    /// <summary>Begins a stage.</summary>
    public void Clear()
    {
        if (hasAny)
        {
            Mask.Values.Span.Clear();
            hasAny = false;
        }
    }

    public void Note(int block, double* lanes)
    {
        if (GridSpace.AnyLane(lanes))
        {
            hasAny = true;
            for (int lane = 0; lane < Lanes.Count; lane++)
            {
                Mask[block][lane] += lanes[lane];
            }
        }
    }

    /// <summary>Keeps the fault of the first stage that has one, in the element with the lowest number.</summary>
    /// <param name="state">The state.</param>
    /// <param name="t">Its time.</param>
    /// <param name="capturing">Tells whose polynomial only encodes means.</param>
    public void EndStage(Field state, double t, GridCapturing? capturing)
    {
        if (hasAny && first is null)
        {
            first = Diagnose(state, t, capturing);
        }

        stages++;
    }

    /// <summary>The first fault of all processes, which all must ask for. Null if there is none.</summary>
    public Fault? First()
    {
        ProcessGroup processes = space.Processes;
        return processes.Least(first?.Order) is { } rank
            ? new Fault(processes.Broadcast(first?.Fault.Cause, rank))
            {
                Point = processes.Broadcast(first?.Fault.Point, rank),
            }
            : null;
    }

    private (double Order, Fault Fault)? Diagnose(Field state, double t, GridCapturing? capturing)
    {
        GridLayout layout = space.Layout;
        foreach (
            int place in Enumerable
                .Range(0, layout.Count)
                .Where(place => Mask.Values[place] > 0)
                .OrderBy(layout.ElementAt)
        )
        {
            if (Diagnose(place, state, t, capturing) is { } fault)
            {
                return (stages * Grid.MaxElements + layout.ElementAt(place), fault);
            }
        }

        return null;
    }

    private Fault? Diagnose(int place, Field state, double t, GridCapturing? capturing)
    {
        GridLayout layout = space.Layout;
        (double[] values, double[] points) = (
            GridLayout.Read(state, place, space.Stride),
            space.Grid.InnerNodes(layout.ElementAt(place))
        );
        if (capturing?.Shares.At(place) > 0)
        {
            values = Tensor.ApplyAll(capturing.Grid.ToMeans, space.Dimensions, values, space.Size);
            points = Tensor.ApplyAll(capturing.Grid.ToMeans, space.Dimensions, points, space.Dimensions);
        }

        foreach ((double[] u, double[] x) in values.Chunk(space.Size).Zip(points.Chunk(space.Dimensions)))
        {
            if (Admissibility.Cause(u, x, t) is { } cause)
            {
                return new Fault(cause) { Point = x };
            }
        }

        double[] middle = space.Grid.Place(layout.ElementAt(place), [0]);
        return Mask.Values[place] > Doubtful
            ? new Fault("a mean is not positive, or a wave speed or a diffusivity is not finite") { Point = middle }
            : null;
    }
}
