namespace Longstep;

/// <summary>The elements in which a state is not acceptable, and why the first of them is not.</summary>
internal sealed unsafe class GridFaults(GridSpace space)
{
    private volatile bool hasAny;

    /// <summary>Above 0 in those elements.</summary>
    public BlockField Mask { get; } = new(space.Layout, 1);

    public bool HasAny => hasAny;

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

    /// <summary>The fault of the element with the lowest number.</summary>
    /// <param name="state">The state.</param>
    /// <param name="t">Its time.</param>
    /// <param name="capturing">Tells whose polynomial only encodes means.</param>
    public Fault? First(Field state, double t, GridCapturing? capturing) =>
        hasAny ? Diagnose(state, t, capturing) : null;

    private Fault Diagnose(Field state, double t, GridCapturing? capturing)
    {
        GridLayout layout = space.Layout;
        int place = Enumerable.Range(0, layout.Count).Where(place => Mask.Values[place] > 0).MinBy(layout.ElementAt);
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
            if (Cause(u, x, t) is { } cause)
            {
                return new Fault(cause) { Point = x };
            }
        }

        return new Fault("the solution has blown up, or its flux or wave speed is not finite")
        {
            Point = space.Grid.Place(layout.ElementAt(place), [0]),
        };
    }

    private string? Cause(double[] u, double[] x, double t)
    {
        if (Array.FindIndex(u, value => !double.IsFinite(value)) is >= 0 and var c)
        {
            return $"{space.Law.ConservedVariables[c]} is not finite";
        }

        double[] positives = space.Pointwise.Positives.Evaluate(u);
        return Array.FindIndex(positives, value => space.Traits.MayVanish ? value < 0 : !(value > 0)) is >= 0 and var j
            ? FormattableString.Invariant(
                $"{space.Pointwise.PositiveNames[j]} is {positives[j]:G3}, which is not positive"
            )
            : space.Law.NotHyperbolic(u, x, t)?.TrimEnd('.');
    }
}
