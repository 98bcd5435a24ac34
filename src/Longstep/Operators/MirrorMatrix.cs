namespace Longstep;

/// <summary>In a kernel: a linear map from one line of points to another.</summary>
internal interface ILineMap
{
    /// <summary>Hands over the items of each point of the result. The input may be overwritten as they come.</summary>
    void Apply(KernelBuilder k, NodeLine input, Action<Position, Expr[]> point);
}

/// <summary>
/// A matrix that keeps (sign 1) or flips (sign -1) the mirror symmetry of a vector, as all element matrices do.
/// Applied to the even and odd parts of the vector, it takes half the work.
/// </summary>
internal sealed class MirrorMatrix : ILineMap
{
    private readonly double[] folded;
    private readonly int rows,
        sign;

    public MirrorMatrix(double[][] matrix, int sign)
    {
        (rows, Columns, this.sign) = (matrix.Length, matrix[0].Length, sign);
        folded = new double[(rows + 1) / 2 * Columns];
        for (int i = 0; 2 * i < rows; i++)
        {
            for (int j = 0; j < Columns; j++)
            {
                double own = matrix[i][j],
                    mirrored = matrix[i][Columns - 1 - j];
                double entry = 2 * j + 1 <= Columns ? (own + mirrored) / 2 : (mirrored - own) / 2;
                bool vanishesBySymmetry = 2 * i + 1 == rows && (2 * j + 1 <= Columns) == (sign < 0);
                folded[i * Columns + j] = vanishesBySymmetry ? 0 : entry;
            }
        }
    }

    public int Columns { get; }

    /// <summary>
    /// Calls <paramref name="pair"/> for each position and its mirror image, and <paramref name="middle"/> for one that
    /// is its own.
    /// </summary>
    public static void ForPairs(KernelBuilder k, int count, Action<Position, Position> pair, Action<Position> middle)
    {
        k.For(0, count / 2, i => pair(i, count - 1 - i));
        if (count % 2 == 1)
        {
            middle(count / 2);
        }
    }

    public void Apply(KernelBuilder k, NodeLine input, Action<Position, Expr[]> point) =>
        Apply(k, input.Items, input.Fold(k), point);

    /// <summary>Multiplies several folded vectors, and hands over each row's results.</summary>
    public void Apply(KernelBuilder k, int vectors, Func<int, int, Expr> foldedInput, Action<Position, Expr[]> row) =>
        Apply(k, vectors, foldedInput, row, (i, mirror, low, high) =>
        {
            row(i, low);
            row(mirror, high);
        });

    public void Apply(
        KernelBuilder k,
        int vectors,
        Func<int, int, Expr> foldedInput,
        Action<Position, Expr[]> middle,
        Action<Position, Position, Expr[], Expr[]> pair
    )
    {
        Address table = k.Table(folded);
        Expr[] Sum(Position i, int from, int to)
        {
            Expr[] sums = Expr.Build(vectors, _ => 0);
            for (int j = from; j < to; j++)
            {
                Expr entry = table[i * Columns + j];
                sums = k.Pin(Expr.Build(vectors, v => sums[v] + entry * foldedInput(v, j)));
            }

            return sums;
        }

        int evens = (Columns + 1) / 2;
        ForPairs(
            k,
            rows,
            (i, mirror) =>
            {
                Expr[] even = Sum(i, 0, evens),
                    odd = Sum(i, evens, Columns);
                pair(
                    i,
                    mirror,
                    Expr.Build(vectors, v => even[v] + odd[v]),
                    Expr.Build(vectors, v => sign > 0 ? even[v] - odd[v] : odd[v] - even[v])
                );
            },
            i => middle(i, Sum(i, 0, Columns))
        );
    }

    /// <summary>
    /// Folds the variables of an element, whose values come node by node: a point gets the sum of its pair, and its
    /// mirror image the difference.
    /// </summary>
    public static Func<int, int, Expr> FoldVariables(
        KernelBuilder k,
        int points,
        int variables,
        Func<int, int, Expr> value
    )
    {
        var tile = new Tile(k, points * variables, inRegisters: points * variables <= Tile.MostInRegisters);
        for (int c = 0; c < variables; c++)
        {
            for (int j = 0; 2 * j < points; j++)
            {
                int mirror = points - 1 - j;
                Expr low = value(j, c);
                if (j == mirror)
                {
                    tile[j * variables + c] = low;
                    continue;
                }

                Expr high = value(mirror, c);
                tile[j * variables + c] = low + high;
                tile[mirror * variables + c] = low - high;
            }
        }

        return (c, j) => tile[j * variables + c];
    }
}
