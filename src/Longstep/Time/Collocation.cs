namespace Longstep;

/// <summary>The nodes and weights of a collocation method on [0, 1].</summary>
internal sealed class Collocation
{
    public Collocation(CollocationPoints kind, int nodes)
    {
        double[] points = Array.ConvertAll(PointsOf(kind, nodes), x => (x + 1) / 2);
        IncludesStart = kind is CollocationPoints.Lobatto or CollocationPoints.Equidistant;
        IncludesEnd = kind != CollocationPoints.Gauss;
        Order = OrderOf(kind, nodes);
        Times = IncludesStart ? points : [0, .. points];
        var basis = new Lagrange(points);
        SubstepWeights = new double[Substeps * nodes];
        for (int m = 0; m < Substeps; m++)
        {
            basis.Integral(Times[m], Times[m + 1]).CopyTo(SubstepWeights, m * nodes);
        }

        var solution = new Lagrange(Times);
        EndWeights = solution.At(1);
        double[] Mode(int n) => solution.Integral(0, 1, t => (2 * n + 1) * Quadrature.Legendre(n, 2 * t - 1).Value);
        TopModes = new double[ModeCount * Times.Length];
        for (int i = 0; i < ModeCount; i++)
        {
            Mode(Substeps - i).CopyTo(TopModes, i * Times.Length);
        }
    }

    /// <summary>The start of the step, then the nodes after it.</summary>
    public double[] Times { get; }

    public int Substeps => Times.Length - 1;

    /// <summary>
    /// How many modes the error estimate uses. The constant one says nothing of how fast the solution changes.
    /// </summary>
    public int ModeCount => Math.Min(4, Substeps);

    public bool IncludesStart { get; }

    public bool IncludesEnd { get; }

    public int Order { get; }

    /// <summary>Row m integrates the values at the nodes over substep m.</summary>
    public double[] SubstepWeights { get; }

    /// <summary>From the values at <see cref="Times"/> to that at the end of the step.</summary>
    public double[] EndWeights { get; }

    /// <summary>
    /// Rows that give the highest Legendre coefficients of the polynomial through the values at <see cref="Times"/>,
    /// the highest first.
    /// </summary>
    public double[] TopModes { get; }

    public static int OrderOf(CollocationPoints kind, int nodes) =>
        kind switch
        {
            CollocationPoints.Radau => 2 * nodes - 1,
            CollocationPoints.Gauss => 2 * nodes,
            CollocationPoints.Lobatto => 2 * nodes - 2,
            _ => nodes + nodes % 2,
        };

    /// <summary>
    /// The error at the end of a step, from the sizes of the highest modes. Those of exp(zt) fall by z / (4n - 2) from
    /// n - 1 to n, which gives z; the rest is the error constant of the Padé approximant. Modes go in pairs, since
    /// symmetry can wipe out every other one.
    /// </summary>
    public double Error(ReadOnlySpan<double> modes)
    {
        double Fall(int i) => 4.0 * (Substeps - i) - 2;
        double first = modes[0] * Fall(0),
            second = modes[1],
            z = first / second;
        if (modes.Length > 2)
        {
            double third = modes[2] / Fall(1),
                fourth = modes.Length > 3 ? modes[3] / (Fall(1) * Fall(2)) : 0;
            z = Math.Sqrt(modes.Length > 3 ? (first + second) / (third + fourth) : first / third);
            z = modes.Length > 3 ? Math.Sqrt((first + z * second) / (third + z * fourth)) : z;
        }

        double highest = Math.Max(modes[0], z < Fall(0) ? z * second / Fall(0) : 0),
            gain = 2;
        for (int j = 1; j <= Order + 1 - Substeps; j++)
        {
            gain *= z / (4 * j - 2);
        }

        return gain < 1 ? highest * gain : highest;
    }

    private static double[] PointsOf(CollocationPoints kind, int nodes) =>
        kind switch
        {
            CollocationPoints.Radau => Quadrature.Radau(nodes),
            CollocationPoints.Gauss => Quadrature.Gauss(nodes).Points,
            CollocationPoints.Lobatto => Quadrature.Lobatto(nodes).Points,
            _ => [.. Enumerable.Range(0, nodes).Select(i => 2.0 * i / (nodes - 1) - 1)],
        };
}
