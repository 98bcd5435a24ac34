namespace Longstep;

/// <summary>The state at time 0, in <see cref="Law.Variables"/>.</summary>
/// <param name="Function">At any x.</param>
/// <param name="AtNodes">By variable and node: values to take as they are, if there are such.</param>
internal sealed record InitialData(Func<double, double[]> Function, double[][]? AtNodes)
{
    public double[] At(Layout layout, int element, int node) =>
        AtNodes is null
            ? InitialState.Sample(layout, element, node, Function)
            : Array.ConvertAll(AtNodes, values => values[element * layout.Nodes + node]);
}

/// <summary>Puts initial data on the nodes.</summary>
internal static class InitialState
{
    // Data that jump on a face are taken this far inside: relative to the coordinates, and at most to the element.
    private const double Inset = 1e-13,
        MostInset = 1e-3;

    // They jump if the first inset changes them this many times more than the second, and by more than rounding.
    private const double JumpRatio = 4;

    /// <summary>
    /// The data at a node. An end node takes them from inside its element where they jump on the face.
    /// </summary>
    public static double[] Sample(Layout layout, int element, int node, Func<double, double[]> data)
    {
        (Mesh mesh, double local) = (layout.Mesh, layout.Element.Nodes[node]);
        double x = mesh.Position(element, local);
        double[] values = data(x);
        if (Math.Abs(local) < 1)
        {
            return values;
        }

        double inset =
            -local
            * Math.Min(Inset * Math.Max(Math.Abs(mesh.Left), Math.Abs(mesh.Right)), MostInset * mesh.Width(element));
        double[] inside = data(x + inset),
            further = data(x + 2 * inset);
        for (int c = 0; c < values.Length; c++)
        {
            if (
                !(
                    Math.Abs(values[c] - inside[c])
                    <= JumpRatio * Math.Abs(further[c] - inside[c]) + RoundOff.OfFormula * Math.Abs(inside[c])
                )
            )
            {
                return inside;
            }
        }

        return values;
    }

    /// <summary>The same for one number at all nodes of an element.</summary>
    public static double[] Sample(Layout layout, int element, Func<double, double> data) =>
        [.. Enumerable.Range(0, layout.Nodes).Select(node => Sample(layout, element, node, x => [data(x)])[0])];

    /// <summary>The conserved state, which must be physical.</summary>
    public static Field Build(Discretization space, InitialData data)
    {
        Layout layout = space.Layout;
        return layout.Pack(layout.Stride, element =>
        {
            var values = new double[layout.Stride];
            for (int node = 0; node < layout.Nodes; node++)
            {
                double[] primitive = data.At(layout, element, node);
                space
                    .Pointwise.Initial(primitive, [layout.X(element, node)], space.Traits.MayVanish)
                    .CopyTo(values, node * layout.Variables);
            }

            return values;
        });
    }

    /// <summary>
    /// Visits the initial state node by node, then what the boundaries bring in at some times: each as its variables
    /// and its x, with its element.
    /// </summary>
    public static void Visit(Discretization space, double[] times, Action<double[], int> visit)
    {
        Layout layout = space.Layout;
        var point = new double[layout.Variables + 1];
        for (int node = 0; node < layout.Mesh.NodeCount; node++)
        {
            (int e, int i) = Math.DivRem(node, layout.Nodes);
            layout.ReadNode(space.Initial.Span, e, i, point);
            point[^1] = layout.X(e, i);
            visit(point, e);
        }

        foreach (BoundaryFace end in space.Ends.Where(end => end.Rule.IsDriven))
        {
            Tape value = end.TapeOf([.. end.Closure.Value, end.Point.X]);
            foreach (double time in times)
            {
                end.Load(space.Initial.Span, time);
                visit(end.Evaluate(value), end.Element);
            }
        }
    }
}
