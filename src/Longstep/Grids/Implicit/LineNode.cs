namespace Longstep;

/// <summary>In a kernel: the geometry at a node of a line.</summary>
/// <param name="Mass">Its quadrature weight, times the Jacobian and the cross-section.</param>
/// <param name="Area">The cross-section, times how much of the operator is left where it fades.</param>
/// <param name="Widening">The slope of the cross-section along the line, faded likewise.</param>
/// <param name="InverseJacobian">1 / J.</param>
/// <param name="Height">That of the bed, or the potential.</param>
/// <param name="At">Its place, with J ∇ξ along the line as the normal.</param>
internal sealed record LineNode(Expr Mass, Expr Area, Expr Widening, Expr InverseJacobian, Expr Height, Site At)
{
    private const int Numbers = 5;

    public static int Items(int dimensions) => Numbers + 2 * dimensions;

    public static LineNode Read(Address geometry, Position node, int dimensions, Expr time)
    {
        Expr[] items = geometry.Read(node * Items(dimensions), Items(dimensions));
        var at = new Site(items[Numbers..^dimensions], time, items[^dimensions..]);
        return new(items[0], items[1], items[2], items[3], items[4], at);
    }

    /// <summary>The items of the nodes on one line of an element.</summary>
    /// <param name="boundaries">The discretization.</param>
    /// <param name="place">The element.</param>
    /// <param name="entry">The face at which the line starts.</param>
    /// <param name="point">Its point there.</param>
    /// <param name="fades">Whether the operator is 0 at the start, and at the end.</param>
    /// <param name="axisMasses">By end: the mass of a node on an axis, which is not in its own items.</param>
    public static double[] Along(
        GridBoundaries boundaries,
        int place,
        int entry,
        int point,
        (bool In, bool Out) fades,
        out double[] axisMasses
    )
    {
        GridSpace space = boundaries.Space;
        (Metrics metrics, Cube cube, ReferenceElement element) = (space.Metrics, space.Cube, space.Element);
        (int dimensions, int direction, double sense) = (cube.Dimensions, entry / 2, entry % 2 == 0 ? 1 : -1);
        double Stored(int item) => metrics.At(place, item);
        int Node(int layer) => cube.FaceNode(entry, point, layer);
        double Area(int layer) => metrics.HasArea ? Stored(metrics.FirstArea + Node(layer) * metrics.AreaItems) : 1;

        // A box keeps its Jacobian apart, since it is the same at all nodes.
        double volume = Stored(Metrics.Volume);
        var values = new double[cube.Count * Items(dimensions)];
        axisMasses = new double[2];
        for (int layer = 0; layer < cube.Count; layer++)
        {
            (int node, double local) = (Node(layer), element.Nodes[layer]);
            Span<double> items = values.AsSpan(layer * Items(dimensions), Items(dimensions));
            double left = (fades.In ? (1 + local) / 2 : 1) * (fades.Out ? (1 - local) / 2 : 1);
            items[0] =
                element.Weights[layer] * volume / (metrics.HasUnitMass ? 1 : Stored(metrics.FirstInverseMass + node));
            items[1] = left * Area(layer);
            for (int other = 0; other < cube.Count && metrics.HasArea; other++)
            {
                items[2] += left * element.Derivative[layer][other] * Area(other);
            }

            items[3] = 1 / (metrics.IsBox ? volume : Stored(metrics.FirstJacobian + node));
            int site = metrics.FirstSite + node * metrics.SiteItems;
            items[4] = metrics.HasHeights ? Stored(site + metrics.SiteItems - 1) : 0;

            // The formulas of a node on a pole are taken at the next one.
            int formulas =
                metrics.FirstSite
                + boundaries.Poles[place].FirstOrDefault(pole => pole.Node == node, new(place, node, node)).Next
                    * metrics.SiteItems;
            for (int axis = 0; axis < dimensions; axis++)
            {
                double normal =
                    !metrics.IsBox ? Stored(metrics.FirstNormal + (direction * cube.Nodes + node) * dimensions + axis)
                    : axis == direction ? volume * Stored(Metrics.FirstScale + axis)
                    : 0;
                items[Numbers + axis] = metrics.HasPositions ? Stored(formulas + axis) : 0;
                items[Numbers + dimensions + axis] = sense * normal;
            }

            int axisFace = metrics.HasArea ? (int)Stored(metrics.FirstArea + node * metrics.AreaItems + 1) - 1 : -1;
            if (axisFace >= 0 && axisFace / 2 == direction)
            {
                (axisMasses[axisFace == entry ? 0 : 1], items[0]) = (items[0], 0);
            }
        }

        return values;
    }
}
