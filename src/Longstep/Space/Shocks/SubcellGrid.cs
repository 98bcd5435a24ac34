using System.Collections.Concurrent;

namespace Longstep;

/// <summary>
/// An element cut into as many subcells as it has nodes. Their means and the polynomial determine each other, so the state needs no second form.
/// Equal subcells keep a moving shock from pulsing; at high degree they lean toward the nodes' spacing, to keep the conversion well conditioned.
/// </summary>
internal sealed class SubcellGrid
{
    private static readonly ConcurrentDictionary<int, SubcellGrid> ByDegree = new();

    private SubcellGrid(ReferenceElement element)
    {
        int n = element.Degree + 1;
        double evenness = Math.Min(1, 6.0 / n);
        Edges = new double[n + 1];
        for (int i = 0; i <= n; i++)
        {
            Edges[i] = (1 - evenness) * element.WeightEdges[i] + evenness * (2.0 * i / n - 1);
        }

        (Widths, ToMeans, Divergence) = (new double[n], new double[n][], new double[n][]);
        for (int i = 0; i < n; i++)
        {
            double width = Widths[i] = Edges[i + 1] - Edges[i];
            ToMeans[i] = Array.ConvertAll(element.Basis.Integral(Edges[i], Edges[i + 1]), integral => integral / width);
        }

        // The polynomial is the slope of the one that has the running integral at the edges.
        var integrals = new Lagrange(Edges);
        double[][] slopes = integrals.Derivative();
        for (int i = 0; i < n; i++)
        {
            double[] at = integrals.At(element.Nodes[i]), row = Divergence[i] = new double[n + 1];
            for (int entry = 0; entry < (n + 1) * (n + 1); entry++)
            {
                row[entry % (n + 1)] -= at[entry / (n + 1)] * slopes[entry / (n + 1)][entry % (n + 1)];
            }
        }
    }

    public double[] Edges { get; }

    public double[] Widths { get; }

    /// <summary>From the nodes to the subcells' means.</summary>
    public double[][] ToMeans { get; }

    /// <summary>From the fluxes at the edges to -∂f/∂x at the nodes.</summary>
    public double[][] Divergence { get; }

    public static SubcellGrid Of(ReferenceElement element) => ByDegree.GetOrAdd(element.Degree, _ => new SubcellGrid(element));

    /// <summary>The value at a node of the polynomial with the given means.</summary>
    public double FromMeans(int node, Func<int, double> mean)
    {
        double integral = 0, value = 0, first = mean(0);
        for (int i = 0; i < Widths.Length; i++)
        {
            integral += Widths[i] * (mean(i) - first);
            value -= Divergence[node][i + 1] * integral;
        }

        return first + value;
    }
}
