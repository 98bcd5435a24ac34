using System.Collections.Concurrent;

namespace Longstep;

/// <summary>
/// An element cut into as many subcells as it has nodes. Their values and the polynomial determine each other, so the
/// state needs no second form.
/// </summary>
internal sealed class SubcellGrid
{
    // With more subcells than this, equal ones would make the conversion from the polynomial ill-conditioned.
    private const double MostEqualCells = 6;

    private static readonly ConcurrentDictionary<int, SubcellGrid> EvenByDegree = new();

    private SubcellGrid(ReferenceElement element, bool isNodal)
    {
        int count = element.Degree + 1;
        double evenness = isNodal ? 0 : Math.Min(1, MostEqualCells / count);
        IsNodal = isNodal;
        Edges = [.. element.WeightEdges.Select((edge, i) => (1 - evenness) * edge + evenness * (2.0 * i / count - 1))];
        Widths = [.. Edges.Zip(Edges[1..], (from, to) => to - from)];
        Centers = [.. Edges.Zip(Edges[1..], (from, to) => (from + to) / 2)];
        Points = isNodal ? element.Nodes : Centers;
        ToMeans =
        [
            .. Enumerable
                .Range(0, count)
                .Select(cell =>
                    isNodal
                        ? element.Basis.At(element.Nodes[cell])
                        : Array.ConvertAll(element.Basis.Integral(Edges[cell], Edges[cell + 1]), integral =>
                            integral / Widths[cell]
                        )
                ),
        ];
        FromMeans = isNodal ? ToMeans : Array.ConvertAll(element.Nodes, ValueFromMeans);
    }

    /// <summary>
    /// Whether each node is a subcell itself. Otherwise the polynomial encodes the subcells' means, and may swing
    /// wildly.
    /// </summary>
    public bool IsNodal { get; }

    public double[] Edges { get; }

    public double[] Widths { get; }

    public double[] Centers { get; }

    /// <summary>Where each subcell's value belongs.</summary>
    public double[] Points { get; }

    /// <summary>From the nodes to the subcells.</summary>
    public double[][] ToMeans { get; }

    public double[][] FromMeans { get; }

    /// <summary>
    /// Equal subcells (Sonntag and Munz 2017), on which a moving shock does not pulse. At high degree they lean toward
    /// the nodes' spacing.
    /// </summary>
    public static SubcellGrid Even(ReferenceElement element) =>
        EvenByDegree.GetOrAdd(element.Degree, _ => new SubcellGrid(element, isNodal: false));

    /// <summary>
    /// A subcell around each node, as wide as its weight. It suits data that are known node by node, such as a shore.
    /// </summary>
    public static SubcellGrid Nodal(ReferenceElement element) => new(element, isNodal: true);

    /// <summary>
    /// The change from a subcell's value to its edge on one side, as weights of the four steps around it, in that
    /// direction.
    /// </summary>
    public double[] EdgeWeights(int cell, int direction) =>
        IsNodal ? ParabolaWeights(cell, direction) : QuarticWeights(cell, direction);

    // The polynomial is the slope of the one that has the running integral at the edges.
    private double[] ValueFromMeans(double place)
    {
        var integrals = new Lagrange(Edges);
        double[] values = integrals.At(place);
        double[][] slopes = integrals.Derivative();
        double SlopeOf(int edge) => values.Select((value, i) => value * slopes[i][edge]).Sum();
        return
        [
            .. Widths.Select((width, cell) => width * Enumerable.Range(cell + 1, Widths.Length - cell).Sum(SlopeOf)),
        ];
    }

    // Of the quartic through five means. The subcells beyond the element mirror those inside.
    private double[] QuarticWeights(int cell, int direction)
    {
        int count = Widths.Length;
        double Width(int i) =>
            Widths[
                i < 0 ? -1 - i
                : i >= count ? 2 * count - 1 - i
                : i
            ];
        double[] widths = [.. Enumerable.Range(-2, 5).Select(place => Width(cell + direction * place))];
        double[] edges = [.. Enumerable.Range(0, 6).Select(i => widths.Take(i).Sum())];
        double[] slopes = new Lagrange(edges).Derivative()[3];
        double[] ofMeans = [.. widths.Select((width, i) => width * slopes.Skip(i + 1).Sum())];
        return [-ofMeans[0], -ofMeans[0] - ofMeans[1], ofMeans[3] + ofMeans[4], ofMeans[4]];
    }

    // Of the parabola through three nodes. An end node lies on its face, and takes the line to its neighbour.
    private double[] ParabolaWeights(int cell, int direction)
    {
        (int behind, int ahead) = (cell - direction, cell + direction);
        double edge = Edges[direction > 0 ? cell + 1 : cell];
        if (ahead < 0 || ahead == Points.Length)
        {
            return [0, 0, 0, 0];
        }

        if (behind < 0 || behind == Points.Length)
        {
            return [0, 0, (edge - Points[cell]) / (Points[ahead] - Points[cell]), 0];
        }

        double[] values = new Lagrange([Points[behind], Points[cell], Points[ahead]]).At(edge);
        return [0, -values[0], values[2], 0];
    }
}
