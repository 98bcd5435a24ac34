namespace Longstep;

/// <summary>Puts initial data on the nodes.</summary>
internal static class InitialState
{
    // A change between two points this close, relative to the change between two nodes, is a jump.
    private const double JumpShare = 0.25;
    private const int Bisections = 44;

    /// <summary>The data at a node. An end node takes them from inside its element where they jump on the face.</summary>
    public static double[] Sample(Layout layout, int element, int node, Func<double, double[]> data) => Sample(layout.Mesh, element, layout.Element.Nodes[node], data);

    public static double[] Sample(Mesh mesh, int element, double local, Func<double, double[]> data)
    {
        double x = mesh.Position(element, local);
        double[] values = data(x);
        if (Math.Abs(local) < 1)
        {
            return values;
        }

        double inset = -local * Math.Min(1e-13 * Math.Max(Math.Abs(mesh.Left), Math.Abs(mesh.Right)), 1e-3 * mesh.Width(element));
        double[] inside = data(x + inset), further = data(x + 2 * inset);
        for (int c = 0; c < values.Length; c++)
        {
            if (!(Math.Abs(values[c] - inside[c]) <= 4 * Math.Abs(further[c] - inside[c]) + 1e-14 * Math.Abs(inside[c])))
            {
                return inside;
            }
        }

        return values;
    }

    /// <param name="law">Names the variables.</param>
    /// <param name="layout">Where the values go.</param>
    /// <param name="pointwise">Converts them.</param>
    /// <param name="primitive">The variables by element and node.</param>
    /// <param name="between">The variables between nodes, if a jump inside an element is to be placed exactly.</param>
    public static Field Build(Law law, Layout layout, PointwiseLaw pointwise, Func<int, int, double[]> primitive, Func<double, double[]>? between)
    {
        int d = layout.Variables, current = -1;
        var nodes = new double[layout.Nodes][];
        int? vanishing = new LawTraits(law).VanishingVariable;
        return layout.Pack(layout.Stride, (e, item) =>
        {
            if (e != current)
            {
                current = e;
                for (int i = 0; i < nodes.Length; i++)
                {
                    nodes[i] = Conserved(law, pointwise, primitive(e, i), layout.X(e, i), vanishing is not null);
                }

                if (between is not null)
                {
                    PlaceJump(layout, e, nodes, x => pointwise.ToConserved.Evaluate(between(x)));
                }
            }

            return nodes[item / d][item % d];
        });
    }

    private static double[] Conserved(Law law, PointwiseLaw pointwise, double[] primitive, double x, bool mayVanish)
    {
        if (primitive.Length != law.Size)
        {
            throw new InputException($"the initial data have {primitive.Length} values; give one for each of {string.Join(", ", law.Variables)}.", "initial");
        }

        for (int c = 0; c < primitive.Length; c++)
        {
            if (!double.IsFinite(primitive[c]))
            {
                Refuse(law.Variables[c], primitive[c], "be a finite number");
            }
        }

        double[] conserved = pointwise.ToConserved.Evaluate(primitive), positives = pointwise.Positives.Evaluate(conserved);
        for (int i = 0; i < positives.Length; i++)
        {
            if (!(positives[i] > 0 || (mayVanish && positives[i] == 0)))
            {
                Refuse(pointwise.PositiveNames[i], positives[i], mayVanish ? "be 0 or above" : "be above 0");
            }
        }

        return conserved;

        void Refuse(string name, double value, string rule) =>
            InputException.Require(false, law.Variables.Contains(name) ? "initial." + name : "initial", $"the initial {name} is {value:G6} at x = {x:G6}; it must {rule}.");
    }

    // Sampling alone would move a jump to the nearest border between two nodes' weights, and with it every wave that it sends out.
    private static void PlaceJump(Layout layout, int element, double[][] nodes, Func<double, double[]> data)
    {
        (int gap, int c) = SteepestGap(nodes);
        if (gap < 0)
        {
            return;
        }

        double from = layout.Element.Nodes[gap], to = layout.Element.Nodes[gap + 1], least = JumpShare * Math.Abs(nodes[gap + 1][c] - nodes[gap][c]);
        double[] before = nodes[gap], after = nodes[gap + 1];
        for (int pass = 0; pass < Bisections; pass++)
        {
            double middle = (from + to) / 2;
            double[] value = data(layout.Mesh.Position(element, middle));
            if (Math.Abs(value[c] - before[c]) > Math.Abs(after[c] - value[c]))
            {
                (to, after) = (middle, value);
            }
            else
            {
                (from, before) = (middle, value);
            }

            if (!(Math.Abs(after[c] - before[c]) > least))
            {
                return;
            }
        }

        double[] weights = layout.Element.Weights;
        double beyond = from - (weights.Take(gap + 1).Sum() - 1);
        int cut = beyond > 0 ? gap + 1 : gap;
        for (int v = 0; v < before.Length && Math.Abs(from) < 1 - 1e-9; v++)
        {
            double moved = nodes[cut][v] + beyond / weights[cut] * (before[v] - after[v]);
            nodes[cut][v] = Math.Clamp(moved, Math.Min(nodes[gap][v], nodes[gap + 1][v]), Math.Max(nodes[gap][v], nodes[gap + 1][v]));
        }
    }

    private static (int Gap, int Variable) SteepestGap(double[][] nodes)
    {
        (int Gap, int Variable) steepest = (-1, 0);
        double largest = 1e-9;
        for (int i = 0; i + 1 < nodes.Length; i++)
        {
            for (int c = 0; c < nodes[i].Length; c++)
            {
                double size = 0;
                foreach (double[] node in nodes)
                {
                    size = Math.Max(size, Math.Abs(node[c]));
                }

                double change = Math.Abs(nodes[i + 1][c] - nodes[i][c]) / size;
                (largest, steepest) = change > largest ? (change, (i, c)) : (largest, steepest);
            }
        }

        return steepest;
    }
}
