namespace Longstep;

/// <summary>What all implicit stages of a run share.</summary>
internal sealed class ImplicitParts
{
    private readonly DirectKernels? kernels;
    private readonly ILinearSolver? general;

    public ImplicitParts(Discretization space, ImplicitOperator kind, LinearSolver solver, Capturing capturing, SourceTerm? source, Magnitudes magnitudes, SolverCounts counts)
    {
        (Space, Capturing, Source, Counts) = (space, capturing, source, counts);
        Frozen = new FrozenOperator(space, kind, capturing);
        InputException.Require(
            solver != LinearSolver.Pcg || Frozen.BlockSize == 1,
            "time.solver",
            $"pcg needs a symmetric operator, and this one couples the variables; use fgmres{(kind == ImplicitOperator.Jacobian ? ", or time.operator = \"spectral-radius\"" : "")}.");
        if (solver == LinearSolver.Direct)
        {
            kernels = new DirectKernels(space, Frozen);
            general = HasConstantCoefficients(space, solver) && capturing is { Viscosity: null, Subcells: null } ? null : new DirectSolver(space, Frozen, kernels, hasConstantCoefficients: false);
        }
        else
        {
            var krylov = new KrylovSpace(space, Frozen, magnitudes);
            general = solver == LinearSolver.Pcg ? new ConjugateGradients(krylov, counts) : new FlexibleGmres(krylov, counts);
        }
    }

    public Discretization Space { get; }

    public FrozenOperator Frozen { get; }

    public Capturing Capturing { get; }

    public SourceTerm? Source { get; }

    public SolverCounts Counts { get; }

    /// <summary>The solver for coefficients that change. Stages take turns with it, since each factors before it solves.</summary>
    public ILinearSolver General => general!;

    /// <summary>Whether a factorization can be kept for as long as the step stays the same and no shock is captured.</summary>
    public static bool HasConstantCoefficients(Discretization space, LinearSolver solver) =>
        solver == LinearSolver.Direct && space.Traits is { HasConstantJacobian: true, HasConstantSpeed: true, HasConstantDiffusion: true, HasReaction: false };

    public DirectSolver? NewKeptSolver() =>
        kernels is not null && HasConstantCoefficients(Space, LinearSolver.Direct) ? new DirectSolver(Space, Frozen, kernels, hasConstantCoefficients: true) : null;
}

/// <summary>An implicit stage of the DG method.</summary>
internal sealed unsafe class StageSolver(ImplicitParts parts) : IImplicitSolver
{
    private readonly DirectSolver? kept = parts.NewKeptSolver();
    private (double H, double Theta) keptFor;
    private ILinearSolver? current;
    private double time, step;

    public void Factor(ReadOnlySpan<double> w, double t, double h, double theta)
    {
        (time, step) = (t, h);
        fixed (double* raw = w)
        {
            double* state = parts.Capturing.View(raw, t);
            bool isCapturing = parts.Capturing.Viscosity?.Update(state, t) ?? parts.Capturing.Subcells?.Shares is not null;
            current = isCapturing || kept is null ? parts.General : kept;
            if (current == kept)
            {
                if (keptFor == (h, theta))
                {
                    return;
                }

                keptFor = (h, theta);
            }

            parts.Frozen.Freeze(state, t, h, theta);
            parts.Counts.Factorizations++;
            current.Factor(h);
        }
    }

    public void Solve(Span<double> b)
    {
        parts.Counts.Solves++;
        fixed (double* values = b)
        {
            if (parts.Frozen.Forcing is { } forcing)
            {
                parts.Source!.AddField(forcing, step, values);
            }
            else
            {
                parts.Source?.Add(values, time, step, values);
            }

            parts.Space.Bed?.Shift(values, 1);
            current!.Solve(values, time);
            parts.Space.Bed?.Shift(values, -1);
        }
    }

    public void SolveHomogeneous(Span<double> b)
    {
        parts.Counts.Solves++;
        fixed (double* values = b)
        {
            current!.Solve(values, null);
        }
    }
}
