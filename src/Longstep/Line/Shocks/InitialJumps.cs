namespace Longstep;

/// <summary>
/// Puts a jump of the initial data exactly where it is inside its element, by averaging over the cell that it cuts.
/// Sampling alone would move it by up to half a cell, and with it every wave that it sends out.
/// </summary>
internal static class InitialJumps
{
    // A gap between nodes is searched if it changes by more than rounding, and departs from the mean slope by this
    // part.
    private const double LeastChange = 1e-9,
        LeastDeparture = 0.2;

    // What must remain of the change between two nodes, once the interval has shrunk to nothing.
    private const double LeastRemainder = 0.25;
    private const int Bisections = 44;

    /// <summary>The cells are the subcells if there are any, else the nodes' weights.</summary>
    public static void Place(Discretization space, SubcellGeometry? subcells, Func<double, double[]> primitive)
    {
        SubcellGrid? grid = subcells is { Grid.IsNodal: false } ? subcells.Grid : null;
        Layout layout = space.Layout;
        double[] edges = grid?.Edges ?? layout.Element.WeightEdges;
        for (int e = 0; e < layout.Elements; e++)
        {
            int element = e;
            double[] Data(double local) =>
                space.Pointwise.ToConserved.Evaluate(InitialState.Sample(layout.Mesh, element, local, primitive));
            if (Find(space, e, Data) is not { } jump)
            {
                continue;
            }

            double Volume(double from, double to) => space.Section?.Integrals(element, from, to).Sum() ?? to - from;
            double[] Cell(int i)
            {
                (double from, double to) = (edges[i], edges[i + 1]);
                return jump <= from || jump >= to
                    ? Data(grid is null ? layout.Element.Nodes[i] : (from + to) / 2)
                    :
                    [
                        .. Data((from + jump) / 2)
                            .Zip(Data((jump + to) / 2), (before, after) =>
                                before + Volume(jump, to) / Volume(from, to) * (after - before)
                            ),
                    ];
            }

            double[][] cells = [.. Enumerable.Range(0, layout.Nodes).Select(Cell)];
            double[][]? fromMeans = subcells?.FromMeans(e);
            for (int item = 0; item < layout.Stride; item++)
            {
                (int i, int c) = Math.DivRem(item, layout.Variables);
                space.Initial[layout.Index(e, layout.Stride, item)] = fromMeans is null
                    ? cells[i][c]
                    : cells[0][c] + cells.Select((cell, j) => fromMeans[i][j] * (cell[c] - cells[0][c])).Sum();
            }
        }
    }

    private static double? Find(Discretization space, int element, Func<double, double[]> data)
    {
        if (SteepestGap(space, element) is not (int gap, int c))
        {
            return null;
        }

        (double from, double to) = (space.Layout.Element.Nodes[gap], space.Layout.Element.Nodes[gap + 1]);
        double before = space.Initial[space.Layout.StateIndex(element, gap, c)],
            after = space.Initial[space.Layout.StateIndex(element, gap + 1, c)];
        double least = LeastRemainder * Math.Abs(after - before);
        for (int pass = 0; pass < Bisections; pass++)
        {
            double middle = (from + to) / 2,
                value = data(middle)[c];
            (from, before, to, after) =
                Math.Abs(value - before) > Math.Abs(after - value)
                    ? (from, before, middle, value)
                    : (middle, value, to, after);
            if (!(Math.Abs(after - before) > least))
            {
                return null;
            }
        }

        return from;
    }

    // Smooth data change at much the same rate from one gap to the next, which spares most elements the search.
    private static (int Gap, int Variable)? SteepestGap(Discretization space, int element)
    {
        Layout layout = space.Layout;
        (int, int)? steepest = null;
        double largest = LeastChange;
        for (int c = 0; c < layout.Variables; c++)
        {
            double Value(int node) => space.Initial[layout.StateIndex(element, node, c)];
            double meanSlope = (Value(layout.Nodes - 1) - Value(0)) / 2;
            for (int i = 0; i + 1 < layout.Nodes; i++)
            {
                double change = Value(i + 1) - Value(i),
                    expected = layout.Nodes > 2
                        ? meanSlope * (layout.Element.Nodes[i + 1] - layout.Element.Nodes[i])
                        : 0;
                double relative = Math.Abs(change) / (Math.Abs(Value(i)) + Math.Abs(Value(i + 1)));
                if (relative > largest && Math.Abs(change - expected) > LeastDeparture * Math.Abs(change))
                {
                    (largest, steepest) = (relative, (i, c));
                }
            }
        }

        return steepest;
    }
}
