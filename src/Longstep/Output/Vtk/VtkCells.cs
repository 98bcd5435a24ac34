namespace Longstep;

/// <summary>
/// A grid as VTK's cells. A smooth element is one Lagrange cell of its full degree, on equally spaced points. A rough
/// one is a linear cell between each of its nodes, so that it cannot overshoot. Either has as many points as nodes.
/// </summary>
internal sealed class VtkCells
{
    private const byte Quadrilateral = 9,
        Hexahedron = 12,
        LagrangeQuadrilateral = 70,
        LagrangeHexahedron = 72;

    // The parts of a cell in VTK's order, each with a letter for each direction: at the low end, at the high end, or
    // between them. It is that of file version 1.0. Later versions swap the hexahedron's last two edges, and VTK 9
    // does so when it reads this one.
    private const string PlaneParts = "LL HL HH LH bL Hb bH Lb bb";
    private const string SpaceParts =
        "LLL HLL HHL LHL LLH HLH HHH LHH bLL HbL bHL LbL bLH HbH bHH LbH LLb HLb LHb HHb Lbb Hbb bLb bHb bbL bbH bbb";

    private readonly Grid grid;
    private readonly IReadOnlyList<double> shares;
    private readonly double[][] toEqualSpacing;
    private readonly int[] lagrangePoints,
        linearPoints;

    public VtkCells(Grid grid, IReadOnlyList<double> shares)
    {
        (this.grid, this.shares) = (grid, shares);
        toEqualSpacing =
        [
            .. Enumerable.Range(0, grid.Degree + 1).Select(i => grid.Element.Basis.At(2.0 * i / grid.Degree - 1)),
        ];
        lagrangePoints = Order(grid.Cube, grid.Degree);
        int[] corners = Order(grid.Cube, 1);
        linearPoints =
        [
            .. Enumerable
                .Range(0, grid.Cube.Nodes)
                .Where(node => Directions.All(direction => grid.Cube.IndexAlong(direction, node) < grid.Degree))
                .SelectMany(node => corners.Select(corner => node + corner)),
        ];
        Count = Enumerable.Range(0, grid.Elements).Sum(element => (long)CellsOf(element));
        Corners = Enumerable.Range(0, grid.Elements).Sum(element => (long)PointsOf(element).Length);
    }

    public long Count { get; }

    /// <summary>The length of all cells' lists of points.</summary>
    public long Corners { get; }

    private IEnumerable<int> Directions => Enumerable.Range(0, grid.Dimensions);

    public int CellsOf(int element) => IsRough(element) ? new Cube(grid.Degree, grid.Dimensions).Nodes : 1;

    public byte TypeOf(int element) =>
        (IsRough(element), grid.Dimensions) switch
        {
            (true, 2) => Quadrilateral,
            (true, _) => Hexahedron,
            (false, 2) => LagrangeQuadrilateral,
            (false, _) => LagrangeHexahedron,
        };

    /// <summary>The points of an element's cells, one cell after the other, numbered within the element.</summary>
    public int[] PointsOf(int element) => IsRough(element) ? linearPoints : lagrangePoints;

    /// <summary>
    /// The same numbered within the grid. A left-handed element is mirrored, since VTK would give it a negative volume.
    /// </summary>
    public long[] Connectivity(int element)
    {
        (long first, bool isMirrored) = ((long)element * grid.Cube.Nodes, IsLeftHanded(element));
        return Array.ConvertAll(PointsOf(element), point =>
            first + point + (isMirrored ? grid.Degree - 2 * (point % (grid.Degree + 1)) : 0)
        );
    }

    /// <summary>From so many items at each of an element's nodes to those at its points.</summary>
    public double[] AtPoints(int element, double[] nodal, int items) =>
        IsRough(element) ? nodal : Tensor.ApplyAll(toEqualSpacing, grid.Dimensions, nodal, items);

    private static int[] Order(Cube cube, int degree)
    {
        IEnumerable<int> Along(char place) =>
            place switch
            {
                'L' => [0],
                'H' => [degree],
                _ => Enumerable.Range(1, degree - 1),
            };
        IEnumerable<int> Points(string part) =>
            part.Length == 0
                ? [0]
                : Along(part[^1])
                    .SelectMany(outer =>
                        Points(part[..^1]).Select(inner => inner + outer * cube.Stride(part.Length - 1))
                    );
        return [.. (cube.Dimensions == 2 ? PlaneParts : SpaceParts).Split(' ').SelectMany(Points)];
    }

    private bool IsRough(int element) => shares[element] > 0;

    private bool IsLeftHanded(int element)
    {
        if (grid.Shape.Axes is not null)
        {
            return false;
        }

        // Short steps from the center along each direction, to the points 1, 2 and 4.
        double[] x = grid.Place(element, [0, 0.01]);
        int n = grid.Dimensions;
        return Frame.Determinant([
                .. from step in Directions from axis in Directions select x[(n << step) + axis] - x[axis],
            ]) < 0;
    }
}
