namespace Longstep;

/// <summary>
/// The means of the initial data over the cells of a troubled element. Sampling alone would move a jump by up to half a
/// cell, and with it every wave that it sends out.
/// </summary>
/// <param name="quadrature">On the element.</param>
/// <param name="conserved">The data at a point.</param>
/// <param name="spreads">The width of each variable's range.</param>
internal sealed class InitialMeans(ElementQuadrature quadrature, Func<double[], double[]> conserved, double[] spreads)
{
    // Samples that are within this part of the spread of what the means give show smooth data, and stay.
    private const double MostMisfit = 1e-3;

    // Only a jump has a cell cut into parts as small as this.
    private const double Sliver = 1e-9;

    /// <summary>The state at the nodes whose subcells have the means of the data.</summary>
    /// <param name="sampled">The data at the nodes.</param>
    /// <param name="edges">Those of the subcells.</param>
    /// <param name="encode">From the means to the nodes.</param>
    public double[] OnSubcells(double[] sampled, double[] edges, Func<double[], double[]> encode)
    {
        IEnumerable<int> cells = Enumerable.Range(0, sampled.Length / spreads.Length);
        double[] averaged = encode([.. cells.SelectMany(cell => Mean(Samples(quadrature.Cell(cell, edges))))]);
        bool Differs(double sample, int i) => Math.Abs(sample - averaged[i]) > MostMisfit * spreads[i % spreads.Length];
        return sampled.Where(Differs).Any() ? averaged : sampled;
    }

    /// <summary>On a line: the mean over a node's weight if the data jump in it, or else null.</summary>
    public double[]? AcrossJump(int node, double[] edges) =>
        Samples(quadrature.Cell(node, edges)) is var samples && samples.Chunk(3).Any(part => part[1].Weight < Sliver)
            ? Mean(samples)
            : null;

    // As changes from one sample, a constant stays exact.
    private static double[] Mean(WeightedSample[] samples) =>
        [.. samples[0].Values.Select((first, c) => first + samples.Sum(one => one.Weight * (one.Values[c] - first)))];

    private WeightedSample[] Samples(Interval[] box) => quadrature.On(box, conserved, spreads);
}
