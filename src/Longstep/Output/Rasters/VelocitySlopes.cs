namespace Longstep;

/// <summary>The curl and the divergence of a fluid's velocity at the nodes of an element.</summary>
internal sealed class VelocitySlopes(Solution solution)
{
    private readonly Grid grid = solution.Grid;
    private readonly double[][] velocity = solution.Values[solution.Problem.Law.Motion];

    // The polynomial of a rough element would ring.
    private readonly double[][] differences = Differences(solution.Problem.Grid.Element.Nodes);

    /// <summary>It has a sign in the plane. In space this is its length.</summary>
    public void Curl(int element, Span<double> result)
    {
        ElementMetric? metric = MetricOf(element);
        for (int axis = grid.Dimensions == 2 ? 2 : 0; axis < 3; axis++)
        {
            (int next, int last) = ((axis + 1) % 3, (axis + 2) % 3);
            var curl = new double[result.Length];
            AddSlope(element, metric, component: last, axis: next, 1, curl);
            AddSlope(element, metric, component: next, axis: last, -1, curl);
            for (int node = 0; node < curl.Length; node++)
            {
                result[node] = grid.Dimensions == 2 ? curl[node] : double.Hypot(result[node], curl[node]);
            }
        }
    }

    public void Divergence(int element, Span<double> result)
    {
        ElementMetric? metric = MetricOf(element);
        for (int axis = 0; axis < grid.Dimensions; axis++)
        {
            AddSlope(element, metric, component: axis, axis, 1, result);
        }
    }

    private static double[][] Differences(double[] nodes)
    {
        double[] Row(int node)
        {
            (int before, int after) = (Math.Max(node - 1, 0), Math.Min(node + 1, nodes.Length - 1));
            var row = new double[nodes.Length];
            row[after] = 1 / (nodes[after] - nodes[before]);
            row[before] = -row[after];
            return row;
        }

        return [.. Enumerable.Range(0, nodes.Length).Select(Row)];
    }

    /// <summary>Null in a straight box, whose directions are the axes.</summary>
    private ElementMetric? MetricOf(int element) => grid.Shape.Axes is null ? ElementMetric.Of(grid, element) : null;

    private void AddSlope(int element, ElementMetric? metric, int component, int axis, double sign, Span<double> sums)
    {
        double[][] derivative = solution.Shares[element] > 0 ? differences : grid.Element.Derivative;
        ReadOnlySpan<double> own = velocity[component].AsSpan(element * sums.Length, sums.Length);
        double stretch = metric is null ? 2 / grid.Shape.Width(axis, element) : 0;
        for (int direction = 0; direction < grid.Dimensions; direction++)
        {
            if (metric is null && direction != axis)
            {
                continue;
            }

            double[] slopes = Tensor.Apply(derivative, own, grid.Cube.Stride(direction));
            for (int node = 0; node < sums.Length; node++)
            {
                double factor =
                    metric?.Normals[direction][node * grid.Dimensions + axis] / metric?.Jacobians[node] ?? stretch;
                sums[node] += sign * factor * slopes[node];
            }
        }
    }
}
