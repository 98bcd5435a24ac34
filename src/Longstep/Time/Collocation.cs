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
        TopModes = [.. Mode(Substeps), .. Mode(Substeps - 1)];
    }

    /// <summary>The start of the step, then the nodes after it.</summary>
    public double[] Times { get; }

    public int Substeps => Times.Length - 1;

    public bool IncludesStart { get; }

    public bool IncludesEnd { get; }

    public int Order { get; }

    /// <summary>Row m integrates the values at the nodes over substep m.</summary>
    public double[] SubstepWeights { get; }

    /// <summary>From the values at <see cref="Times"/> to that at the end of the step.</summary>
    public double[] EndWeights { get; }

    /// <summary>Two rows that give the two highest Legendre coefficients of the polynomial through the values at <see cref="Times"/>, the highest first.</summary>
    public double[] TopModes { get; }

    public static int OrderOf(CollocationPoints kind, int nodes) => kind switch
    {
        CollocationPoints.Radau => 2 * nodes - 1,
        CollocationPoints.Gauss => 2 * nodes,
        CollocationPoints.Lobatto => 2 * nodes - 2,
        _ => nodes + nodes % 2,
    };

    /// <summary>
    /// The error at the end of a step, from the sizes of the two highest modes. Those of exp(zt) fall by z / (4n - 2)
    /// from n - 1 to n, which gives z; the rest is the error constant of the Padé approximant.
    /// </summary>
    public double Error(double highest, double second)
    {
        double z = highest / second * (4 * Substeps - 2), gain = 2;
        for (int j = 1; j <= Order + 1 - Substeps; j++)
        {
            gain *= z / (4 * j - 2);
        }

        return gain < 1 ? highest * gain : highest;
    }

    private static double[] PointsOf(CollocationPoints kind, int nodes) => kind switch
    {
        CollocationPoints.Radau => Quadrature.Radau(nodes),
        CollocationPoints.Gauss => Quadrature.Gauss(nodes).Points,
        CollocationPoints.Lobatto => Quadrature.Lobatto(nodes).Points,
        _ => [.. Enumerable.Range(0, nodes).Select(i => 2.0 * i / (nodes - 1) - 1)],
    };
}
