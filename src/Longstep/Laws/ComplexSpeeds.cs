using System.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Longstep;

/// <summary>Decides whether a flux Jacobian has complex eigenvalues, whatever the units of its variables.</summary>
internal static class ComplexSpeeds
{
    /// <summary>An eigenvalue whose imaginary part is more than round-off, or null.</summary>
    public static Complex? Find(double[] jacobian, int size)
    {
        // A state that is not finite is another fault, with a message of its own.
        if (!Array.TrueForAll(jacobian, entry => Math.Abs(entry) < 1e150))
        {
            return null;
        }

        Matrix<double> matrix = Matrix<double>.Build.DenseOfRowMajor(size, size, jacobian);
        Balance(matrix);
        double norm = matrix.FrobeniusNorm();
        try
        {
            // Round-off moves an eigenvalue that is repeated m times by its m-th root.
            Complex worst =
                norm == 0
                    ? 0
                    : (matrix / norm).Evd(Symmetricity.Asymmetric).EigenValues.MaxBy(value => value.Imaginary);
            return worst.Imaginary > Math.Pow(1e-13, 1.0 / Math.Min(size, 4)) ? worst * norm : null;
        }
        catch (NonConvergenceException)
        {
            return null;
        }
    }

    // Osborne (1960): rescales the variables until each row weighs as much as its column. Where one is empty, the other
    // has no effect.
    private static void Balance(Matrix<double> matrix)
    {
        for (int pass = 0; pass < 30 * matrix.RowCount; pass++)
        {
            int i = pass % matrix.RowCount;
            double diagonal = matrix[i, i];
            matrix[i, i] = 0;
            double row = matrix.Row(i).L1Norm(),
                column = matrix.Column(i).L1Norm(),
                weight = Math.Sqrt(row) * Math.Sqrt(column);
            for (int j = 0; j < matrix.RowCount; j++)
            {
                (matrix[i, j], matrix[j, i]) =
                    weight == 0 ? (0, 0) : (matrix[i, j] / row * weight, matrix[j, i] / column * weight);
            }

            matrix[i, i] = diagonal;
        }
    }
}
