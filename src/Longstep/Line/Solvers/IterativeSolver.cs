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

/// <summary><see cref="Gmres"/>, with modified Gram-Schmidt.</summary>
internal sealed class FlexibleGmres(KrylovSpace krylov, SolverCounts counts)
    : IterativeSolver(krylov, counts, "fgmres"),
        IKrylovSpace
{
    public const int Restart = 60;

    private Gmres? gmres;

    public Mixer Mixer => Krylov.Mixer;

    public Field NewField() => Krylov.NewField();

    public void Apply(Field x, Field result) => Krylov.Apply(x, result);

    public void Precondition(Field x, Field result) => Krylov.Precondition(x, result);

    public double Orthogonalize(Field vector, ReadOnlySpan<Field> basis, Span<double> parts)
    {
        for (int i = 0; i < basis.Length; i++)
        {
            parts[i] = Krylov.Dot(vector, basis[i]);
            Mixer.Add(vector, vector, -parts[i], basis[i]);
        }

        return Math.Sqrt(Krylov.Dot(vector, vector));
    }

    protected override (int Iterations, double Residual) Iterate(Field x, double norm, double target) =>
        (gmres ??= new Gmres(this, Restart)).Solve(x, Residual, norm, target, MostIterations);
}
