namespace Longstep;

/// <summary>The norms of an error, by the nodal quadrature and not divided by the size of the domain.</summary>
/// <param name="L1">The integral of its magnitude.</param>
/// <param name="L2">The root of the integral of its square.</param>
/// <param name="Max">Its largest magnitude at a node.</param>
public readonly record struct ErrorNorms(double L1, double L2, double Max);

/// <summary>Measures a solution against a function of the coordinates. All processes take part.</summary>
internal static class ErrorMeasure
{
    // A function that changes by more than this part within a few roundings of a face jumps there.
    private const double LeastJump = 1e-9;

    /// <summary>A variable for which the function gives NaN is left out.</summary>
    public static Dictionary<string, ErrorNorms> Of(Solution solution, Func<double[], double[]> reference)
    {
        (double[][] values, IReadOnlyList<string> names) = (solution.Values, solution.Problem.Law.Variables);
        (ExactSum[] plain, ExactSum[] squared) = (Tally.NewSums(values.Length), Tally.NewSums(values.Length));
        var largest = new double[values.Length];
        foreach ((int node, double[] expected) in AtNodes(solution.Grid, reference).Index())
        {
            if (expected.Length != values.Length)
            {
                throw new InputException(
                    $"the exact solution has {expected.Length} values; give one for each of {string.Join(", ", names)}.",
                    "exact"
                );
            }

            for (int c = 0; c < values.Length; c++)
            {
                (double error, double weight) = (Math.Abs(values[c][node] - expected[c]), solution.Weights[node]);
                plain[c].Add(weight * error);
                squared[c].Add(weight * error * error);
                largest[c] = Math.Max(largest[c], error);
            }
        }

        double[][] sums = Tally.Complete(solution.Part.Processes, [new(plain), new(squared)]);
        solution.Part.Processes.Max(largest);
        return names
            .Select((name, c) => (name, norms: new ErrorNorms(sums[0][c], Math.Sqrt(sums[1][c]), largest[c])))
            .Where(variable => !double.IsNaN(variable.norms.L1))
            .ToDictionary();
    }

    /// <summary>A node on a face takes the function from inside its element, if it jumps there or ends there.</summary>
    private static IEnumerable<double[]> AtNodes(Grid grid, Func<double[], double[]> function)
    {
        Cube cube = grid.Cube;
        HashSet<int> onFaces =
        [
            .. Enumerable
                .Range(0, cube.Faces * cube.FacePoints)
                .Select(i => cube.FaceNode(i / cube.FacePoints, i % cube.FacePoints)),
        ];
        static bool Agree(double a, double b) => a.Equals(b) || Math.Abs(a - b) <= LeastJump * Math.Abs(b);
        for (int element = 0; element < grid.Elements; element++)
        {
            (double[] nodes, double[] inner) = (grid.Nodes(element), grid.InnerNodes(element));
            for (int node = 0; node < cube.Nodes; node++)
            {
                Range point = (node * cube.Dimensions)..((node + 1) * cube.Dimensions);
                double[] values = function(nodes[point]);
                double[] inside = onFaces.Contains(node) ? function(inner[point]) : values;
                yield return values.Zip(inside, Agree).All(agree => agree) ? values : inside;
            }
        }
    }
}
