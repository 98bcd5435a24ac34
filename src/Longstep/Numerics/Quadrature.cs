namespace Longstep;

/// <summary>Gauss-type points and weights on [-1, 1], in ascending order.</summary>
internal static class Quadrature
{
    /// <summary>The Legendre polynomial of degree <paramref name="n"/> and its derivative.</summary>
    public static (double Value, double Slope) Legendre(int n, double x)
    {
        double previous = 0,
            value = 1,
            slope = 0;
        for (int k = 1; k <= n; k++)
        {
            slope = k * value + x * slope;
            (previous, value) = (value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
        }

        return (value, slope);
    }

    public static (double[] Points, double[] Weights) Lobatto(int count)
    {
        int p = count - 1;
        double[] points = new double[count],
            weights = new double[count];
        for (int i = 0; 2 * i <= p; i++)
        {
            double x =
                i == 0 ? -1
                : 2 * i == p ? 0
                : Root(-Math.Cos(Math.PI * i / p), y =>
                {
                    (double value, double slope) = Legendre(p, y);
                    return (y * y - 1) * slope / (p * (p + 1) * value);
                });
            double height = Legendre(p, x).Value;
            points[p - i] = -x;
            points[i] = x;
            weights[i] = weights[p - i] = 2 / (p * (p + 1) * height * height);
        }

        return (points, weights);
    }

    public static (double[] Points, double[] Weights) Gauss(int count)
    {
        double[] points = new double[count],
            weights = new double[count];
        for (int i = 0; i < count; i++)
        {
            double x = points[i] = Root(-Math.Cos(Math.PI * (i + 0.75) / (count + 0.5)), y =>
            {
                (double value, double slope) = Legendre(count, y);
                return value / slope;
            });
            double steepness = Legendre(count, x).Slope;
            weights[i] = 2 / ((1 - x * x) * steepness * steepness);
        }

        return (points, weights);
    }

    /// <summary>The Radau points that include the right end.</summary>
    public static double[] Radau(int count)
    {
        var points = new double[count];
        for (int i = 0; i < count; i++)
        {
            points[count - 1 - i] = i == 0 ? 1 : Root(Math.Cos(Math.PI * (2 * i + 0.25) / (2 * count - 0.5)), y =>
                    {
                        (double value, double slope) = Legendre(count, y);
                        (double lower, double lowerSlope) = Legendre(count - 1, y);
                        return (value - lower) / (slope - lowerSlope - (value - lower) / (y - 1));
                    });
        }

        return points;
    }

    private static double Root(double x, Func<double, double> newtonStep)
    {
        for (int pass = 0; pass < 50; pass++)
        {
            double step = newtonStep(x);
            x -= step;
            if (Math.Abs(step) < 1e-15)
            {
                break;
            }
        }

        return x;
    }
}
