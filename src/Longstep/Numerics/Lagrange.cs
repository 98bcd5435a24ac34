namespace Longstep;

/// <summary>The Lagrange polynomials of a set of points, in barycentric form.</summary>
internal sealed class Lagrange
{
    private readonly double[] points;
    private readonly double[] barycentric;

    public Lagrange(double[] points)
    {
        this.points = points;
        barycentric = new double[points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            double product = 1;
            for (int j = 0; j < points.Length; j++)
            {
                product *= i == j ? 1 : points[i] - points[j];
            }

            barycentric[i] = 1 / product;
        }
    }

    /// <summary>Every polynomial's value at <paramref name="x"/>.</summary>
    public double[] At(double x)
    {
        var values = new double[points.Length];
        double sum = 0;
        for (int i = 0; i < points.Length; i++)
        {
            if (Math.Abs(x - points[i]) < 1e-100)
            {
                Array.Clear(values);
                values[i] = 1;
                return values;
            }

            sum += values[i] = barycentric[i] / (x - points[i]);
        }

        for (int i = 0; i < points.Length; i++)
        {
            values[i] /= sum;
        }

        return values;
    }

    /// <summary>Row i holds every polynomial's slope at point i.</summary>
    public double[][] Derivative()
    {
        var matrix = new double[points.Length][];
        for (int i = 0; i < points.Length; i++)
        {
            double[] row = matrix[i] = new double[points.Length];
            for (int j = 0; j < points.Length; j++)
            {
                if (j != i)
                {
                    row[j] = barycentric[j] / (barycentric[i] * (points[i] - points[j]));
                    row[i] -= row[j];
                }
            }
        }

        return matrix;
    }

    /// <summary>
    /// Every polynomial's integral, times <paramref name="weight"/> where one is given (of degree below the number of
    /// points).
    /// </summary>
    public double[] Integral(double from, double to, Func<double, double>? weight = null)
    {
        (double[] at, double[] weights) = Quadrature.Gauss(points.Length);
        var integrals = new double[points.Length];
        for (int q = 0; q < at.Length; q++)
        {
            double x = from + (to - from) * (at[q] + 1) / 2;
            double[] values = At(x);
            for (int i = 0; i < values.Length; i++)
            {
                integrals[i] += (to - from) / 2 * weights[q] * values[i] * (weight?.Invoke(x) ?? 1);
            }
        }

        return integrals;
    }
}
