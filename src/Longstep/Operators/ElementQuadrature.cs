namespace Longstep;

/// <summary>A point of a quadrature rule, with the data there.</summary>
internal readonly record struct WeightedSample(double[] X, double[] Values, double Weight);

/// <summary>
/// Integrates data that may jump over parts of one element, by Simpson's rule on boxes that are halved along each
/// direction in which the data bend.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="element">The element.</param>
/// <param name="density">At its nodes: the Jacobian times the cross-section.</param>
internal sealed class ElementQuadrature(Grid grid, int element, double[] density)
{
    // Samples on the side of a box are taken this part of it inside, in case the data jump there.
    private const double Inset = 1e-9;

    private const int Bisections = 44;

    // A box is halved where the data's second difference is above this part of their spread. A jump takes a few hundred
    // boxes at most, and data that bend everywhere get no more.
    private const double MostBend = 1e-2;
    private const int MostBoxes = 512;

    private readonly Cube stencil = new(3, grid.Dimensions);

    /// <summary>The box of a subcell, from the edges along any direction.</summary>
    public Interval[] Cell(int cell, double[] edges) => Box(cell, _ => edges);

    /// <summary>The box around a node whose volume is the node's weight. A node on an axis may have none.</summary>
    /// <param name="node">The node.</param>
    /// <param name="weights">Of each node: its weight in the element's integrals along a line, density included.</param>
    public Interval[] Weight(int node, Func<int, int, double> weights) => Box(node, direction =>
        {
            (Cube cube, Lagrange basis) = (grid.Cube, grid.Element.Basis);
            int first = node - cube.IndexAlong(direction, node) * cube.Stride(direction);
            int[] line = [.. Enumerable.Range(0, cube.Count).Select(i => first + i * cube.Stride(direction))];
            double[] along = Array.ConvertAll(line, other => density[other]);
            if (Array.TrueForAll(along, value => value == along[0]))
            {
                return grid.Element.WeightEdges;
            }

            // ∫ density from -1 to the edge = the sum of the weights before it.
            double Edge(int count)
            {
                double wanted = line.Take(count).Select((other, i) => weights(i, other)).Sum();
                (double low, double high) = (-1, 1);
                for (int pass = 0; pass < Bisections; pass++)
                {
                    double middle = (low + high) / 2;
                    (low, high) =
                        Blocks.RowTimes(basis.Integral(-1, middle), 0, along) < wanted ? (middle, high) : (low, middle);
                }

                return low;
            }

            return [-1, .. Enumerable.Range(1, cube.Count - 1).Select(Edge), 1];
        });

    /// <summary>The points of a rule on a box, whose weights add up to 1.</summary>
    /// <param name="box">From -1 to 1 along each direction.</param>
    /// <param name="data">At a point.</param>
    /// <param name="spreads">The width of each item's range. With 0, any change counts.</param>
    public WeightedSample[] On(Interval[] box, Func<double[], double[]> data, double[] spreads)
    {
        List<WeightedSample> samples = [];
        List<(Interval[] Part, double Budget)> boxes = [(box, 1)];
        for (int next = 0; next < boxes.Count; next++)
        {
            Add(boxes[next].Part, boxes[next].Budget);
        }

        double volume = samples.Sum(sample => sample.Weight);
        return [.. samples.Select(sample => sample with { Weight = sample.Weight / volume })];

        void Add(Interval[] part, double budget)
        {
            double[][] places = Array.ConvertAll(part, double[] (side) =>
                [
                    double.Lerp(side.Low, side.High, Inset),
                    (side.Low + side.High) / 2,
                    double.Lerp(side.High, side.Low, Inset),
                ]
            );
            double[][] x = [.. grid.Shape.Place(element, places).Chunk(grid.Dimensions)],
                values = Array.ConvertAll(x, point => data(point));
            int[] bent = [.. Enumerable.Range(0, grid.Dimensions).Where(along => Bends(values, along, spreads))];
            if (bent.Length > 0 && budget > RoundOff.OfSum && boxes.Count < MostBoxes)
            {
                for (int half = 0; half < 1 << bent.Length; half++)
                {
                    Interval Side(Interval side, int direction) =>
                        Array.IndexOf(bent, direction) is not (>= 0 and var bit) ? side
                        : (half >> bit & 1) == 0 ? side with { High = places[direction][1] }
                        : side with { Low = places[direction][1] };
                    boxes.Add(([.. part.Select(Side)], budget - 1.0 / Halvings(bent.Length)));
                }

                return;
            }

            double size = part.Aggregate(1.0, (product, side) => product * (side.High - side.Low));
            double[] simpson = stencil.Product([1, 4, 1]),
                densities = Tensor.Apply(
                    Array.ConvertAll(places, along => Array.ConvertAll(along, grid.Element.Basis.At)),
                    density,
                    items: 1
                );
            samples.AddRange(
                x.Select((point, i) => new WeightedSample(point, values[i], size * simpson[i] * densities[i]))
            );
        }
    }

    /// <summary>How often a box may be halved along so many directions. A jump across one is cheap to follow.</summary>
    private int Halvings(int directions) =>
        directions switch
        {
            1 => Bisections / grid.Dimensions,
            2 => 4,
            _ => 2,
        };

    private Interval[] Box(int node, Func<int, double[]> edgesAlong) =>
        [
            .. Enumerable
                .Range(0, grid.Dimensions)
                .Select(direction =>
                {
                    (double[] edges, int i) = (edgesAlong(direction), grid.Cube.IndexAlong(direction, node));
                    return new Interval(edges[i], edges[i + 1]);
                }),
        ];

    private bool Bends(double[][] values, int direction, double[] spreads)
    {
        for (int i = 0; i < stencil.FacePoints * spreads.Length; i++)
        {
            (int line, int c) = Math.DivRem(i, spreads.Length);
            double At(int layer) => values[stencil.FaceNode(2 * direction, line, layer)][c];
            if (Math.Abs(At(0) - 2 * At(1) + At(2)) > MostBend * spreads[c])
            {
                return true;
            }
        }

        return false;
    }
}
