using PureHDF;

namespace Longstep.Benchmarks;

/// <summary>A structured mesh in the HDF5 format that FLEXI reads, which is HOPR's.</summary>
/// <param name="Counts">The elements along each axis.</param>
/// <param name="Order">The degree of their shape.</param>
/// <param name="Map">From a place, counted in elements along each axis, to the domain.</param>
internal sealed record FlexiMesh(int[] Counts, int Order, Func<double[], double[]> Map)
{
    private const int Hexahedron = 208,
        Quadrilateral = 24,
        Periodic = 1,
        AdiabaticWall = 3,
        SlipWall = 9;

    // In the format's order. The flip is the corner of the neighbour's side that lies on this side's first.
    private static readonly (int Axis, int Sign, int Flip)[] Sides =
    [
        (2, -1, 1),
        (1, -1, 2),
        (0, 1, 1),
        (1, 1, 2),
        (0, -1, 1),
        (2, 1, 1),
    ];

    /// <summary>The periodic cube from -1 to 1, taken through a map.</summary>
    public static FlexiMesh Cube(int count, int order, Func<double[], double[]> map) =>
        new([count, count, count], order, place => map(Array.ConvertAll(place, own => 2 * own / count - 1)));

    /// <summary>The periodic box with these edges of elements along each axis.</summary>
    public static FlexiMesh Box(double[][] edges)
    {
        static double Along(double[] edges, double place)
        {
            int element = Math.Min((int)place, edges.Length - 2);
            return double.Lerp(edges[element], edges[element + 1], place - element);
        }

        return new(Array.ConvertAll(edges, own => own.Length - 1), 1, place => [.. edges.Zip(place, Along)]);
    }

    /// <summary>Whether it has a wall at the bottom in y, and a slip wall at the top.</summary>
    public bool HasWalls { get; init; }

    public int Elements => Counts[0] * Counts[1] * Counts[2];

    public void Write(string path)
    {
        int nodes = (Order + 1) * (Order + 1) * (Order + 1);
        (List<int> elementRows, List<int> sideRows) = ([], []);
        for (int element = 0; element < Elements; element++)
        {
            elementRows.AddRange(Hexahedron, 1, 6 * element, 6 * (element + 1), nodes * element, nodes * (element + 1));
            sideRows.AddRange(Enumerable.Range(0, Sides.Length).SelectMany(side => SideRow(element, side)));
        }

        IEnumerable<double[]> points =
            from element in Enumerable.Range(0, Elements)
            from node in Enumerable.Range(0, nodes)
            let indices = Digits(node, [Order + 1, Order + 1, Order + 1])
            select Map([.. Digits(element, Counts).Zip(indices, (corner, i) => corner + (double)i / Order)]);
        var file = new H5File
        {
            ["ElemInfo"] = Table([.. elementRows], 6),
            ["SideInfo"] = Table([.. sideRows], 5),
            ["NodeCoords"] = Table([.. points.SelectMany(x => x)], 3),
            ["BCNames"] = Sides.Select((_, side) => $"side{side}".PadRight(Flexi.NameLength)).ToArray(),
            ["BCType"] = Table([.. Sides.SelectMany(side => Boundary(side.Axis, side.Sign))], 4),
            Attributes = { ["Ngeo"] = new[] { Order }, ["nElems"] = new[] { Elements } },
        };
        file.Write(path, new H5WriteOptions(DefaultStringLength: Flexi.NameLength));
    }

    private int[] Boundary(int axis, int sign) =>
        HasWalls && axis == 1 ? [sign < 0 ? AdiabaticWall : SlipWall, 0, 0, 0] : [Periodic, 0, 0, -sign * (axis + 1)];

    /// <summary>
    /// The side's kind, its number, the neighbour, how that lies, and the boundary. All count from 1.
    /// </summary>
    private int[] SideRow(int element, int side)
    {
        (int axis, int sign, int flip) = Sides[side];
        int[] place = Digits(element, Counts);
        int beyond = place[axis] + sign;
        place[axis] = (beyond + Counts[axis]) % Counts[axis];
        if (beyond != place[axis] && Boundary(axis, sign)[0] != Periodic)
        {
            return [Quadrilateral, 3 * Elements + 6 * element + side + 1, 0, 0, side + 1];
        }

        int neighbour = place[0] + Counts[0] * (place[1] + Counts[1] * place[2]),
            opposite = Array.IndexOf(Sides, (axis, -sign, flip));

        // The element above a face owns it, and the other gives its number with a minus.
        int number = -sign * (3 * (sign < 0 ? element : neighbour) + axis + 1);
        return [Quadrilateral, number, neighbour + 1, 10 * (opposite + 1) + flip, beyond == place[axis] ? 0 : side + 1];
    }

    private static int[] Digits(int index, int[] radices) =>
        [.. radices.Select((_, axis) => BoxShape.IndexAlong(radices, axis, index))];

    private static H5Dataset<T[]> Table<T>(T[] values, int columns) =>
        new(values, fileDims: [(ulong)(values.Length / columns), (ulong)columns]);
}
