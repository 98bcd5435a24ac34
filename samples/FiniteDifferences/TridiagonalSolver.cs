using Longstep;

namespace FiniteDifferences;

/// <summary>
/// Inverts I - h L, where L diffuses with ν + θ/2 w². The second term is Lax and Wendroff's, and makes long steps
/// stable.
/// </summary>
internal sealed class TridiagonalSolver(
    int points,
    double spacing,
    double viscosity,
    Func<double, (double Left, double Right)> ends
) : IImplicitSolver
{
    // Coupling i ties point i to the one before it.
    private readonly double[] couplings = new double[points + 1],
        pivots = new double[points];
    private (double Left, double Right) outside;

    public void Factor(ReadOnlySpan<double> w, double t, double h, double theta)
    {
        double Coupling(double a, double b) => h * (viscosity + theta / 2 * (a * a + b * b) / 2) / (spacing * spacing);
        outside = ends(t);
        for (int i = 0; i < points; i++)
        {
            (double left, double right) = ViscousBurgers.Neighbours(w, i, outside);
            (couplings[i], couplings[i + 1]) = (Coupling(left, w[i]), Coupling(w[i], right));
            pivots[i] = 1 + couplings[i] + couplings[i + 1] - (i > 0 ? couplings[i] * couplings[i] / pivots[i - 1] : 0);
        }
    }

    public void Solve(Span<double> b)
    {
        b[0] += couplings[0] * outside.Left;
        b[^1] += couplings[^1] * outside.Right;
        SolveHomogeneous(b);
    }

    public void SolveHomogeneous(Span<double> b)
    {
        for (int i = 1; i < points; i++)
        {
            b[i] += couplings[i] * b[i - 1] / pivots[i - 1];
        }

        for (int i = points - 1; i >= 0; i--)
        {
            b[i] = (b[i] + (i + 1 < points ? couplings[i + 1] * b[i + 1] : 0)) / pivots[i];
        }
    }
}
