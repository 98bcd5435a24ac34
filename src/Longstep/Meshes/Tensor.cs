namespace Longstep;

/// <summary>
/// Applies matrices to values on a lattice of points, direction by direction. It serves set-up and output; steps use
/// kernels.
/// </summary>
internal static class Tensor
{
    /// <summary>Along one direction.</summary>
    /// <param name="matrix">A row for each new point.</param>
    /// <param name="values">The values.</param>
    /// <param name="stride">The distance between two values along the direction.</param>
    public static double[] Apply(double[][] matrix, ReadOnlySpan<double> values, int stride)
    {
        int columns = matrix[0].Length;
        var result = new double[values.Length / columns * matrix.Length];
        for (int outer = 0; outer < values.Length / (columns * stride); outer++)
        {
            for (int row = 0; row < matrix.Length; row++)
            {
                Span<double> sums = result.AsSpan((outer * matrix.Length + row) * stride, stride);
                for (int column = 0; column < columns; column++)
                {
                    double entry = matrix[row][column];
                    ReadOnlySpan<double> terms = values.Slice((outer * columns + column) * stride, stride);
                    for (int i = 0; i < sums.Length; i++)
                    {
                        sums[i] += entry * terms[i];
                    }
                }
            }
        }

        return result;
    }

    /// <summary>
    /// A matrix for each direction, on points that have so many items each. A null matrix keeps its direction's
    /// <paramref name="count"/> points.
    /// </summary>
    public static double[] Apply(IReadOnlyList<double[][]?> matrices, double[] values, int items, int count = 0)
    {
        int stride = items;
        foreach (double[][]? matrix in matrices)
        {
            values = matrix is null ? values : Apply(matrix, values, stride);
            stride *= matrix?.Length ?? count;
        }

        return values;
    }

    /// <summary>The same matrix along each direction.</summary>
    public static double[] ApplyAll(double[][] matrix, int dimensions, double[] values, int items = 1) =>
        Apply([.. Enumerable.Repeat(matrix, dimensions)], values, items);
}
