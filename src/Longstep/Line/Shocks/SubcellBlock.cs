namespace Longstep;

/// <summary>In a kernel: the subcells of a block's elements.</summary>
/// <param name="k">The kernel.</param>
/// <param name="grid">The subcells on [-1, 1].</param>
/// <param name="geometry">The elements.</param>
/// <param name="values">
/// Null without a cross-section. Else: the parts of the two end cells that count in the totals, each cell's inverse
/// volume, each edge's area, and on an even grid the matrices to the means and back.
/// </param>
internal sealed class SubcellBlock(KernelBuilder k, SubcellGrid grid, BlockGeometry geometry, Address? values)
{
    private readonly int count = grid.Widths.Length;

    public ILineMap ToMeans => Map(grid.ToMeans, 0);

    public ILineMap FromMeans => Map(grid.FromMeans, 1);

    private int FirstMatrix => 2 * count + 3;

    public static int Items(SubcellGrid grid)
    {
        int count = grid.Widths.Length;
        return 2 * count + 3 + (grid.IsNodal ? 0 : 2 * count * count);
    }

    /// <summary>Where a cell's value belongs.</summary>
    public Expr X(Position cell) => geometry.At(k.Table(count, i => (grid.Points[i] + 1) / 2)[cell]);

    public Expr EdgeX(Position edge) => geometry.At(k.Table(count + 1, i => (grid.Edges[i] + 1) / 2)[edge]);

    /// <summary>On [-1, 1].</summary>
    public Expr InverseVolume(Position cell) =>
        values is null ? k.Table(count, i => 1 / grid.Widths[i])[cell] : values[cell + 2];

    public Expr EdgeArea(Position edge) => values is null ? 1 : values[edge + count + 2];

    /// <summary>From the nodes to the first two subcells and the last two.</summary>
    public void EndMeans(NodeLine u, Action<Position, Expr[]> point)
    {
        if (values is null)
        {
            new MirrorMatrix([.. grid.ToMeans[..2], .. grid.ToMeans[^2..]], 1).Apply(k, u, point);
            return;
        }

        new DenseMap(values + FirstMatrix, 2).Apply(k, u, point);
        new DenseMap(values + FirstMatrix + (count - 2) * count, 2).Apply(k, u, (cell, mean) => point(cell + 2, mean));
    }

    /// <summary>Gives the fluxes on each cell's left edge and on its right one.</summary>
    /// <param name="first">The flux on the element's left face.</param>
    /// <param name="last">That on its right one.</param>
    /// <param name="across">On an inner edge: the flux that the left cell sees, then the right one's if that differs.</param>
    public (NodeLine Left, NodeLine Right) Fluxes(Expr[] first, Expr[] last, Func<Position, Expr[]> across)
    {
        int size = first.Length;
        (NodeLine left, NodeLine right) = (NodeLine.Scratch(k, count, size), NodeLine.Scratch(k, count, size));
        (left[0], right[count - 1]) = (first, last);
        k.For(1, count, edge =>
        {
            Expr[] flux = k.Pin(across(edge));
            (right[edge - 1], left[edge]) = (flux[..size], flux[^size..]);
        });

        // An end node on an axis has no weight in the totals, so its neighbour takes over what flows into it.
        if (values is not null && grid.IsNodal && count > 2)
        {
            Expr[] Between(Expr[] face, Expr[] edge, Expr counted) =>
                Blocks.AddScaled(edge, 1 - counted, Blocks.Subtract(face, edge));
            left[1] = Between(left[0], left[1], values[0]);
            right[count - 2] = Between(right[count - 1], right[count - 2], values[1]);
        }

        return (left, right);
    }

    private ILineMap Map(double[][] matrix, int place) =>
        grid.IsNodal ? new IdentityMap()
        : values is null ? new MirrorMatrix(matrix, 1)
        : new DenseMap(values + FirstMatrix + place * count * count, count);
}
