using PureHDF;

namespace Longstep.Benchmarks;

/// <summary>Writes a periodic cube in the HDF5 format that FLEXI reads, which is HOPR's.</summary>
internal static class FlexiMesh
{
    private const int Hexahedron = 208,
        Quadrilateral = 24,
        Periodic = 1,
        NameLength = 255;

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

    /// <param name="path">The file.</param>
    /// <param name="count">The elements along each axis.</param>
    /// <param name="order">The degree of their shape.</param>
    /// <param name="map">From the cube between -1 and 1 to the domain.</param>
    public static void Write(string path, int count, int order, Func<double[], double[]> map)
    {
        (int elements, int nodes) = (count * count * count, (order + 1) * (order + 1) * (order + 1));
        (List<int> elementRows, List<int> sideRows, List<double> coordinates) = ([], [], []);
        for (int element = 0; element < elements; element++)
        {
            int[] place = Digits(element, count);
            elementRows.AddRange(Hexahedron, 1, 6 * element, 6 * (element + 1), nodes * element, nodes * (element + 1));
            sideRows.AddRange(Enumerable.Range(0, Sides.Length).SelectMany(side => SideRow(element, side, count)));
            for (int node = 0; node < nodes; node++)
            {
                coordinates.AddRange(
                    map([.. place.Zip(Digits(node, order + 1), (e, i) => 2 * (e + (double)i / order) / count - 1)])
                );
            }
        }

        var file = new H5File
        {
            ["ElemInfo"] = Table([.. elementRows], 6),
            ["SideInfo"] = Table([.. sideRows], 5),
            ["NodeCoords"] = Table([.. coordinates], 3),
            ["BCNames"] = Sides.Select((_, side) => $"side{side}".PadRight(NameLength)).ToArray(),
            ["BCType"] = Table(
                [.. Sides.SelectMany(side => new[] { Periodic, 0, 0, -side.Sign * (side.Axis + 1) })],
                4
            ),
            Attributes = { ["Ngeo"] = new[] { order }, ["nElems"] = new[] { elements } },
        };
        file.Write(path, new H5WriteOptions(DefaultStringLength: NameLength));
    }

    /// <summary>
    /// The side's kind, its number, the neighbour, how that lies, and the boundary. All count from 1.
    /// </summary>
    private static int[] SideRow(int element, int side, int count)
    {
        (int axis, int sign, int flip) = Sides[side];
        int[] place = Digits(element, count);
        int beyond = place[axis] + sign;
        place[axis] = (beyond + count) % count;
        int neighbour = place[0] + count * (place[1] + count * place[2]),
            opposite = Array.IndexOf(Sides, (axis, -sign, flip));

        // The element above a face owns it, and the other gives its number with a minus.
        int number = -sign * (3 * (sign < 0 ? element : neighbour) + axis + 1);
        return [Quadrilateral, number, neighbour + 1, 10 * (opposite + 1) + flip, beyond == place[axis] ? 0 : side + 1];
    }

    private static int[] Digits(int index, int radix) => [index % radix, index / radix % radix, index / radix / radix];

    private static H5Dataset<T[]> Table<T>(T[] values, int columns) =>
        new(values, fileDims: [(ulong)(values.Length / columns), (ulong)columns]);
}
