namespace Longstep;

/// <summary>
/// The state on a grid at one time. Its lists run element by element, and within one along its first direction fastest.
/// </summary>
public sealed class GridSolution
{
    private readonly double[][] values;
    private double[][]? coordinates;

    internal GridSolution(
        GridProblem problem,
        double time,
        double[][] values,
        double[] shares,
        RunStatistics statistics
    ) => (Problem, Time, this.values, Shares, Statistics) = (problem, time, values, shares, statistics);

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public GridProblem Problem { get; }

    /// <summary>The time.</summary>
    public double Time { get; }

    /// <summary>What the run had cost by then.</summary>
    public RunStatistics Statistics { get; }

    /// <summary>By element: how much of its rate comes from finite volumes on subcells, from 0 to 1.</summary>
    public IReadOnlyList<double> Shares { get; }

    /// <summary>The quadrature weights of the nodes, which add up to the area or the volume of the domain.</summary>
    public IReadOnlyList<double> Weights => field ??= WeightsOf(Grid);

    /// <summary>The integrals of the conserved variables, times <see cref="Law.AreaAt"/> if there is one.</summary>
    public IReadOnlyList<double> Totals { get; internal init; } = [];

    /// <summary>
    /// The errors against <see cref="GridProblem.Exact"/>, for the variables that it knows at this time.
    /// </summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors =>
        field ??= Problem.Exact is { } exact
            ? ErrorsAgainst(x => exact(x, Time))
            : new Dictionary<string, ErrorNorms>();

    /// <summary>
    /// The reasons that a finished run has to doubt its result, each with what to try. Empty before the end.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>By variable and node.</summary>
    internal double[][] Values => values;

    private Grid Grid => Problem.Grid;

    /// <summary>One of <see cref="Law.Variables"/> at the nodes.</summary>
    /// <exception cref="InputException">The law has no such variable.</exception>
    public IReadOnlyList<double> this[string variable] => values[IndexOf(variable)];

    /// <summary>The positions of the nodes along an axis: 0 is x.</summary>
    public IReadOnlyList<double> Coordinates(int axis) => (coordinates ??= CoordinatesOf(Grid))[axis];

    /// <summary>
    /// The values of <see cref="Law.Variables"/> at a point, from the polynomial through its element's nodes, or from
    /// straight lines between them where its share is above 0.
    /// </summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public double[] Sample(params double[] point)
    {
        var located = new GridPoint(Grid, point);
        return Array.ConvertAll(values, variable => Interpolate(located, variable));
    }

    /// <summary>One variable at points of your own.</summary>
    /// <exception cref="InputException">A point is outside the domain, or the law has no such variable.</exception>
    public double[] Sample(string variable, IEnumerable<double[]> points)
    {
        double[] nodal = values[IndexOf(variable)];
        return [.. points.Select(point => Interpolate(new GridPoint(Grid, point), nodal))];
    }

    /// <summary>
    /// The errors against a function that gives <see cref="Law.Variables"/> at a point. A variable for which it gives
    /// NaN is left out.
    /// </summary>
    public IReadOnlyDictionary<string, ErrorNorms> ErrorsAgainst(Func<double[], double[]> reference)
    {
        var sums = new ErrorNorms[values.Length];
        int node = 0;
        foreach (
            double[] x in Enumerable
                .Range(0, Grid.Elements)
                .SelectMany(element => Grid.InnerNodes(element).Chunk(Grid.Dimensions))
        )
        {
            double[] expected = reference(x);
            if (expected.Length != sums.Length)
            {
                throw new InputException(
                    $"the exact solution has {expected.Length} values; give one for each of {string.Join(", ", Problem.Law.Variables)}.",
                    "exact"
                );
            }

            for (int c = 0; c < sums.Length; c++)
            {
                (double error, double weight) = (Math.Abs(values[c][node] - expected[c]), Weights[node]);
                sums[c] = new ErrorNorms(
                    sums[c].L1 + weight * error,
                    sums[c].L2 + weight * error * error,
                    Math.Max(sums[c].Max, error)
                );
            }

            node++;
        }

        return Problem
            .Law.Variables.Zip(sums)
            .Where(pair => !double.IsNaN(pair.Second.L1))
            .ToDictionary(pair => pair.First, pair => pair.Second with { L2 = Math.Sqrt(pair.Second.L2) });
    }

    /// <summary>By axis and node.</summary>
    internal static double[][] CoordinatesOf(Grid grid) => CoordinatesOf(grid, 0, grid.Elements);

    /// <summary>The same for a range of the elements.</summary>
    internal static double[][] CoordinatesOf(Grid grid, int first, int count)
    {
        double[][] result = [.. Enumerable.Range(0, grid.Dimensions).Select(_ => new double[count * grid.Cube.Nodes])];
        for (int element = 0; element < count; element++)
        {
            double[] x = grid.Nodes(first + element);
            for (int i = 0; i < x.Length; i++)
            {
                result[i % result.Length][element * (x.Length / result.Length) + i / result.Length] = x[i];
            }
        }

        return result;
    }

    internal static double[] WeightsOf(Grid grid)
    {
        double[] reference = grid.Cube.Product(grid.Element.Weights);
        var weights = new double[grid.NodeCount];
        for (int element = 0; element < grid.Elements; element++)
        {
            double[]? jacobians = grid.Shape.Axes is null ? ElementMetric.Of(grid, element).Jacobians : null;
            double volume = grid.Shape.Axes?.Select(
                    (mesh, axis) => mesh.Width(BoxShape.IndexAlong(grid.Shape.Counts!, axis, element)) / 2
                )
                .Aggregate((a, b) => a * b)
                ?? 1;
            for (int node = 0; node < reference.Length; node++)
            {
                weights[element * reference.Length + node] = reference[node] * (jacobians?[node] ?? volume);
            }
        }

        return weights;
    }

    private double Interpolate(GridPoint point, double[] nodal) =>
        point.Interpolate(nodal.AsSpan(point.Element * Grid.Cube.Nodes), Shares[point.Element] > 0);

    private int IndexOf(string variable)
    {
        int index = Problem.Law.PrimitiveIndex(variable);
        InputException.Require(
            index >= 0,
            "variable",
            $"there is no variable \"{variable}\"; choose one of {string.Join(", ", Problem.Law.Variables)}."
        );
        return index;
    }
}
