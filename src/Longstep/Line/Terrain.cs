namespace Longstep;

/// <summary>
/// A law's <see cref="Hydrostatics"/> on the mesh. Where the density follows the state, heights and slopes are adjusted within
/// the method's own error, so that the initial density has a discrete state of rest that is the exact one.
/// </summary>
internal sealed class Terrain
{
    /// <summary>The items of a node in <see cref="Values"/>.</summary>
    public const int Height = 0,
        Slope = 1,
        Items = 2;

    private const int PointsPerGap = 8;

    // A larger adjustment shows a density that the element does not resolve, which must not bend the field for good.
    private const double MostAdjustment = 0.05;

    private readonly Discretization space;
    private readonly Layout layout;
    private readonly double[][] heights;

    public Terrain(Discretization space, Hydrostatics hydrostatics, Func<double, double[]> initial)
    {
        (this.space, layout, Hydrostatics) = (space, space.Layout, hydrostatics);
        heights = [.. Enumerable.Range(0, layout.Elements).Select(Sample)];
        Expr[] state = Expr.Symbols(layout.Variables);
        var density = new Tape([hydrostatics.Density(state)], state);
        Values = layout.Pack(Items * layout.Nodes, element =>
        {
            double[] own = Array.ConvertAll(heights[element], height => height - heights[element][0]);
            (double[] Heights, double[] Slopes) plain = (own, Slopes(own));
            (double[] rises, double[] slopes) = hydrostatics.IsSurface
                ? plain
                : Adjusted(element, plain, x => density.Value(initial(x)));
            return [.. rises.Zip(slopes).SelectMany(node => new[] { node.First, node.Second })];
        });
    }

    public Hydrostatics Hydrostatics { get; }

    /// <summary>At each node: the height above the element's first node, and its slope on [-1, 1].</summary>
    public Field Values { get; }

    /// <summary>The step in the height from one trace to another.</summary>
    public double Rise((int Element, Side End) from, (int Element, Side End) to) =>
        Hydrostatics.IsSurface
            ? heights[to.Element][layout.NodeAt(to.End)] - heights[from.Element][layout.NodeAt(from.End)]
            : 0;

    /// <summary>
    /// A state whose surface is level. Dry land is cut down to the nearest water at the start, so that a lake goes on
    /// beyond its shores.
    /// </summary>
    public Field LevelState()
    {
        double[] hydrostatics = [.. heights.SelectMany(element => element)],
            cut = [.. hydrostatics];
        double Depth(int node) =>
            space.Initial[layout.StateIndex(node / layout.Nodes, node % layout.Nodes, Hydrostatics.PressureIndex)];
        int[] distances = Array.ConvertAll(hydrostatics, _ => int.MaxValue);
        IEnumerable<int> forward = Enumerable.Range(0, hydrostatics.Length);
        foreach (IEnumerable<int> sweep in new[] { forward, forward.Reverse() })
        {
            int? lastWet = null;
            foreach (int node in sweep)
            {
                lastWet = Depth(node) > 0 ? node : lastWet;
                if (lastWet is { } wet && Math.Abs(node - wet) < distances[node])
                {
                    distances[node] = Math.Abs(node - wet);
                    cut[node] = Math.Min(hydrostatics[node], hydrostatics[wet] + Depth(wet));
                }
            }
        }

        // Measured from the lowest point, so that a high altitude costs the depth no digits.
        double lowest = cut.Min();
        return layout.Pack(layout.Stride, (element, item) =>
            item % layout.Variables == Hydrostatics.PressureIndex
                ? lowest - cut[element * layout.Nodes + item / layout.Variables]
                : 0
        );
    }

    private double[] Sample(int element)
    {
        double[] values = InitialState.Sample(layout, element, Hydrostatics.Height);
        if (Array.FindIndex(values, value => !double.IsFinite(value)) is >= 0 and var bad)
        {
            InputException.Require(
                false,
                Hydrostatics.Key,
                $"{Hydrostatics.Key} is {values[bad]} at x = {layout.X(element, bad)}; it must be a finite number."
            );
        }

        return values;
    }

    private double[] Slopes(double[] values) =>
        Array.ConvertAll(layout.Element.Derivative, row => Blocks.RowTimes(row, 0, values));

    private (double[] Heights, double[] Slopes) Adjusted(
        int element,
        (double[] Heights, double[] Slopes) plain,
        Func<double, double> density
    )
    {
        (double[] points, double[] weights) = Quadrature.Gauss(PointsPerGap);
        double[] densities = InitialState.Sample(layout, element, density);
        double[] borne = new double[densities.Length],
            rises = new double[densities.Length];
        for (int node = 1; node < densities.Length; node++)
        {
            (double from, double to) = (layout.X(element, node - 1), layout.X(element, node));
            double meanLoad = points
                .Zip(weights, (point, weight) => weight / 2 * density(double.Lerp(from, to, (point + 1) / 2)))
                .Sum();
            double gain = meanLoad * (plain.Heights[node] - plain.Heights[node - 1]);
            borne[node] = borne[node - 1] + gain;
            rises[node] = rises[node - 1] + gain / (0.5 * (densities[node - 1] + densities[node]));
        }

        double[] slopes = [.. Slopes(borne).Zip(densities, (slope, own) => slope / own)];
        bool isResolved = slopes
            .Zip(plain.Slopes)
            .All(pair => Math.Abs(pair.First - pair.Second) <= MostAdjustment * Math.Abs(pair.Second));
        return isResolved ? (rises, slopes) : plain;
    }
}
