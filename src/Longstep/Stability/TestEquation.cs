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

    /// <summary>
    /// By direction: its part of Im z, where the solves are factored. Their magnitudes add up to 1, and Re z is shared
    /// as their squares are. Null in one dimension.
    /// </summary>
    public double[]? Parts { get; set; }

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
        double net = Parts?.Sum() ?? 1;
        for (int i = 0; i < Half; i++)
        {
            (result[i], result[Half + i]) = (-net * speeds[i] * state[Half + i], net * speeds[i] * state[i]);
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

    public IImplicitSolver CreateSolver() => Parts is null ? new Solver(this) : new FactoredSolver(this);

    private static Span<Vector<double>> Vectors(Span<double> values) =>
        MemoryMarshal.Cast<double, Vector<double>>(values);

    /// <summary>
    /// As on a grid: a factor for each direction, with twice the Lax-Wendroff term, for the change from w.
    /// </summary>
    private sealed class FactoredSolver(TestEquation equation) : IImplicitSolver
    {
        private readonly Vector<double>[] inverse = new Vector<double>[Half],
            offset = new Vector<double>[2 * Half];

        public void Factor(ReadOnlySpan<double> w, double t, double h, double theta)
        {
            ReadOnlySpan<Vector<double>> decay = Vectors(equation.real),
                speeds = Vectors(equation.imaginary),
                state = MemoryMarshal.Cast<double, Vector<double>>(w);
            double squares = equation.Parts!.Sum(part => part * part);
            for (int i = 0; i < Half; i++)
            {
                Vector<double> whole = h * (decay[i] - theta * squares * speeds[i] * speeds[i]),
                    crossed = Vector<double>.Zero,
                    sum = Vector<double>.Zero;
                foreach (double part in equation.Parts!)
                {
                    // The product of the factors is 1 - sum + crossed.
                    Vector<double> own = part * part / squares * whole;
                    (crossed, sum) = (crossed + own * (sum - crossed), sum + own);
                }

                inverse[i] = Vector<double>.One / (Vector<double>.One - sum + crossed);
                (offset[i], offset[Half + i]) = (crossed * state[i], crossed * state[Half + i]);
            }
        }

        public void Refactor(ReadOnlySpan<double> w, double t, double h, double theta) { }

        public void Solve(Span<double> b)
        {
            Span<Vector<double>> result = Vectors(b);
            for (int i = 0; i < offset.Length; i++)
            {
                result[i] += offset[i];
            }

            SolveHomogeneous(b);
        }

        public void SolveHomogeneous(Span<double> b)
        {
            Span<Vector<double>> result = Vectors(b);
            for (int i = 0; i < offset.Length; i++)
            {
                result[i] *= inverse[i % Half];
            }
        }
    }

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
