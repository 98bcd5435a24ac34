using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// In a kernel: joins two adjacent segments into one by eliminating the face between them. Where the right one is padding,
/// the left one stays as it is.
/// </summary>
internal sealed class Join(BlockShape shape)
{
    /// <summary>The blocks of a segment's matrix, which has two faces of two nodes each.</summary>
    public const int SegmentBlocks = 16;

    // Three faces, of two blocks each.
    private const int Order = 6;

    // The joined matrix has the middle face first, then the outer two. These are its rows for the left segment's and the
    // right segment's.
    private static readonly int[] LeftRows = [2, 3, 0, 1],
        RightRows = [0, 1, 4, 5];

    private readonly Elimination elimination = new(Order, 2, shape);
    private readonly int size = shape.Size,
        entries = shape.Size * shape.Size;

    public int FactorVectors => elimination.FactorVectors;

    /// <summary>Where a segment keeps a block of its matrix. A symmetric one keeps only its lower half.</summary>
    public int BlockOf(int row, int column) =>
        (shape.IsSymmetric && column > row ? column * 4 + row : row * 4 + column) * entries;

    /// <summary>
    /// Hands a matrix of <paramref name="order"/> blocks a side, stored block by block, to an elimination.
    /// </summary>
    public static BlockRows RowsOf(Tile tile, int order, int size) =>
        (i, j, firstRow, rows) => tile.Read(((i * order + j) * size + firstRow) * size, rows * size);

    /// <summary>
    /// The segments' matrices are read by position. <paramref name="joined"/> may be where the left one is.
    /// </summary>
    public void Factor(
        KernelBuilder k,
        Address factors,
        Func<Position, Expr> left,
        Func<Position, Expr> right,
        Expr isReal,
        Address joined
    )
    {
        Expr Part(Func<Position, Expr> segment, int[] rows, int i, int j, Position entry) =>
            (Array.IndexOf(rows, i), Array.IndexOf(rows, j)) is (int row and >= 0, int column and >= 0)
                ? segment(entry + BlockOf(row, column))
                : 0;
        BlockRows matrix = Gather(k, (i, j, entry) =>
            Part(left, LeftRows, i, j, entry) + Part(right, RightRows, i, j, entry)
        );
        elimination.Factor(k, factors, 1, matrix, (i, j, entry, value) =>
        {
            Position at = (i * 4 + j) * entries + entry;
            joined[at] = If(isReal, value, left(at));
        });
    }

    /// <summary>
    /// Gives what <see cref="Backward"/> needs for the middle face, and the joined segment's right-hand side.
    /// </summary>
    public (Expr[] Middle, Expr[] Joined) Forward(
        KernelBuilder k,
        Address factors,
        Expr[] left,
        Expr[] right,
        Expr isReal
    )
    {
        int face = 2 * size;
        Expr[] y = elimination.Forward(
            k,
            factors,
            [.. Build(face, i => left[face + i] + right[i]), .. left[..face], .. right[face..]]
        );
        return (y[..face], Build(2 * face, i => If(isReal, y[face + i], left[i])));
    }

    /// <summary>The solution on the middle face, from that on the outer two.</summary>
    public Expr[] Backward(KernelBuilder k, Address factors, Expr[] middle, Expr[] outer, Expr isReal)
    {
        Expr[] x = elimination.Backward(k, factors, [.. middle, .. outer]);
        return Build(2 * size, i => If(isReal, x[i], outer[2 * size + i]));
    }

    private BlockRows Gather(KernelBuilder k, Func<int, int, Position, Expr> entry)
    {
        var tile = new Tile(k, Order * Order * entries, inRegisters: size == 1);
        k.Sized(size == 1 ? KernelBuilder.Unrolled : KernelBuilder.Looped, () => k.For(0, entries, e =>
            {
                for (int block = 0; block < Order * Order; block++)
                {
                    tile[e + block * entries] = entry(block / Order, block % Order, e);
                }
            }));
        return RowsOf(tile, Order, size);
    }
}
