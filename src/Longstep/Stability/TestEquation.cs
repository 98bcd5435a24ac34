using System.Numerics;
using System.Runtime.InteropServices;

namespace Longstep;

/// <summary>
/// The test equation du/dt = z u for many z at once, split as a Fourier mode of convection and diffusion is:
/// i Im z is explicit, Re z is implicit, and the Lax-Wendroff term is -θ/2 (Im z)². Real parts come first, then
/// imaginary parts.
/// </summary>
internal sealed class TestEquation : ISemiDiscreteSystem
{
    /// <summary>Few enough for the fields of a step to stay in the cache.</summary>
    public const int Count = 64;

    private readonly double[] real = new double[Count],
        imaginary = new double[Count];

    public int Length => 2 * Count;

    private static int Half => Count / Vector<double>.Count;

    /// <summary>Takes up to <see cref="Count"/> values of z.</summary>
    public void Load(ReadOnlySpan<Complex> z)
    {
        for (int i = 0; i < Count; i++)
        {
            (real[i], imaginary[i]) = i < z.Length ? (z[i].Real, z[i].Imaginary) : (0, 0);
        }
    }

    public void EvaluateExplicit(ReadOnlySpan<double> u, double t, Span<double> rate)
    {
        ReadOnlySpan<Vector<double>> state = MemoryMarshal.Cast<double, Vector<double>>(u),
            speeds = Vectors(imaginary);
        Span<Vector<double>> result = Vectors(rate);
        for (int i = 0; i < Half; i++)
        {
            (result[i], result[Half + i]) = (-speeds[i] * state[Half + i], speeds[i] * state[i]);
        }
    }

    public void AddImplicit(ReadOnlySpan<double> u, double t, Span<double> rate)
    {
        ReadOnlySpan<Vector<double>> state = MemoryMarshal.Cast<double, Vector<double>>(u),
            decay = Vectors(real);
        Span<Vector<double>> result = Vectors(rate);
        for (int i = 0; i < Half; i++)
        {
            result[i] += decay[i] * state[i];
            result[Half + i] += decay[i] * state[Half + i];
        }
    }

    public IImplicitSolver CreateSolver() => new Solver(this);

    private static Span<Vector<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    private sealed class Solver(TestEquation equation) : IImplicitSolver
    {
        private readonly Vector<double>[] inverse = new Vector<double>[Half];

        public void Factor(ReadOnlySpan<double> w, double t, double h, double theta)
        {
            ReadOnlySpan<Vector<double>> decay = Vectors(equation.real),
                speeds = Vectors(equation.imaginary);
            for (int i = 0; i < Half; i++)
            {
                inverse[i] =
                    Vector<double>.One / (Vector<double>.One - h * (decay[i] - theta / 2 * speeds[i] * speeds[i]));
            }
        }

        public void Solve(Span<double> b) => SolveHomogeneous(b);

        public void SolveHomogeneous(Span<double> b)
        {
            Span<Vector<double>> result = Vectors(b);
            for (int i = 0; i < Half; i++)
            {
                result[i] *= inverse[i];
                result[Half + i] *= inverse[i];
            }
        }
    }
}
