using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Small square matrices, stored row by row. One of a single entry stands for that multiple of the identity.
/// </summary>
internal static class Blocks
{
    public static int SizeOf(int entries) => (int)Math.Sqrt(entries);

    public static double RowTimes(ReadOnlySpan<double> matrix, int row, ReadOnlySpan<double> x)
    {
        if (matrix.Length == 1)
        {
            return matrix[0] * x[row];
        }

        double sum = 0;
        for (int j = 0; j < x.Length; j++)
        {
            sum += matrix[row * x.Length + j] * x[j];
        }

        return sum;
    }

    public static Expr[] Apply(Expr[] matrix, Expr[] x) =>
        Build(x.Length, i =>
            matrix.Length == 1 ? matrix[0] * x[i] : Sum(x.Length, j => matrix[i * x.Length + j] * x[j])
        );

    /// <summary>
    /// start + sign a b, where a and start may be only some rows. Each product joins a running sum, so it fuses.
    /// </summary>
    public static Expr[] MultiplyAdd(Expr[] start, int sign, Expr[] a, Expr[] b, int size)
    {
        int columns = b.Length / size;
        return Build(start.Length, i =>
        {
            Expr sum = start[i];
            for (int m = 0; m < size; m++)
            {
                Expr product = a[i / columns * size + m] * b[m * columns + i % columns];
                sum = sign > 0 ? sum + product : sum - product;
            }

            return sum;
        });
    }

    public static Expr[] Multiply(Expr[] a, Expr[] b, int size) =>
        MultiplyAdd(Zeros(a.Length * b.Length / (size * size)), 1, a, b, size);

    public static Expr[] Scale(Expr factor, Expr[] values) => Array.ConvertAll(values, value => factor * value);

    public static Expr[] Add(Expr[] a, Expr[] b) => Build(a.Length, i => a[i] + b[i]);

    /// <summary>a + factor b.</summary>
    public static Expr[] AddScaled(Expr[] a, Expr factor, Expr[] b) => Build(a.Length, i => a[i] + factor * b[i]);

    public static Expr[] Mean(Expr[] a, Expr[] b) =>
        Build(a.Length, i => ReferenceEquals(a[i], b[i]) ? a[i] : 0.5 * (a[i] + b[i]));

    public static Expr[] Choose(Expr condition, Expr[] then, Expr[] otherwise) =>
        Build(then.Length, i => If(condition, then[i], otherwise[i]));

    /// <summary>The Euclidean length.</summary>
    public static Expr Length(Expr[] vector) =>
        Array.FindAll(vector, part => !part.IsZero) is [var only] ? Abs(only) : Sqrt(Dot(vector, vector));

    public static Expr[] Subtract(Expr[] a, Expr[] b) => Build(a.Length, i => a[i] - b[i]);

    public static Expr Dot(Expr[] a, Expr[] b) => Sum(a.Length, i => a[i] * b[i]);

    public static Expr Trace(Expr[] matrix) => Sum(matrix.Length, i => IsDiagonal(i, matrix.Length) ? matrix[i] : 0);

    /// <summary>
    /// The magnitude of the sum of the squared eigenvalues, which does not depend on the units of the variables.
    /// </summary>
    public static Expr SquareTrace(Expr[] matrix) => Abs(Trace(Multiply(matrix, matrix, SizeOf(matrix.Length))));

    /// <summary>
    /// Gauss's elimination without pivoting, for a matrix whose leading blocks are regular, as those of I - h J are for
    /// a decay.
    /// </summary>
    public static Expr[] Solve(Expr[] matrix, Expr[] known)
    {
        int size = known.Length;
        Expr[][] rows = [.. matrix.Chunk(size).Select(Expr[] (row, i) => [.. row, known[i]])];
        for (int pivot = 0; pivot < size; pivot++)
        {
            Expr[] unit = rows[pivot] = Scale(1 / rows[pivot][pivot], rows[pivot]);
            foreach (int row in Enumerable.Range(0, size).Where(row => row != pivot))
            {
                rows[row] = Subtract(rows[row], Scale(rows[row][pivot], unit));
            }
        }

        return Array.ConvertAll(rows, row => row[size]);
    }

    public static Expr[] Zeros(int count) => Build(count, _ => 0);

    public static Expr[] AddIdentity(Expr[] matrix, Expr multiple) =>
        Build(matrix.Length, i => IsDiagonal(i, matrix.Length) ? matrix[i] + multiple : matrix[i]);

    /// <summary>The paper's interface matrix: the larger of the two on the diagonal, and their mean off it.</summary>
    public static Expr[] Interface(Expr[] left, Expr[] right) =>
        Build(left.Length, i => IsDiagonal(i, left.Length) ? Larger(left[i], right[i]) : 0.5 * (left[i] + right[i]));

    /// <summary>The inverse of a matrix of size 1 to 3, by cofactors, so that no pivot can vanish.</summary>
    public static Expr[] Inverse(Expr[] a)
    {
        Expr At(int row, int column) => a[row % 3 * 3 + column % 3];
        Expr[] adjugate = a.Length switch
        {
            1 => [1],
            4 => [a[3], -a[1], -a[2], a[0]],
            _ => Build(9, i =>
                At(i % 3 + 1, i / 3 + 1) * At(i % 3 + 2, i / 3 + 2)
                - At(i % 3 + 1, i / 3 + 2) * At(i % 3 + 2, i / 3 + 1)
            ),
        };
        int size = SizeOf(a.Length);
        Expr reciprocal = 1 / Sum(size, j => a[j] * adjugate[j * size]);
        return Build(a.Length, i => adjugate[i] * reciprocal);
    }

    private static bool IsDiagonal(int entry, int entries) => entry % (SizeOf(entries) + 1) == 0;
}
