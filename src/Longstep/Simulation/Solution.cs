namespace Longstep;

/// <summary>The norms of an error, by the nodal quadrature and not divided by the length of the domain.</summary>
/// <param name="L1">The integral of its magnitude.</param>
/// <param name="L2">The root of the integral of its square.</param>
/// <param name="Max">Its largest magnitude at a node.</param>
public readonly record struct ErrorNorms(double L1, double L2, double Max);

/// <summary>The state at one time. Its lists run node by node, element by element, so a face appears twice.</summary>
public sealed class Solution
{
    private readonly double[][] values;
    private IReadOnlyDictionary<string, ErrorNorms>? errors;
    private double[]? positions,
        weights,
        totals;

    internal Solution(Problem problem, double time, double[][] values, double[] viscosity, RunStatistics statistics) =>
        (Problem, Time, this.values, Viscosity, Statistics) = (problem, time, values, viscosity, statistics);

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public Problem Problem { get; }

    /// <summary>The time.</summary>
    public double Time { get; }

    /// <summary>What the run had cost by then.</summary>
    public RunStatistics Statistics { get; }

    /// <summary>The positions of the nodes.</summary>
    public IReadOnlyList<double> X => positions ??= ByNode((e, i) => Mesh.Position(e, Element.Nodes[i]));

    /// <summary>The quadrature weights of the nodes, which add up to the length of the domain.</summary>
    public IReadOnlyList<double> Weights => weights ??= ByNode((e, i) => Mesh.Width(e) / 2 * Element.Weights[i]);

    /// <summary>
    /// The artificial viscosity at the nodes. Where subcells capture a shock in its place, it is a bound on the
    /// viscosity that they imply.
    /// </summary>
    public IReadOnlyList<double> Viscosity { get; }

    /// <summary>The integrals of the conserved variables, times <see cref="Law.Area"/> if there is one.</summary>
    public IReadOnlyList<double> Totals => totals ??= WeightedTotals ?? Integrate();

    /// <summary>The errors against <see cref="Problem.Exact"/>, for the variables that it knows at this time.</summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors =>
        errors ??= Problem.Exact is { } exact
            ? ErrorsAgainst(x => exact(x, Time))
            : new Dictionary<string, ErrorNorms>();

    /// <summary>
    /// The reasons that a finished run has to doubt its result, each with what to try. Empty before the end.
    /// </summary>
    public IReadOnlyList<string> Warnings => field ??= FindWarnings?.Invoke() ?? [];

    internal Func<string[]>? FindWarnings { get; init; }

    /// <summary>The totals with a cross-section, which the nodal quadrature does not give exactly.</summary>
    internal double[]? WeightedTotals { get; init; }

    private Mesh Mesh => Problem.Mesh;

    private ReferenceElement Element => ReferenceElement.Of(Mesh.Degree);

    /// <summary>One of <see cref="Law.Variables"/> at the nodes.</summary>
    /// <exception cref="InputException">The law has no such variable.</exception>
    public IReadOnlyList<double> this[string variable] => values[IndexOf(variable)];

    /// <summary>
    /// The values of <see cref="Law.Variables"/> at a point, from the polynomial through its element's nodes, or from
    /// straight lines between them where shock capturing acts. A face belongs to the element on its right.
    /// </summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public double[] Sample(double x) =>
        Interpolate(Mesh, x, e =>
            [
                .. Enumerable
                    .Range(e * (Mesh.Degree + 1), Mesh.Degree + 1)
                    .Select(double[] (node) => [.. AtNode(node), Viscosity[node]]),
            ]
        );

    /// <summary>One variable on a grid of your own.</summary>
    /// <exception cref="InputException">A point is outside the domain, or the law has no such variable.</exception>
    public double[] Sample(string variable, IEnumerable<double> grid)
    {
        int index = IndexOf(variable);
        return [.. grid.Select(x => Sample(x)[index])];
    }

    /// <summary>
    /// The errors against a function that gives <see cref="Law.Variables"/> at x. A variable for which it gives NaN is
    /// left out.
    /// </summary>
    public IReadOnlyDictionary<string, ErrorNorms> ErrorsAgainst(Func<double, double[]> reference)
    {
        var sums = new ErrorNorms[values.Length];
        for (int node = 0; node < Mesh.NodeCount; node++)
        {
            (int e, int i) = Math.DivRem(node, Mesh.Degree + 1);
            double[] expected = InitialState.Sample(Mesh, e, Element.Nodes[i], reference);
            if (expected.Length != sums.Length)
            {
                throw new InputException(
                    $"the exact solution has {expected.Length} values; give one for each of {string.Join(", ", Problem.Law.Variables)}.",
                    "exact"
                );
            }

            for (int c = 0; c < sums.Length; c++)
            {
                double error = Math.Abs(values[c][node] - expected[c]),
                    weight = Weights[node];
                sums[c] = new ErrorNorms(
                    sums[c].L1 + weight * error,
                    sums[c].L2 + weight * error * error,
                    Math.Max(sums[c].Max, error)
                );
            }
        }

        var norms = new Dictionary<string, ErrorNorms>();
        for (int c = 0; c < sums.Length; c++)
        {
            if (!double.IsNaN(sums[c].L1))
            {
                norms[Problem.Law.Variables[c]] = sums[c] with { L2 = Math.Sqrt(sums[c].L2) };
            }
        }

        return norms;
    }

    /// <summary>From the variables at an element's nodes, each followed by the viscosity there.</summary>
    internal static double[] Interpolate(Mesh mesh, double x, Func<int, double[][]> nodesOf)
    {
        (int element, double local) = mesh.Locate(x);
        ReferenceElement reference = ReferenceElement.Of(mesh.Degree);
        double[][] nodes = nodesOf(element);
        double[] basis = reference.Basis.At(local),
            sums = new double[nodes[0].Length - 1];
        if (Array.Exists(nodes, node => node[^1] > 0))
        {
            int gap = Math.Clamp(Array.FindLastIndex(reference.Nodes, node => node <= local), 0, nodes.Length - 2);
            Array.Clear(basis);
            basis[gap + 1] = (local - reference.Nodes[gap]) / (reference.Nodes[gap + 1] - reference.Nodes[gap]);
            basis[gap] = 1 - basis[gap + 1];
        }

        for (int i = 0; i < nodes.Length; i++)
        {
            for (int c = 0; c < sums.Length; c++)
            {
                sums[c] += basis[i] * nodes[i][c];
            }
        }

        return sums;
    }

    private double[] AtNode(int node) => Array.ConvertAll(values, variable => variable[node]);

    private int IndexOf(string variable)
    {
        int index = Problem.Law.Variables.ToList().IndexOf(variable);
        InputException.Require(
            index >= 0,
            "variable",
            $"there is no variable \"{variable}\"; choose one of {string.Join(", ", Problem.Law.Variables)}."
        );
        return index;
    }

    private double[] ByNode(Func<int, int, double> value)
    {
        var result = new double[Mesh.NodeCount];
        for (int node = 0; node < result.Length; node++)
        {
            result[node] = value(node / (Mesh.Degree + 1), node % (Mesh.Degree + 1));
        }

        return result;
    }

    private double[] Integrate()
    {
        Tape toConserved = new PointwiseLaw(Problem.Law).ToConserved;
        var sums = new double[values.Length];
        for (int node = 0; node < Mesh.NodeCount; node++)
        {
            double[] conserved = toConserved.Evaluate(AtNode(node));
            for (int c = 0; c < sums.Length; c++)
            {
                sums[c] += Weights[node] * conserved[c];
            }
        }

        return sums;
    }
}
