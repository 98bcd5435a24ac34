using System.Runtime.CompilerServices;

namespace Longstep;

/// <summary>
/// The state at one time. Its lists run element by element, and within one along its first direction fastest, so a face
/// appears twice.
/// </summary>
/// <remarks>
/// Where several processes share a run, the lists have this one's <see cref="Elements"/>. The totals, the errors and
/// the warnings are of the whole. So are the results of the methods that sample and compare, which all must call
/// together.
/// </remarks>
public sealed class Solution
{
    private readonly ShownState state;
    private double[][]? coordinates;

    internal Solution(Problem problem, GridPart part, double time, ShownState state, RunStatistics statistics)
    {
        this.state = state;
        Problem = problem;
        Part = part;
        Time = time;
        Statistics = statistics;
    }

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public Problem Problem { get; }

    /// <summary>The time.</summary>
    public double Time { get; }

    /// <summary>What the run had cost by then.</summary>
    public RunStatistics Statistics { get; }

    /// <summary>The numbers of the elements in the lists, ascending. A process that is alone has all.</summary>
    public IReadOnlyList<int> Elements => Array.AsReadOnly(Part.Elements);

    /// <summary>By element: how much of its rate comes from finite volumes on subcells, from 0 to 1.</summary>
    public IReadOnlyList<double> Shares => state.Shares;

    /// <summary>The first of the <see cref="Coordinates"/>.</summary>
    public IReadOnlyList<double> X => Coordinates(0);

    /// <summary>The quadrature weights of the nodes, which add up to the length, the area or the volume of the domain.</summary>
    public IReadOnlyList<double> Weights => field ??= WeightsOf(Grid);

    /// <summary>
    /// The artificial viscosity at the nodes. Where subcells capture a shock in its place, it is a bound on the viscosity
    /// that they imply, and above 0.
    /// </summary>
    public IReadOnlyList<double> Viscosity => field ??= state.Viscosity ?? ViscosityOfSubcells();

    /// <summary>The integrals of the conserved variables, times <see cref="Law.AreaAt"/> if there is one.</summary>
    public IReadOnlyList<double> Totals { get; internal init; } = [];

    /// <summary>
    /// The errors against <see cref="Problem.ExactAt"/>, for the variables that it knows at this time.
    /// </summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors =>
        field ??= Problem.ExactAt is { } exact
            ? ErrorsAgainst((double[] x) => exact(x, Time))
            : new Dictionary<string, ErrorNorms>();

    /// <summary>The reasons that a finished run has to doubt its result, each with what to try. Empty before the end.</summary>
    public IReadOnlyList<string> Warnings => field ??= FindWarnings?.Invoke() ?? [];

    internal Func<string[]>? FindWarnings { get; init; }

    /// <summary>By variable and node.</summary>
    internal double[][] Values => state.Values;

    internal GridPart Part { get; }

    /// <summary>The elements that the lists run through.</summary>
    internal Grid Grid => Part.Own;

    /// <summary>One of <see cref="Law.Variables"/> at the nodes.</summary>
    /// <exception cref="InputException">The law has no such variable.</exception>
    public IReadOnlyList<double> this[string variable] => Values[IndexOf(variable)];

    /// <summary>The positions of the nodes along an axis: 0 is x.</summary>
    public IReadOnlyList<double> Coordinates(int axis) => (coordinates ??= CoordinatesOf(Grid))[axis];

    /// <summary>
    /// The values of <see cref="Law.Variables"/> at a point, from the polynomial through its element's nodes, or from
    /// straight lines between them where shock capturing acts. In a box, a face belongs to the element above it.
    /// </summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public double[] Sample(params double[] point) => Interpolate(Values, [point]);

    /// <summary>One variable at points of your own.</summary>
    /// <exception cref="InputException">A point is outside the domain, or the law has no such variable.</exception>
    public double[] Sample(string variable, IEnumerable<double[]> points) =>
        Interpolate([Values[IndexOf(variable)]], [.. points]);

    /// <summary><see cref="Sample(double[])"/> on a line.</summary>
    public double[] Sample(double x) => Sample([x]);

    /// <summary>One variable at points of your own on a line.</summary>
    [OverloadResolutionPriority(1)]
    public double[] Sample(string variable, IEnumerable<double> grid) =>
        Sample(variable, grid.Select(x => new[] { x }));

    /// <summary>
    /// The errors against a function that gives <see cref="Law.Variables"/> at a point. A variable for which it gives
    /// NaN is left out.
    /// </summary>
    public IReadOnlyDictionary<string, ErrorNorms> ErrorsAgainst(Func<double[], double[]> reference) =>
        Part.Processes.Together(() => ErrorMeasure.Of(this, reference));

    /// <summary>The same for a function of x alone.</summary>
    [OverloadResolutionPriority(1)]
    public IReadOnlyDictionary<string, ErrorNorms> ErrorsAgainst(Func<double, double[]> reference) =>
        ErrorsAgainst((double[] x) => reference(x[0]));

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

    internal static double[] WeightsOf(Grid grid)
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

    // ν = share · speed · Δx / 2, that of the first-order upwind scheme on subcells of width Δx.
    private double[] ViscosityOfSubcells()
    {
        (Law law, int nodes) = (Problem.Law, Grid.Cube.Nodes);
        (Expr[] primitive, Site at) = (Expr.Symbols(law.Size), Site.Symbolic(law.Dimensions));
        var speed = new Tape(
            [at.AlongAxes(along => [law.MaxSpeed(law.ToConserved(primitive), along)]).Aggregate(Expr.Larger)],
            [.. primitive, .. at.Coordinates]
        );
        var viscosity = new double[Grid.NodeCount];
        foreach (int element in Enumerable.Range(0, Grid.Elements).Where(element => Shares[element] > 0))
        {
            int[] own = [.. Enumerable.Range(element * nodes, nodes)];
            double[] middle = Grid.Shape.Middle(element);
            double fastest = own.Max(node =>
                speed.Value([.. Values.Select(variable => variable[node]), .. middle, Time])
            );
            double width = Math.Pow(own.Sum(node => Weights[node]) / nodes, 1.0 / Grid.Dimensions);
            Array.Fill(
                viscosity,
                double.MaxNumber(Shares[element] * fastest * width / 2, double.Epsilon),
                own[0],
                nodes
            );
        }

        return viscosity;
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
                results.Set(
                    c * points.Length + i,
                    point.Interpolate(
                        nodal,
                        Shares[point.Element] > 0 || state.Viscosity?[point.Element * Grid.Cube.Nodes] > 0
                    )
                );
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
