using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Formulas without branches for the eigenvalues of a small matrix of formulas. They use only the characteristic
/// polynomial, which does not change with the units of the variables. Polynomials list their coefficients from the
/// leading 1 down.
/// </summary>
internal sealed class Spectrum
{
    private const double Blur = 0.02;
    private const int LaguerreSteps = 3;
    private const int LaguerreStepsForConstants = 40;

    // (1 - cos(acos(q) / 3)) / (1 - q) on [0, 1] in rising powers of q: its Chebyshev interpolant, within 5e-13.
    private static readonly double[] Trisection =
    [
        0.13397459621514068,
        -0.03269207030876698,
        0.015420443912128245,
        -0.009270724288245748,
        0.006318960544640743,
        -0.00463737426708869,
        0.003532514843230344,
        -0.0026615676817545344,
        0.0018423773795243153,
        -0.0010644030044204555,
        0.00045841608908421435,
        -0.0001265109234596961,
        1.6452601322760947e-05,
    ];

    // A variable that drives no other, or that no other drives, has its diagonal entry as an eigenvalue.
    private readonly List<Expr> isolated = [];

    // The rest of the matrix, less the mean of its eigenvalues.
    private readonly Expr[][] coupled;
    private readonly Expr center;
    private readonly int size;

    public Spectrum(Expr[] matrix)
    {
        int n = (int)Math.Round(Math.Sqrt(matrix.Length));
        List<int> rest = [.. Enumerable.Range(0, n)];
        bool IsIsolated(int i) =>
            rest.TrueForAll(j => j == i || matrix[i * n + j].IsZero)
            || rest.TrueForAll(j => j == i || matrix[j * n + i].IsZero);
        while (rest.FindIndex(IsIsolated) is >= 0 and var found)
        {
            isolated.Add(matrix[rest[found] * (n + 1)]);
            rest.RemoveAt(found);
        }

        size = rest.Count;
        Mean = Sum(n, i => matrix[i * (n + 1)]) * (1.0 / n);
        center = size == 0 ? 0 : Tidy(Sum(size, i => matrix[rest[i] * (n + 1)]) * (1.0 / size));
        coupled = [.. rest.Select(i => rest.Select(j => matrix[i * n + j] - (i == j ? center : 0)).ToArray())];
    }

    public Expr Mean { get; }

    /// <summary>The sum of the squares of the eigenvalues, from their mean.</summary>
    private Expr SumOfSquares =>
        field ??= Tidy(
            Sum(size, i => Square(coupled[i][i])) + 2 * Sum(size, i => Sum(i, j => coupled[i][j] * coupled[j][i]))
        );

    /// <summary>Their product, for three of them.</summary>
    private Expr Determinant =>
        field ??= Tidy(
            Sum(3, j =>
                coupled[0][j]
                * (
                    coupled[1][(j + 1) % 3] * coupled[2][(j + 2) % 3]
                    - coupled[1][(j + 2) % 3] * coupled[2][(j + 1) % 3]
                )
            )
        );

    /// <summary>
    /// The least and the greatest eigenvalue, if all are real: exact for up to three coupled variables, and else close
    /// outer bounds.
    /// </summary>
    public (Expr Least, Expr Most) Range()
    {
        if (size == 0)
        {
            return (isolated.Distinct().Aggregate(Smaller), isolated.Distinct().Aggregate(Larger));
        }

        (Expr below, Expr above) =
            size == 2 || (size == 3 && Determinant.IsZero) ? Symmetric()
            : size == 3 ? Cubic()
            : Bounds();
        return (isolated.Aggregate(center - below, Smaller), isolated.Aggregate(center + above, Larger));
    }

