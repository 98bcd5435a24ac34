namespace Longstep;

/// <summary>
/// The state on a grid at one time. Its lists run element by element, and within one along its first direction fastest.
/// </summary>
/// <remarks>
/// Where several processes share a run, the lists have this one's <see cref="Elements"/>. The totals, the errors and
/// the warnings are of the whole. So are the results of the methods that sample and compare, which all must call
/// together.
/// </remarks>
public sealed class GridSolution
{
    private readonly double[][] values;
    private double[][]? coordinates;

    internal GridSolution(
        GridProblem problem,
        GridPart part,
        double time,
        double[][] values,
        double[] shares,
        RunStatistics statistics
    ) => (Problem, Part, Time, this.values, Shares, Statistics) = (problem, part, time, values, shares, statistics);

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public GridProblem Problem { get; }

    /// <summary>The time.</summary>
    public double Time { get; }

    /// <summary>What the run had cost by then.</summary>
    public RunStatistics Statistics { get; }

    /// <summary>The numbers of the elements in the lists, ascending. A process that is alone has all.</summary>
    public IReadOnlyList<int> Elements => Array.AsReadOnly(Part.Elements);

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

    internal GridPart Part { get; }

    /// <summary>The elements that the lists run through.</summary>
    internal Grid Grid => Part.Own;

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
    public double[] Sample(params double[] point) => Interpolate(values, [point]);

    /// <summary>One variable at points of your own.</summary>
    /// <exception cref="InputException">A point is outside the domain, or the law has no such variable.</exception>
    public double[] Sample(string variable, IEnumerable<double[]> points) =>
        Interpolate([values[IndexOf(variable)]], [.. points]);

    /// <summary>
    /// The errors against a function that gives <see cref="Law.Variables"/> at a point. A variable for which it gives
    /// NaN is left out.
    /// </summary>
    public IReadOnlyDictionary<string, ErrorNorms> ErrorsAgainst(Func<double[], double[]> reference) =>
        Part.Processes.Together(() => Compare(reference));

    private Dictionary<string, ErrorNorms> Compare(Func<double[], double[]> reference)
    {
        (ExactSum[] plain, ExactSum[] squared) = (Tally.NewSums(values.Length), Tally.NewSums(values.Length));
        var largest = new double[values.Length];
        int node = 0;
        foreach (
            double[] x in Enumerable
                .Range(0, Grid.Elements)
                .SelectMany(element => Grid.InnerNodes(element).Chunk(Grid.Dimensions))
        )
        {
            double[] expected = reference(x);
            if (expected.Length != values.Length)
            {
                throw new InputException(
                    $"the exact solution has {expected.Length} values; give one for each of {string.Join(", ", Problem.Law.Variables)}.",
                    "exact"
                );
            }

            for (int c = 0; c < values.Length; c++)
            {
                (double error, double weight) = (Math.Abs(values[c][node] - expected[c]), Weights[node]);
                plain[c].Add(weight * error);
                squared[c].Add(weight * error * error);
                largest[c] = Math.Max(largest[c], error);
            }

            node++;
        }

        double[][] sums = Tally.Complete(Part.Processes, [new(plain), new(squared)]);
        Part.Processes.Max(largest);
        return Problem
            .Law.Variables.Select(
                (name, c) => (name, norms: new ErrorNorms(sums[0][c], Math.Sqrt(sums[1][c]), largest[c]))
            )
            .Where(variable => !double.IsNaN(variable.norms.L1))
            .ToDictionary();
    }

    /// <summary>By axis and node.</summary>
    internal static double[][] CoordinatesOf(Grid grid)
    {
        double[][] result = [.. Enumerable.Range(0, grid.Dimensions).Select(_ => new double[grid.NodeCount])];
        for (int element = 0; element < grid.Elements; element++)
        {
            double[] x = grid.Nodes(element);
            for (int i = 0; i < x.Length; i++)
            {
                result[i % result.Length][element * (x.Length / result.Length) + i / result.Length] = x[i];
            }
        }

        return result;
    }

    private static double[] WeightsOf(Grid grid)
    {
        double[] reference = grid.Cube.Product(grid.Element.Weights);
        var weights = new double[grid.NodeCount];
        for (int element = 0; element < grid.Elements; element++)
        {
            double[]? jacobians = grid.Shape.Axes is null ? ElementMetric.Of(grid, element).Jacobians : null;
            double volume = grid.Shape.Axes?.Select((_, axis) => grid.Shape.Width(axis, element) / 2)
                .Aggregate((a, b) => a * b)
                ?? 1;
            for (int node = 0; node < reference.Length; node++)
            {
                weights[element * reference.Length + node] = reference[node] * (jacobians?[node] ?? volume);
            }
        }

        return weights;
    }

    /// <summary>By variable and point.</summary>
    private double[] Interpolate(double[][] variables, double[][] points)
    {
        var results = new Tally(variables.Length * points.Length);
        foreach ((int i, GridPoint? point) in GridPoint.InPart(Part, points).Index())
        {
            for (int c = 0; c < variables.Length && point is not null; c++)
            {
                ReadOnlySpan<double> nodal = variables[c].AsSpan(point.Element * Grid.Cube.Nodes);
                results.Set(c * points.Length + i, point.Interpolate(nodal, Shares[point.Element] > 0));
            }
        }

        return results.Complete(Part.Processes);
    }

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
