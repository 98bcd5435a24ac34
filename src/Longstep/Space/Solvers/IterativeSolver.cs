namespace Longstep;

/// <summary>
/// An iterative solver. It starts from the right-hand side, which is close to the solution where the step is short.
/// </summary>
internal abstract unsafe class IterativeSolver(KrylovSpace krylov, SolverCounts counts, string name) : ILinearSolver
{
    protected const int MostIterations = 3000;

    // The residual to reach, relative to the right-hand side, or to this part of the first residual if that is larger.
    private const double Reduction = 1e-13,
        FirstResidualPart = 1e-2;

    private readonly Field solution = krylov.NewField(),
        rightHandSide = krylov.NewField();

    protected KrylovSpace Krylov => krylov;

    protected Field Residual { get; } = krylov.NewField();

    public void Factor(double h) => krylov.Factor(h);

    public void Solve(double* b, double? t)
    {
        var values = new Span<double>(b, solution.Length);
        values.CopyTo(rightHandSide.Span);
        values.CopyTo(solution.Span);
        krylov.Mass?.Multiply(rightHandSide.Pointer);
        krylov.Apply(solution, Residual, t);
        krylov.Mixer.Add(Residual, rightHandSide, -1, Residual);
        double first = Math.Sqrt(krylov.Dot(Residual, Residual)),
            size = Math.Sqrt(krylov.Dot(rightHandSide, rightHandSide));

        // A state that is not finite is the run's fault, not the solver's; the stepper will say where it is.
        if (double.IsFinite(first) && first > 0)
        {
            double target = Reduction * Math.Max(size, FirstResidualPart * first);
            (int iterations, double left) = Iterate(solution, first, target);
            counts.Iterations += iterations;
            if (!(left <= target))
            {
                string cause = FormattableString.Invariant(
                    $"{name} did not converge: after {iterations} iterations the residual is {left / first:G3} of the first"
                );
                throw new StageException(
                    new Fault(cause, Advice: "Take shorter steps, or set time.solver = \"direct\".")
                );
            }
        }

        (double.IsFinite(first) ? solution : Residual).Span.CopyTo(values);
    }

    /// <summary>
    /// Improves <paramref name="x"/>, whose residual is in <see cref="Residual"/>, until the residual's norm is at most
    /// the target.
    /// </summary>
    protected abstract (int Iterations, double Residual) Iterate(Field x, double norm, double target);
}

/// <summary>Preconditioned conjugate gradients (Hestenes and Stiefel 1952).</summary>
internal sealed class ConjugateGradients(KrylovSpace krylov, SolverCounts counts)
    : IterativeSolver(krylov, counts, "pcg")
{
    private readonly Field direction = krylov.NewField(),
        image = krylov.NewField();

    protected override (int Iterations, double Residual) Iterate(Field x, double norm, double target)
    {
        int iterations = 0;
        for (double before = 0; norm > target && iterations < MostIterations; iterations++)
        {
            Krylov.Precondition(Residual, image);
            double energy = Krylov.Dot(Residual, image);
            Krylov.Mixer.Add(
                direction,
                image,
                iterations == 0 ? 0 : energy / before,
                iterations == 0 ? image : direction
            );
            Krylov.Apply(direction, image);
            double length = energy / Krylov.Dot(direction, image);
            Krylov.Mixer.Add(x, x, length, direction);
            Krylov.Mixer.Add(Residual, Residual, -length, image);
            (norm, before) = (Math.Sqrt(Krylov.Dot(Residual, Residual)), energy);
        }

        return (iterations, norm);
    }
}

/// <summary>Flexible GMRES with restarts (Saad 1993).</summary>
internal sealed class FlexibleGmres(KrylovSpace krylov, SolverCounts counts) : IterativeSolver(krylov, counts, "fgmres")
{
    public const int Restart = 60;

    private readonly Field[] basis = [.. Enumerable.Range(0, Restart + 1).Select(_ => krylov.NewField())];
    private readonly Field[] directions = [.. Enumerable.Range(0, Restart).Select(_ => krylov.NewField())];
    private readonly double[] triangle = new double[Restart * (Restart + 1)],
        projected = new double[Restart + 1];
    private readonly (double Cos, double Sin)[] rotations = new (double, double)[Restart];

    protected override (int Iterations, double Residual) Iterate(Field x, double norm, double target)
    {
        int iterations = 0;
        while (norm > target && iterations < MostIterations)
        {
            Krylov.Mixer.Mix([basis[0]], [Residual], [1 / norm]);
            projected[0] = norm;
            int count = 0;
            for (; count < Restart && norm > target; count++, iterations++)
            {
                norm = Extend(count);
            }

            for (int j = count - 1; j >= 0; j--)
            {
                double weight = projected[j] / Column(j)[j];
                for (int i = 0; i < j; i++)
                {
                    projected[i] -= weight * Column(j)[i];
                }

                Krylov.Mixer.Mix([basis[0]], [basis[0], directions[j]], [j == count - 1 ? 0 : 1, weight]);
            }

            Krylov.Mixer.Add(x, x, 1, basis[0]);
            if (norm > target)
            {
                Krylov.Apply(basis[0], basis[1]);
                Krylov.Mixer.Add(Residual, Residual, -1, basis[1]);
                norm = Math.Sqrt(Krylov.Dot(Residual, Residual));
            }
        }

        return (iterations, norm);
    }

    private Span<double> Column(int j) => triangle.AsSpan(j * (Restart + 1), Restart + 1);

    /// <summary>One step of Arnoldi's process, with Givens rotations. Gives the new residual norm.</summary>
    private double Extend(int j)
    {
        Span<double> column = Column(j);
        Field next = basis[j + 1];
        Krylov.Precondition(basis[j], directions[j]);
        Krylov.Apply(directions[j], next);
        for (int i = 0; i <= j; i++)
        {
            column[i] = Krylov.Dot(next, basis[i]);
            Krylov.Mixer.Add(next, next, -column[i], basis[i]);
        }

        double below = Math.Sqrt(Krylov.Dot(next, next));
        Krylov.Mixer.Mix([next], [next], [below > 0 ? 1 / below : 0]);
        for (int i = 0; i < j; i++)
        {
            (double cos, double sin) = rotations[i];
            (column[i], column[i + 1]) = (cos * column[i] + sin * column[i + 1], cos * column[i + 1] - sin * column[i]);
        }

        double radius = double.Hypot(column[j], below);
        (rotations[j], column[j]) = ((column[j] / radius, below / radius), radius);
        (projected[j], projected[j + 1]) = (rotations[j].Cos * projected[j], -rotations[j].Sin * projected[j]);
        return Math.Abs(projected[j + 1]);
    }
}
