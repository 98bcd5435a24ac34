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
        int next = 0;
        for (int start = 0; start < values.Length; start += columns * stride)
        {
            foreach (double[] row in matrix)
            {
                for (int first = start; first < start + stride; first++)
                {
                    double sum = 0;
                    for (int column = 0; column < row.Length; column++)
                    {
                        sum += row[column] * values[first + column * stride];
                    }

                    result[next++] = sum;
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
