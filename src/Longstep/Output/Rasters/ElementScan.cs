using System.Numerics;

namespace Longstep;

/// <summary>
/// Finds the pixels that each curved element covers. It cuts the element into triangles or tetrahedra of a few pixels,
/// in which the place is linear. That is exact to a part of a pixel, and far cheaper than a search for each.
/// </summary>
/// <remarks>Positions here are in pixels: across, up, and off the plane.</remarks>
internal sealed class ElementScan(GridView view, Pane pane, ElementScan.Found found)
{
    private const int CellPixels = 8,
        MostCells = 32;

    // Neighbours are cut differently, which leaves cracks. A pixel goes to the nearest piece within this distance.
    private const float Slack = 0.3f;

    // Distances count in whole steps of this. So on a face between two elements the first keeps the pixel, whatever the
    // rounding.
    private const float Tie = 0.01f;

    // How far an element may reach past its box, in parts of its size.
    private const float Bulge = 0.25f;

    // Each order of the directions is a path between opposite corners of a cell, which spans one piece.
    private static readonly int[][] PlanePaths =
    [
        [0, 1],
        [1, 0],
    ];
    private static readonly int[][] SpacePaths =
    [
        [0, 1, 2],
        [0, 2, 1],
        [1, 0, 2],
        [1, 2, 0],
        [2, 0, 1],
        [2, 1, 0],
    ];

    private readonly int dimensions = view.Grid.Dimensions;
    private readonly byte[] misses = [.. Enumerable.Repeat((byte)(Slack / Tie), pane.Pixels)];
    private readonly double depthUnit = Math.Min(pane.Across.PixelSize, pane.Up.PixelSize);

    /// <summary>Tells where a pixel lies. A later call for the same pixel is a better one.</summary>
    public delegate void Found(int pixel, int element, ReadOnlySpan<double> local);

    /// <summary>Gives by how many steps each pixel misses its element.</summary>
    public byte[] Run()
    {
        for (int element = 0; element < view.Grid.Elements; element++)
        {
            ReadOnlySpan<double> box = view.Box(element);
            (Vector3 low, Vector3 high) = (InPixels(box, 2), InPixels(box[1..], 2));
            float size = (high - low).Length();
            if (!Covered(low - new Vector3(Bulge * size), high + new Vector3(Bulge * size)).IsEmpty)
            {
                Scan(element, (int)Math.Clamp(MathF.Ceiling(size / CellPixels), 1, MostCells));
            }
        }

        return misses;
    }

    private Vector3 InPixels(ReadOnlySpan<double> x, int spacing = 1) =>
        new(
            (float)pane.Across.PixelAt(x[spacing * pane.Across.Axis]),
            (float)pane.Up.PixelAt(x[spacing * pane.Up.Axis]),
            dimensions == 2 ? 0 : (float)((x[spacing * pane.Normal] - pane.Depth) / depthUnit)
        );

    private Block Covered(Vector3 low, Vector3 high) =>
        low.Z > Slack || high.Z < -Slack
            ? new Block(0, -1, 0, -1)
            : new Block(
                (int)MathF.Max(MathF.Ceiling(low.X - Slack), 0),
                (int)MathF.Min(MathF.Floor(high.X + Slack), pane.Across.Pixels - 1),
                (int)MathF.Max(MathF.Ceiling(low.Y - Slack), 0),
                (int)MathF.Min(MathF.Floor(high.Y + Slack), pane.Up.Pixels - 1)
            );

    private void Scan(int element, int cells)
    {
        double[] x = view.Grid.Place(element, [.. Enumerable.Range(0, cells + 1).Select(i => 2.0 * i / cells - 1)]);
        var points = new Vector3[x.Length / dimensions];
        for (int point = 0; point < points.Length; point++)
        {
            points[point] = InPixels(x.AsSpan(point * dimensions));
        }

        ReadOnlySpan<int> strides = [1, cells + 1, (cells + 1) * (cells + 1)];
        Span<Vector3> corners = stackalloc Vector3[dimensions + 1];
        for (int cell = 0, count = new Cube(cells, dimensions).Nodes; cell < count; cell++)
        {
            (int i, int j, int k) = (cell % cells, cell / cells % cells, cell / cells / cells);
            foreach (int[] path in dimensions == 2 ? PlanePaths : SpacePaths)
            {
                int point = i + j * strides[1] + k * strides[2];
                Vector3 low = corners[0] = points[point],
                    high = low;
                for (int leg = 0; leg < dimensions; leg++)
                {
                    point += strides[path[leg]];
                    corners[leg + 1] = points[point];
                    (low, high) = (Vector3.Min(low, points[point]), Vector3.Max(high, points[point]));
                }

                if (Covered(low, high) is { IsEmpty: false } block)
                {
                    Fill(block, corners, new Piece(element, cells, new Vector3(i, j, k), path));
                }
            }
        }
    }

    private void Fill(Block block, ReadOnlySpan<Vector3> corners, Piece piece)
    {
        // The gradients of how far a point is along each leg of the path. Inside, 1 ≥ first ≥ second ≥ third ≥ 0.
        (Vector3 a, Vector3 b) = (corners[1] - corners[0], corners[2] - corners[1]);
        Vector3 c = dimensions == 2 ? Vector3.UnitZ : corners[3] - corners[2];
        float volume = Vector3.Dot(a, Vector3.Cross(b, c));
        Vector3 first = Vector3.Cross(b, c) / volume,
            second = Vector3.Cross(c, a) / volume,
            third = dimensions == 2 ? Vector3.Zero : Vector3.Cross(a, b) / volume;
        var slopes = new Vector4(
            first.Length(),
            (first - second).Length(),
            (second - third).Length(),
            dimensions == 2 ? 1 : third.Length()
        );
        Span<double> local = stackalloc double[dimensions];
        for (int row = block.Bottom; row <= block.Top; row++)
        {
            for (int column = block.Left; column <= block.Right; column++)
            {
                Vector3 offset = new Vector3(column, row, 0) - corners[0];
                Vector3 way = new(Vector3.Dot(first, offset), Vector3.Dot(second, offset), Vector3.Dot(third, offset));
                Vector4 outside = new Vector4(way.X - 1, way.Y - way.X, way.Z - way.Y, -way.Z) / slopes;
                float miss = MathF.Max(MathF.Max(outside.X, outside.Y), MathF.Max(MathF.Max(outside.Z, outside.W), 0));
                int pixel = row * pane.Across.Pixels + column;
                if (miss / Tie < misses[pixel])
                {
                    misses[pixel] = (byte)(miss / Tie);
                    for (int leg = 0; leg < dimensions; leg++)
                    {
                        local[piece.Path[leg]] = 2.0 * (piece.Cell[piece.Path[leg]] + way[leg]) / piece.Cells - 1;
                    }

                    found(pixel, piece.Element, local);
                }
            }
        }
    }

    private readonly record struct Block(int Left, int Right, int Bottom, int Top)
    {
        public bool IsEmpty => Left > Right || Bottom > Top;
    }

    private readonly record struct Piece(int Element, int Cells, Vector3 Cell, int[] Path);
}
