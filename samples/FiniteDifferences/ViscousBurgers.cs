using Longstep;

namespace FiniteDifferences;

/// <summary>
/// u_t + (u²/2)_x = ν u_xx by central differences, on the inner points of a grid whose end values are given.
/// </summary>
internal sealed class ViscousBurgers(
    int points,
    double spacing,
    double viscosity,
    Func<double, (double Left, double Right)> ends
) : ISemiDiscreteSystem
{
    public int Length => points;

    public void EvaluateExplicit(ReadOnlySpan<double> u, double t, Span<double> rate)
    {
        (double, double) outside = ends(t);
        for (int i = 0; i < points; i++)
        {
            (double left, double right) = Neighbours(u, i, outside);
            rate[i] = (left * left - right * right) / (4 * spacing);
        }
    }

    public void AddImplicit(ReadOnlySpan<double> u, double t, Span<double> rate)
    {
        (double, double) outside = ends(t);
        for (int i = 0; i < points; i++)
        {
            (double left, double right) = Neighbours(u, i, outside);
            rate[i] += viscosity * (left - 2 * u[i] + right) / (spacing * spacing);
        }
    }

    public IImplicitSolver CreateSolver() => new TridiagonalSolver(points, spacing, viscosity, ends);

    public double CflRate(ReadOnlySpan<double> u, double t)
    {
        double speed = 0;
        foreach (double value in u)
        {
            speed = Math.Max(speed, Math.Abs(value));
        }

        return speed / spacing;
    }

    internal static (double Left, double Right) Neighbours(
        ReadOnlySpan<double> u,
        int i,
        (double Left, double Right) outside
    ) => (i > 0 ? u[i - 1] : outside.Left, i + 1 < u.Length ? u[i + 1] : outside.Right);
}