    /// <summary>
    /// <see cref="Range"/> for up to three coupled variables. For more it is the bound of Laguerre and Samuelson on
    /// each group that is coupled, which takes a few products and puts the sound of a gas a quarter too high.
    /// </summary>
    public (Expr Least, Expr Most) QuickRange()
    {
        if (size <= 3)
        {
            return Range();
        }

        List<(Expr Least, Expr Most)> ranges = [.. isolated.Select(speed => (speed, speed))];
        int[][] groups = Groups();
        if (groups.Length == 1)
        {
            Expr radius = Sqrt((size - 1.0) / size * Abs(SumOfSquares));
            ranges.Add((center - radius, center + radius));
        }
        else
        {
            ranges.AddRange(
                groups
                    .Select(group =>
                        new Spectrum([.. group.SelectMany(i => group.Select(j => coupled[i][j]))]).QuickRange()
                    )
                    .Select(range => (center + range.Least, center + range.Most))
            );
        }

        return (
            ranges.Select(range => range.Least).Aggregate(Smaller),
            ranges.Select(range => range.Most).Aggregate(Larger)
        );
    }

    /// <summary>1 where the imaginary parts of the eigenvalues outweigh the real ones.</summary>
    public Expr IsMostlyComplex() => size == 0 ? 0 : SumOfSquares < 0;

    /// <summary>1 where an eigenvalue is clearly complex, and where round-off leaves that open.</summary>
    public Expr MayBeComplex()
    {
        if (size <= 3)
        {
            Expr squares = size == 0 ? 0 : SumOfSquares;
            return size < 3 || Determinant.IsZero
                ? squares < 0
                : (1 + 1e-6) * Pow(squares, 3) < 54 * Square(Determinant);
        }

        // Sturm's test fails on repeated roots, so they are first spread apart; that hides imaginary parts below the
        // blur.
        Expr scale = Sqrt(
            Abs(SumOfSquares) * (1.0 / size)
                + 1e-6 * Sum(size * size, i => Abs(coupled[i / size][i % size] * coupled[i % size][i / size]))
        );
        Expr[] p = Spread(Scaled(Characteristic(), If(scale > 0, 1 / scale, 1)));
        Expr[] q = Build(size, k => p[k] * ((double)(size - k) / size));
        Expr allReal = 1;
        while (q.Length > 1)
        {
            Expr shift = p[1] - q[1];
            Expr[] remainder = Build(q.Length - 1, k =>
                p[k + 2] - (k + 2 < q.Length ? q[k + 2] : 0) - shift * q[k + 1]
            );
            Expr inverse = 1 / remainder[0];
            allReal &= remainder[0] < 0;
            (p, q) = (q, Build(remainder.Length, k => k == 0 ? 1 : remainder[k] * inverse));
        }

        return !allReal;
    }

    /// <summary>The polynomial whose roots are those of <paramref name="p"/> times a factor.</summary>
    private static Expr[] Scaled(Expr[] p, Expr factor)
    {
        Expr power = 1;
        return Build(p.Length, k => k == 0 ? 1 : p[k] * (power *= factor));
    }

    // The backward heat flow exp(-Blur²/2 d²/dx²), under which real roots stay real and repel each other.
    private static Expr[] Spread(Expr[] p)
    {
        Expr[] spread = [.. p];
        for (int k = 0; k < p.Length; k++)
        {
            double weight = 1;
            for (int m = 1, power = p.Length - 1 - k; power >= 2; m++, power -= 2)
            {
                weight *= -Blur * Blur / (2 * m) * power * (power - 1);
                spread[k + 2 * m] += weight * p[k];
            }
        }

        return spread;
    }

