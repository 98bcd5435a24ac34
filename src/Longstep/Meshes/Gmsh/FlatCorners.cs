namespace Longstep;

/// <summary>
/// Gmsh often gives a quadrilateral two sides on one smooth curve. The corner between them is flat, and no step is
/// stable there. Such a cell becomes five: a kite, and one from each side to it. Its neighbours stay as they are.
/// </summary>
internal sealed class FlatCorners(MshFile file)
{
    // The sine of an angle that is within 3 degrees of a straight one.
    private const double LeastSine = 0.05;

    private const int Corners = 4;

    // Each corner of the kite, as weights of the cell's corners from the flat one on. No angle exceeds about 145°.
    private static readonly double[][] Kite =
    [
        [0.83, 0, 0.17, 0],
        [0.48, 0.22, 0.3, 0],
        [0.38, 0, 0.62, 0],
        [0.48, 0, 0.3, 0.22],
    ];

    private readonly Dictionary<CellType, int[][]> sides = [];

    /// <summary>The cells that were cut.</summary>
    public int Count { get; private set; }

    public Cell[] Cut(Cell[] cells)
    {
        List<Cell> result = new(cells.Length);
        foreach (Cell cell in cells)
        {
            if (cell.Kind == CellKind.Quadrilateral && Find(cell) is >= 0 and var corner)
            {
                result.AddRange(Pieces(cell, corner));
                Count++;
                continue;
            }

            result.Add(cell);
        }

        return Count == 0 ? cells : [.. result];
    }

    /// <summary>The nodes of each side, from its corner to the next.</summary>
    private int[][] SidesOf(CellType type)
    {
        if (!sides.TryGetValue(type, out int[][]? found))
        {
            int inner = type.Order - 1;
            found = sides[type] = [
                .. Enumerable
                    .Range(0, Corners)
                    .Select(
                        int[] (side) => [side, .. Enumerable.Range(Corners + side * inner, inner), (side + 1) % Corners]
                    ),
            ];
        }

        return found;
    }

    private int Find(Cell cell)
    {
        int[][] all = SidesOf(cell.Type);
        for (int corner = 0; corner < Corners; corner++)
        {
            (double X, double Y) ahead = Tangent(cell, all[corner], isReversed: false),
                behind = Tangent(cell, all[(corner + Corners - 1) % Corners], isReversed: true);
            if (
                Math.Abs(ahead.X * behind.Y - ahead.Y * behind.X)
                < -LeastSine * (ahead.X * behind.X + ahead.Y * behind.Y)
            )
            {
                return corner;
            }
        }

        return -1;
    }

    // At one end of a side, by Newton's forward differences.
    private (double X, double Y) Tangent(Cell cell, int[] side, bool isReversed)
    {
        Span<int> nodes = file.NodesOf(cell);
        Span<double> end = file.Point(nodes[side[isReversed ? ^1 : 0]]);
        (double x, double y, double binomial) = (0, 0, -1);
        for (int step = 1; step < side.Length; step++)
        {
            Span<double> point = file.Point(nodes[side[isReversed ? ^(step + 1) : step]]);
            binomial *= (step - side.Length) / (double)step;
            (x, y) = (x + binomial / step * (point[0] - end[0]), y + binomial / step * (point[1] - end[1]));
        }

        return (x, y);
    }

    private List<Cell> Pieces(Cell cell, int flat)
    {
        (int[] nodes, int order) = ([.. file.NodesOf(cell)], cell.Type.Order);
        int[][] outer =
        [
            .. Enumerable
                .Range(flat, Corners)
                .Select(side => Array.ConvertAll(SidesOf(cell.Type)[side % Corners], node => nodes[node])),
        ];
        int[] kite = Array.ConvertAll(Kite, weights => Add([.. weights.Select((weight, i) => (outer[i][0], weight))]));
        int[] Line(int from, int to) =>
            [
                from,
                .. Enumerable
                    .Range(1, order - 1)
                    .Select(step => Add((from, 1 - (double)step / order), (to, (double)step / order))),
                to,
            ];
        int[][] spokes = [.. kite.Select((corner, i) => Line(outer[i][0], corner))],
            inner = [.. kite.Select((corner, i) => Line(corner, kite[(i + 1) % Corners]))];
        return
        [
            .. Enumerable
                .Range(0, Corners)
                .Select(i => Between(cell, outer[i], inner[i], spokes[i], spokes[(i + 1) % Corners])),
            Between(cell, inner[0], [.. Enumerable.Reverse(inner[2])], [.. Enumerable.Reverse(inner[3])], inner[1]),
        ];
    }

    /// <summary>A cell with these sides, of which the left and the right one are straight.</summary>
    private Cell Between(Cell like, int[] bottom, int[] top, int[] left, int[] right)
    {
        int order = like.Type.Order;
        int Node(int i, int j) =>
            j == 0 ? bottom[i]
            : j == order ? top[i]
            : i == 0 ? left[j]
            : i == order ? right[j]
            : Add((bottom[i], 1 - (double)j / order), (top[i], (double)j / order));
        Cell piece = like with { First = file.CellNodes.Count };
        file.CellNodes.AddRange(Array.ConvertAll(like.Type.Nodes, place => Node(place[0], place[1])));
        return piece;
    }

    /// <summary>A new node, at a weighted mean of others.</summary>
    private int Add(params (int Node, double Weight)[] parts)
    {
        for (int axis = 0; axis < MshFile.Axes; axis++)
        {
            file.Coordinates.Add(parts.Sum(part => part.Weight * file.Point(part.Node)[axis]));
        }

        return file.Coordinates.Count / MshFile.Axes - 1;
    }
}
