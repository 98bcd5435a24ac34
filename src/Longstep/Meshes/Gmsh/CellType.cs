using System.Collections.Concurrent;

namespace Longstep;

/// <summary>One of Gmsh's element types: a kind, an order, and all nodes or only those on the edges.</summary>
internal sealed class CellType
{
    // The numbers of the types from order 1 upward, as in GmshDefines.h. The lowest orders have no inner nodes to lack.
    private static readonly (CellKind Kind, int[] Complete, int[] Incomplete)[] Numbers =
    [
        (CellKind.Point, [15], []),
        (CellKind.Line, [1, 8, 26, 27, 28, 62, 63, 64, 65, 66], []),
        (CellKind.Triangle, [2, 9, 21, 23, 25, 42, 43, 44, 45, 46], [2, 9, 20, 22, 24, 52, 53, 54, 55, 56]),
        (CellKind.Quadrilateral, [3, 10, 36, 37, 38, 47, 48, 49, 50, 51], [3, 16, 39, 40, 41, 57, 58, 59, 60, 61]),
        (CellKind.Tetrahedron, [4, 11, 29, 30, 31, 71, 72, 73, 74, 75], [4, 11, 137, 32, 33, 79, 80, 81, 82, 83]),
        (CellKind.Prism, [6, 13, 90, 91, 106, 107, 108, 109, 110], [6, 18, 111, 112, 113, 114, 115, 116, 117]),
        (CellKind.Hexahedron, [5, 12, 92, 93, 94, 95, 96, 97, 98], [5, 17, 99, 100, 101, 102, 103, 104, 105]),
    ];

    private static readonly ConcurrentDictionary<int, CellType> Known = new();

    private readonly double[][] barycentric;
    private readonly bool isComplete;
    private int[]? mirror;

    private CellType(CellKind kind, int order, bool isComplete)
    {
        (Kind, Order, this.isComplete) = (kind, order, isComplete);
        Nodes = [.. isComplete ? kind.Lattice(order) : kind.Outline(order)];
        barycentric = Array.ConvertAll(Nodes, node => kind.Barycentric([.. node], order));
    }

    public CellKind Kind { get; }

    public int Order { get; }

    /// <summary>Where each lies, in steps of 1/<see cref="Order"/>.</summary>
    public int[][] Nodes { get; }

    /// <summary>The node that each becomes when the first two directions are swapped.</summary>
    public int[] Mirror => mirror ??= Array.ConvertAll(Nodes, node => NodeAt([node[1], node[0], .. node[2..]]));

    public static bool IsPyramid(int number) => number is 7 or 14 or 19 or (>= 118 and <= 132);

    public static CellType? Of(int number)
    {
        if (Known.TryGetValue(number, out CellType? known))
        {
            return known;
        }

        foreach ((CellKind kind, int[] complete, int[] incomplete) in Numbers)
        {
            int order = 1 + Math.Max(Array.IndexOf(complete, number), Array.IndexOf(incomplete, number));
            if (order > 0)
            {
                return Known.GetOrAdd(number, new CellType(kind, order, complete[order - 1] == number));
            }
        }

        return null;
    }

    /// <summary>The node at a point of the lattice, or -1.</summary>
    public int NodeAt(int[] place) => Array.FindIndex(Nodes, node => node.AsSpan().SequenceEqual(place));

    /// <summary>The weight of each node at a point. On a face, only the face's nodes have one.</summary>
    public double[] Weights(double[] point) => isComplete ? Interpolate(point) : Blend(point);

    // Silvester's form of the Lagrange polynomials on an even lattice.
    private double[] Interpolate(double[] point)
    {
        double[] at = Kind.Barycentric(point);
        var weights = new double[Nodes.Length];
        for (int node = 0; node < weights.Length; node++)
        {
            weights[node] = 1;
            for (int i = 0; i < at.Length; i++)
            {
                for (int step = 0; step < barycentric[node][i]; step++)
                {
                    weights[node] *= (Order * at[i] - step) / (step + 1);
                }
            }
        }

        return weights;
    }

    // The straight element, plus each edge's departure from its chord, which fades to nothing on the other edges.
    private double[] Blend(double[] point)
    {
        double[] at = Kind.Barycentric(point),
            places = [.. Enumerable.Range(1, Order - 1).Select(step => (double)step / Order)],
            weights = [.. Kind.CornerWeights(point), .. new double[Nodes.Length - Kind.Corners.Length]];
        var basis = new Lagrange(places);
        int node = Kind.Corners.Length;
        foreach (int[] edge in Kind.Edges)
        {
            (double fade, double along) = (1, 0.5);
            for (int i = 0; i < at.Length; i++)
            {
                (double start, double end) = (barycentric[edge[0]][i] / Order, barycentric[edge[1]][i] / Order);
                fade *= start + end > 0 ? at[i] : 1;
                along += (end - start) * at[i] / 2;
            }

            foreach ((double place, double value) in places.Zip(basis.At(along)))
            {
                double weight = weights[node++] = fade * value / (place * (1 - place));
                weights[edge[0]] -= weight * (1 - place);
                weights[edge[1]] -= weight * place;
            }
        }

        return weights;
    }
}