    // From above all roots, Laguerre's steps fall toward the greatest and never pass it.
    private static Expr GreatestRoot(Expr[] p)
    {
        int n = p.Length - 1,
            steps = Array.TrueForAll(p, coefficient => coefficient.IsConstant)
                ? LaguerreStepsForConstants
                : LaguerreSteps;
        Expr root = Math.Sqrt(n - 1);
        for (int step = 0; step < steps; step++)
        {
            Expr value = 1,
                slope = 0,
                halfCurvature = 0;
            for (int k = 1; k <= n; k++)
            {
                (halfCurvature, slope, value) = (
                    halfCurvature * root + slope,
                    slope * root + value,
                    value * root + p[k]
                );
            }

            Expr radical = Sqrt(Abs((n - 1) * (n - 1) * (slope * slope) - 2 * n * (n - 1) * (value * halfCurvature)));

            // Near a repeated root the value is round-off, and a step could go anywhere.
            root = If(value > 1e-11 & slope > 0, root - n * value / (slope + radical), root);
        }

        // Real roots of variance 1 reach at least this far.
        return Larger(root, 1 / Math.Sqrt(n - 1));
    }

    // The waves of a fluid run at its velocity, give or take that of sound; cancelling finds that out. Larger systems
    // have too many terms.
    private Expr Tidy(Expr formula) => size <= 3 ? Algebra.Cancel(formula) : formula;

    // An unlimited iterate may leave the hyperbolic region on its way, so the roots here take magnitudes.
    private (Expr Below, Expr Above) Symmetric()
    {
        Expr radius = Sqrt(0.5 * Abs(SumOfSquares));
        return (radius, radius);
    }

    // The roots are radius · cos(acos(q)/3 + 2πk/3). The one that stands apart is smooth in q, and the others follow
    // from it.
    private (Expr Below, Expr Above) Cubic()
    {
        Expr squared = Abs(SumOfSquares) * (2.0 / 3),
            radius = Sqrt(squared),
            cubed = squared * radius,
            height = 4 * Abs(Determinant);
        Expr q = If(height < cubed, height / cubed, 1),
            fit = 0;
        for (int k = Trisection.Length - 1; k >= 0; k--)
        {
            fit = fit * q + Trisection[k];
        }

        Expr gap = (1 - q) * fit,
            apart = radius * (1 - gap),
            opposite = 0.5 * (apart + radius * Sqrt(3 * gap * (2 - gap)));
        return (If(Determinant < 0, apart, opposite), If(Determinant < 0, opposite, apart));
    }

    // Scaled to variance 1, the roots lie within sqrt(n - 1) of 0 (Laguerre and Samuelson).
    private (Expr Below, Expr Above) Bounds()
    {
        Expr[] p = Characteristic();
        Expr deviation = Sqrt(Abs(p[2]) * (2.0 / size));
        p = Scaled(p, If(deviation > 1e-35, 1 / deviation, 0));
        return (deviation * GreatestRoot(Scaled(p, -1)), deviation * GreatestRoot(p));
    }

    // Berkowitz (1984): no division and no pivot, and each zero of the matrix saves work.
    private Expr[] Characteristic()
    {
        Expr[] p = [1];
        for (int r = 0; r < size; r++)
        {
            Expr[] column = Build(r, i => coupled[i][r]),
                factor = [1, -coupled[r][r], .. column];
            for (int k = 0; k < r; k++)
            {
                factor[k + 2] = -Sum(r, j => coupled[r][j] * column[j]);
                column = Build(r, i => Sum(r, j => coupled[i][j] * column[j]));
            }

            p = Build(r + 2, i => Sum(Math.Min(i, r) + 1, j => factor[i - j] * p[j]));
        }

        p[1] = 0;
        return p;
    }

    /// <summary>
    /// The sets of variables that drive each other both ways, directly or not. Each has eigenvalues of its own.
    /// </summary>
    private int[][] Groups()
    {
        bool[][] drives = [.. coupled.Select((row, i) => row.Select((entry, j) => i == j || !entry.IsZero).ToArray())];
        for (int via = 0; via < size; via++)
        {
            for (int entry = 0; entry < size * size; entry++)
            {
                drives[entry / size][entry % size] |= drives[entry / size][via] && drives[via][entry % size];
            }
        }

        IEnumerable<int> all = Enumerable.Range(0, size);
        return [.. all.GroupBy(i => all.First(j => drives[i][j] && drives[j][i])).Select(group => group.ToArray())];
    }
}
