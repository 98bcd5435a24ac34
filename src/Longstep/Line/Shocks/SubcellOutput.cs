namespace Longstep;

/// <summary>
/// What a rough element shows in a result: a limited linear profile in each subcell, averaged over each node's weight.
/// That keeps the totals, the signs and the monotony of the subcell means.
/// </summary>
internal sealed class SubcellOutput(Discretization space, SubcellGeometry geometry)
{
    // A slope is flattened in steps of the second until both edges keep the first part of each positive quantity.
    private const double LeastPart = 0.1,
        FlatteningStep = 0.125;

    private readonly SubcellGrid grid = geometry.Grid;
    private readonly Layout layout = space.Layout;
    private readonly int cells = space.Layout.Nodes,
        variables = space.Law.Size;

    /// <summary>Moves the conserved variables at the nodes of an element by its share toward the profile.</summary>
    public void Tame(Field state, int element, double share, double[][] nodes)
    {
        int count = layout.Elements;
        bool hasLeft = element > 0 || space.IsPeriodic,
            hasRight = element + 1 < count || space.IsPeriodic;
        double[][] means =
        [
            hasLeft ? Mean(state, (element + count - 1) % count, cells - 1) : Mean(state, element, 0),
            .. Enumerable.Range(0, cells).Select(cell => Mean(state, element, cell)),
            hasRight ? Mean(state, (element + 1) % count, 0) : Mean(state, element, cells - 1),
        ];
        double[][] rises = [.. Enumerable.Range(1, cells).Select(i => Rise(means[i - 1], means[i], means[i + 1]))];
        double[] edges = layout.Element.WeightEdges;
        for (int i = 0; i < cells; i++)
        {
            double[] shown = Array.ConvertAll(nodes[i], value => (1 - share) * value);
            for (int cell = 0; cell < cells; cell++)
            {
                double from = Math.Max(edges[i], grid.Edges[cell]),
                    to = Math.Min(edges[i + 1], grid.Edges[cell + 1]);
                double place = (from + to - 2 * grid.Edges[cell]) / grid.Widths[cell] - 1;
                for (int c = 0; c < variables && from < to; c++)
                {
                    shown[c] +=
                        share * (to - from) / (edges[i + 1] - edges[i]) * (means[cell + 1][c] + place * rises[cell][c]);
                }
            }

            nodes[i] = shown;
        }
    }

    private double[] Mean(Field state, int element, int cell)
    {
        double[] mean = new double[variables],
            weights = geometry.ToMeans(element)[cell];
        for (int item = 0; item < cells * variables; item++)
        {
            mean[item % variables] += weights[item / variables] * state[layout.Index(element, cells * variables, item)];
        }

        foreach (int c in space.Traits.VanishingVariables)
        {
            mean[c] = Math.Max(mean[c], 0);
        }

        return mean;
    }

    /// <summary>From the mean to the right edge: the monotonized central slope.</summary>
    private double[] Rise(double[] before, double[] own, double[] after)
    {
        var rise = new double[variables];
        for (int c = 0; c < variables; c++)
        {
            double a = own[c] - before[c],
                b = after[c] - own[c];
            rise[c] =
                a * b > 0 ? Math.CopySign(Math.Min(Math.Abs(a + b) / 4, Math.Min(Math.Abs(a), Math.Abs(b))), b) : 0;
        }

        double[] floors = Array.ConvertAll(space.Pointwise.Positives.Evaluate(own), value => LeastPart * value);
        bool Holds(double factor) =>
            space
                .Pointwise.Positives.Evaluate([.. own.Zip(rise, (mean, change) => mean + factor * change)])
                .Zip(floors)
                .All(pair => pair.First >= pair.Second);
        double kept = 1;
        while (kept > 0 && !(Holds(kept) && Holds(-kept)))
        {
            kept -= FlatteningStep;
        }

        return Array.ConvertAll(rise, change => kept * change);
    }
}
