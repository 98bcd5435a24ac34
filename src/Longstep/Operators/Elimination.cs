namespace Longstep;

/// <summary>Some rows of a block of a matrix, in a kernel.</summary>
internal delegate Expr[] BlockRows(Position row, Position column, Position firstRow, int rows);

/// <summary>
/// The blocks of the implicit operator's matrix: their size, and whether the matrix is scalar and symmetric.
/// </summary>
internal sealed record BlockShape(int Size, bool IsSymmetric);

/// <summary>
/// In a kernel: eliminates the first unknowns of a small dense matrix of blocks, one system in each lane.
/// Every stage of the direct solver is this, on another matrix. Symmetric matrices get L D Lᵀ; others get L U.
/// </summary>
/// <param name="order">The number of block rows.</param>
/// <param name="pivots">How many of them are eliminated.</param>
/// <param name="shape">The blocks.</param>
internal sealed class Elimination(int order, int pivots, BlockShape shape)
{
    private readonly int size = shape.Size,
        entries = shape.Size * shape.Size;

    // A large block is worked on a row at a time, to stay in the registers.
    private readonly int band = shape.Size <= 3 ? shape.Size : 1;

    /// <summary>
    /// The vectors that the factors take: L below the diagonal, the inverted pivots on it, and U above.
    /// </summary>
    public int FactorVectors => order * order * entries;

    private bool IsSymmetric => shape.IsSymmetric;

    /// <summary>
    /// Factors the matrix, and hands over the Schur complement (of a symmetric matrix, its lower half) entry by entry.
    /// </summary>
    public void Factor(
        KernelBuilder k,
        Address factors,
        int operationsPerEntry,
        BlockRows matrix,
        Action<Position, Position, Position, Expr> schur
    )
    {
        int operations = order * order * entries * (pivots * size / 3 + operationsPerEntry) / (IsSymmetric ? 2 : 1);
        k.Sized(operations, () =>
        {
            // The current row of L D, where the matrix is symmetric.
            Tile scaled = k.Tile(IsSymmetric ? pivots : 0);
            Address At(Position i, Position j) => factors + (i * order + j) * entries;
            void Reduce(Position i, Position j, Position depth, Action<Position, Expr[]> use) =>
                k.For(0, size / band, part =>
                {
                    Position first = part * (band * size);
                    use(
                        first,
                        k.Fold(0, depth, matrix(i, j, part * band, band), (m, sums) =>
                            IsSymmetric
                                ? [sums[0] - scaled[m] * At(j, m)[0]]
                                : Blocks.MultiplyAdd(
                                    sums,
                                    -1,
                                    At(i, m).Read(first, band * size),
                                    At(m, j).Read(0, entries),
                                    size
                                )
                        )
                    );
                });
            void Lower(Position i, Position count) => k.For(0, count, j => Reduce(i, j, j, (first, rows) =>
                    {
                        if (IsSymmetric)
                        {
                            scaled[j] = rows[0];
                        }

                        At(i, j).Write(first, Blocks.Multiply(rows, At(j, j).Read(0, entries), size));
                    }));

            k.For(0, pivots, i =>
            {
                Lower(i, i);
                k.For(i, IsSymmetric ? i + 1 : order, j =>
                    Reduce(i, j, i, (first, rows) => At(i, j).Write(first, IsSymmetric ? [1 / rows[0]] : rows))
                );
                if (!IsSymmetric)
                {
                    Invert(k, At(i, i));
                }
            });
            k.For(pivots, order, i =>
            {
                Lower(i, pivots);
                k.For(pivots, IsSymmetric ? i + 1 : order, j => Reduce(i, j, pivots, (first, rows) =>
                    {
                        for (int entry = 0; entry < rows.Length; entry++)
                        {
                            schur(i - pivots, j - pivots, first + entry, rows[entry]);
                        }
                    }));
            });
        });
    }

