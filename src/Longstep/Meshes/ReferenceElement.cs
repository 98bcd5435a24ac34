using System.Collections.Concurrent;

namespace Longstep;

/// <summary>The nodes and matrices of an element of one degree, on [-1, 1].</summary>
internal sealed class ReferenceElement
{
    private static readonly ConcurrentDictionary<int, ReferenceElement> ByDegree = new();

    private ReferenceElement(int degree)
    {
        Degree = degree;
        (Nodes, Weights) = Quadrature.Lobatto(degree + 1);
        Basis = new Lagrange(Nodes);
        Derivative = Basis.Derivative();
        WeightEdges = new double[degree + 2];
        for (int i = 0; i <= degree + 1; i++)
        {
            WeightEdges[i] =
                i == 0 ? -1
                : i > degree ? 1
                : WeightEdges[i - 1] + Weights[i - 1];
        }

        Delta = InflowSpectralRadius();
    }

    public int Degree { get; }

    public double[] Nodes { get; }

    public double[] Weights { get; }

    /// <summary>The element cut into intervals as long as the weights; each holds its node.</summary>
    public double[] WeightEdges { get; }

    public Lagrange Basis { get; }

    public double[][] Derivative { get; }

    /// <summary>
    /// The δ of the CFL number: the spectral radius of the derivative without its first row and column.
    /// </summary>
    public double Delta { get; }

    public static ReferenceElement Of(int degree) => ByDegree.GetOrAdd(degree, p => new ReferenceElement(p));

    /// <summary>From the nodes to the Lobatto points of another degree.</summary>
    public double[][] Interpolation(int degree) => Array.ConvertAll(Quadrature.Lobatto(degree + 1).Points, Basis.At);

    /// <summary>
    /// The weak form of -∂f/∂x. Its columns: the flux at the left face, f at the Lobatto points of the given degree,
    /// the flux at the right face.
    /// </summary>
    public double[][] Divergence(int degree)
    {
        double[] weights = Quadrature.Lobatto(degree + 1).Weights;
        double[][] values = Interpolation(degree);
        var matrix = new double[Degree + 1][];
        for (int i = 0; i <= Degree; i++)
        {
            matrix[i] = new double[degree + 3];
            for (int q = 0; q <= degree; q++)
            {
                for (int j = 0; j <= Degree; j++)
                {
                    matrix[i][q + 1] += weights[q] * values[q][j] * Derivative[j][i] / Weights[i];
                }
            }
        }

        (matrix[0][0], matrix[Degree][^1]) = (1 / Weights[0], -1 / Weights[0]);
        return matrix;
    }

    /// <summary>The row that gives the coefficient of the Legendre polynomial of degree <paramref name="n"/>.</summary>
    public double[] Mode(int n)
    {
        var row = new double[Degree + 1];
        for (int i = 0; i <= Degree; i++)
        {
            // Lobatto's rule gives the highest polynomial the norm 2/P in place of 2/(2P + 1).
            row[i] = Weights[i] * Quadrature.Legendre(n, Nodes[i]).Value * (n < Degree ? n + 0.5 : n / 2.0);
        }

        return row;
    }

    // Gelfand's formula by repeated squaring: a few lines, where an eigenvalue package would slow every start.
    private double InflowSpectralRadius()
    {
        int n = Degree;
        double[] power = new double[n * n],
            square = new double[n * n];
        for (int i = 0; i < n; i++)
        {
            Array.Copy(Derivative[i + 1], 1, power, i * n, n);
        }

        double logarithm = 0;
        for (double exponent = 1; exponent < 1e14; exponent *= 2)
        {
            double norm = 0;
            foreach (double entry in power)
            {
                norm += Math.Abs(entry);
            }

            logarithm += Math.Log(norm) / exponent;
            Array.Clear(square);
            for (int i = 0; i < n * n; i++)
            {
                double entry = power[i] / (norm * norm);
                for (int j = 0, row = i - i % n, other = i % n * n; j < n; j++)
                {
                    square[row + j] += entry * power[other + j];
                }
            }

            (power, square) = (square, power);
        }

        return Math.Exp(logarithm);
    }
}
