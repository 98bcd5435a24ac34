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

    /// <summary>
    /// An end node on an axis has no weight in the totals, so its neighbour takes over what flows into it. The fluxes
    /// are those on each cell's left and right edge.
    /// </summary>
    public void PassThroughLightEnds(NodeLine leftFluxes, NodeLine rightFluxes)
    {
        if (values is null || !grid.IsNodal || count == 2)
        {
            return;
        }

        Expr[] Between(Expr[] face, Expr[] edge, Expr counted) =>
            Expr.Build(face.Length, c => edge[c] + (1 - counted) * (face[c] - edge[c]));
        leftFluxes[1] = Between(leftFluxes[0], leftFluxes[1], values[0]);
        rightFluxes[count - 2] = Between(rightFluxes[count - 1], rightFluxes[count - 2], values[1]);
    }

    private ILineMap Map(double[][] matrix, int place) =>
        grid.IsNodal ? new IdentityMap()
        : values is null ? new MirrorMatrix(matrix, 1)
        : new DenseMap(values + FirstMatrix + place * count * count, count);
}