    /// <summary>
    /// From the right-hand side, gives what <see cref="Backward"/> needs for each pivot, then the right-hand side of
    /// the Schur complement.
    /// </summary>
    public Expr[] Forward(KernelBuilder k, Address factors, Expr[] rightHandSide) =>
        Substitute(k, rightHandSide, y => k.For(0, pivots, j =>
            {
                Expr[] known = y.Read(j * size, size);
                k.For(j + 1, order, i =>
                    y.Write(
                        i * size,
                        Blocks.MultiplyAdd(
                            y.Read(i * size, size),
                            -1,
                            factors.Read((i * order + j) * entries, entries),
                            known,
                            size
                        )
                    )
                );
                if (IsSymmetric)
                {
                    y[j] = known[0] * factors[j * (order + 1)];
                }
            }));

    /// <summary>
    /// From the pivots' part of <see cref="Forward"/> and then the solution for the rest, gives the whole solution.
    /// </summary>
    public Expr[] Backward(KernelBuilder k, Address factors, Expr[] values) => Substitute(k, values, y =>
        {
            void Remove(Position j, Position rows)
            {
                Expr[] known = y.Read(j * size, size);
                k.For(0, rows, step =>
                {
                    // The next pivot comes first, since everything else waits for it.
                    Position i = rows - 1 - step;
                    Expr[] block = factors.Read((IsSymmetric ? j * order + i : i * order + j) * entries, entries);
                    y.Write(i * size, Blocks.MultiplyAdd(y.Read(i * size, size), -1, block, known, size));
                });
            }

            k.For(pivots, order, j => Remove(j, pivots));
            k.For(0, pivots, step =>
            {
                Position j = pivots - 1 - step;
                if (!IsSymmetric)
                {
                    y.Write(
                        j * size,
                        Blocks.Apply(factors.Read(j * ((order + 1) * entries), entries), y.Read(j * size, size))
                    );
                }

                Remove(j, j);
            });
        });

    private Expr[] Substitute(KernelBuilder k, Expr[] values, Action<Tile> sweep)
    {
        k.Sized(pivots * (2 * order - pivots) * entries / 2, () =>
        {
            Tile y = k.Tile(values.Length);
            y.Write(0, values);
            sweep(y);
            values = y.Read(0, values.Length);
        });
        return values;
    }

    // The scalar pivots inside a block change sign as the step grows, so a block is inverted as a whole.
    private void Invert(KernelBuilder k, Address block)
    {
        if (size <= 3)
        {
            block.Write(0, Blocks.Inverse(block.Read(0, entries)));
            return;
        }

        // Gauss-Jordan on [block, identity], each lane swapping rows as it needs.
        int width = 2 * size;
        Address rows = k.Scratch(size * width);
        rows.Write(0, Expr.Build(size * width, i => i % width < size ? block[i / width * size + i % width]
                : i % width - size == i / width ? 1
                : 0));
        k.Loop(0, size, j =>
        {
            Address pivot = rows + j * width;
            k.Loop(j + 1, size, i =>
            {
                Address other = rows + i * width;
                Expr swaps = Expr.Abs(other[j]) > Expr.Abs(pivot[j]);
                for (int column = 0; column < width; column++)
                {
                    (Expr upper, Expr lower) = (pivot[column], other[column]);
                    (pivot[column], other[column]) = (Expr.If(swaps, lower, upper), Expr.If(swaps, upper, lower));
                }
            });
            Expr reciprocal = 1 / pivot[j];
            Expr[] unit = k.Pin(Array.ConvertAll(pivot.Read(0, width), entry => entry * reciprocal));
            k.Loop(0, size, i =>
            {
                Address row = rows + i * width;
                Expr factor = row[j];
                row.Write(0, Expr.Build(width, column => row[column] - factor * unit[column]));
            });
            pivot.Write(0, unit);
        });
        block.Write(0, Expr.Build(entries, i => rows[i / size * width + size + i % size]));
    }
}
