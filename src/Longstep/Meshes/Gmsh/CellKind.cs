namespace Longstep;

/// <summary>
/// A reference element of Gmsh, scaled to unit edges, with its corners, edges and faces in Gmsh's order. Each is a
/// product of simplices: a prism is a triangle times a line.
/// </summary>
internal sealed class CellKind
{
    public static readonly CellKind Point = new("point", "points", [], "0", "", ""),
        Line = new("line", "lines", [1], "0 1", "01", ""),
        Triangle = new("triangle", "triangles", [2], "00 10 01", "01 12 20", "01 12 20"),
        Quadrilateral = new("quadrilateral", "quadrilaterals", [1, 1], "00 10 11 01", "01 12 23 30", "01 12 23 30"),
        Tetrahedron = new("tetrahedron", "tetrahedra", [3], "000 100 010 001", "01 12 20 30 32 31", "021 013 032 312"),
        Prism =
            new(
                "prism",
                "prisms",
                [2, 1],
                "000 100 010 001 101 011",
                "01 02 03 12 14 25 34 35 45",
                "021 345 0143 0352 1254"
            ),
        Hexahedron =
            new(
                "hexahedron",
                "hexahedra",
                [1, 1, 1],
                "000 100 110 010 001 101 111 011",
                "01 03 04 12 15 23 26 37 45 47 56 67",
                "0321 0154 0473 1265 2376 4567"
            );

    private readonly string name,
        plural;
    private readonly int[] simplices;

    // In the tables a word is an item, and a digit is a coordinate or a corner.
    private CellKind(string name, string plural, int[] simplices, string corners, string edges, string faces)
    {
        static int[][] Table(string words) =>
            [
                .. words
                    .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                    .Select(word => word.Select(digit => digit - '0').ToArray()),
            ];

        (this.name, this.plural, this.simplices, Dimensions) = (name, plural, simplices, simplices.Sum());
        (Corners, Edges, Faces) = (Table(corners), Table(edges), Table(faces));
    }

    public int Dimensions { get; }

    public int[][] Corners { get; }

    public int[][] Edges { get; }

    /// <summary>
    /// The corners of each, anticlockwise from outside. In the plane they are the edges, anticlockwise.
    /// </summary>
    public int[][] Faces { get; }

    public bool IsCube => simplices.Length == Dimensions;

    public static CellKind CubeOf(int dimensions) => dimensions == 2 ? Quadrilateral : Hexahedron;

    public string Counted(int count) => FormattableString.Invariant($"{count} {(count == 1 ? name : plural)}");

    /// <summary>The barycentric coordinates of a point in each simplex, for edges of the given length.</summary>
    public double[] Barycentric(IReadOnlyList<double> point, int length = 1)
    {
        List<double> all = [];
        int first = 0;
        foreach (int dimensions in simplices)
        {
            double[] own = [.. point.Skip(first).Take(dimensions)];
            all.AddRange([.. own, length - own.Sum()]);
            first += dimensions;
        }

        return [.. all];
    }

    /// <summary>The weight of each corner at a point of a straight element.</summary>
    public double[] CornerWeights(IReadOnlyList<double> point)
    {
        double[] at = Barycentric(point);
        return Array.ConvertAll(Corners, corner =>
            Barycentric([.. corner]).Zip(at, (own, value) => own == 1 ? value : 1).Aggregate((a, b) => a * b)
        );
    }

    /// <summary>
    /// The corners and then the inner nodes of the edges, on a lattice with so many steps to an edge.
    /// </summary>
    public IEnumerable<int[]> Outline(int order) =>
        Corners
            .Select(corner => Array.ConvertAll(corner, x => x * order))
            .Concat(Edges.SelectMany(edge => Enumerable.Range(1, order - 1).Select(step => On(edge, [step], order))));

    /// <summary>All nodes in Gmsh's order: the outline, then the inside of each face, then that of the cell.</summary>
    public IEnumerable<int[]> Lattice(int order)
    {
        if (order <= 0)
        {
            return order == 0 ? [new int[Dimensions]] : [];
        }

        IEnumerable<int[]> OnFace(int[] face) =>
            (face.Length == 3 ? Triangle : Quadrilateral).Inside(order).Select(steps => On(face, steps, order));

        return Outline(order)
            .Concat(Dimensions == 3 ? Faces.SelectMany(OnFace) : [])
            .Concat(Dimensions > 1 ? Inside(order) : []);
    }

    // The inner nodes are numbered as those of a smaller element.
    private IEnumerable<int[]> Inside(int order)
    {
        IEnumerable<int[]> inner =
            this == Prism
                ? Triangle
                    .Lattice(order - 3)
                    .SelectMany(_ => Line.Lattice(order - 2), (across, along) => (int[])[.. across, .. along])
                : Lattice(order - simplices[0] - 1);
        return inner.Select(node => Array.ConvertAll(node, x => x + 1));
    }

    // From the first corner of an edge or a face, so many steps towards its second and towards its last.
    private int[] On(int[] corners, int[] steps, int order) =>
        [
            .. Corners[corners[0]]
                .Select(
                    (start, axis) =>
                        start * order
                        + steps[0] * (Corners[corners[1]][axis] - start)
                        + steps.ElementAtOrDefault(1) * (Corners[corners[^1]][axis] - start)
                ),
        ];
}
