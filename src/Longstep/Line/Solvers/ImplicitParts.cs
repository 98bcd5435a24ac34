namespace Longstep;

/// <summary>What all implicit stages of a run have in common.</summary>
internal sealed class ImplicitParts
{
    // Beyond this, a factorization for each node would cost more in cache misses than it saves.
    private const double MostBytesOfFactors = 16e6;

    private readonly DirectKernels? kernels;
    private readonly ILinearSolver? common;
    private readonly bool hasConstantCoefficients;

    /// <summary>A sibling has the same operator and solver for another integrator, and lends its kernels.</summary>
    public ImplicitParts(
        Discretization space,
        SolverChoice choice,
        Capturing capturing,
        SourceTerm? source,
        Ranges ranges,
        SolverCounts counts,
        ImplicitParts? sibling
    )
    {
        (Space, Choice, Capturing, Source, Counts) = (space, choice, capturing, source, counts);
        Frozen = sibling?.Frozen ?? new FrozenOperator(space, choice.Operator, capturing, source);
        InputException.Require(
            choice.Solver != LinearSolver.Pcg || Frozen.Shape.IsSymmetric,
            "time.solver",
            $"pcg needs a symmetric operator, and this one couples the variables; use fgmres{(choice.Operator == ImplicitOperator.Jacobian ? ", or time.operator = \"spectral-radius\"" : "")}."
        );
        if (choice.Solver != LinearSolver.Direct)
        {
            KrylovSpace Krylov() => new(space, Frozen, ranges);
            common = sibling?.common
                ?? (
                    choice.Solver == LinearSolver.Pcg
                        ? new ConjugateGradients(Krylov(), counts)
                        : new FlexibleGmres(Krylov(), counts)
                );
            return;
        }

        kernels = sibling?.kernels ?? new DirectKernels(space, Frozen);
        hasConstantCoefficients =
            space.Traits.HasConstantDiffusion
            && Frozen.Reactions is null
            && Array.TrueForAll(space.Ends, end => end.HasConstantClosure)
            && (!choice.HasLaxWendroff || space.Traits is { HasConstantJacobian: true, HasConstantSpeed: true });
        double bytes =
            choice.Nodes
            * (double)space.Layout.Blocks
            * (kernels.Elements.FactorVectors + kernels.Blocks.FactorVectors)
            * Lanes.Count
            * sizeof(double);
        if (hasConstantCoefficients && capturing is { Viscosity: null, Subcells: null })
        {
            return;
        }

        if (choice.Nodes > 0 && bytes <= MostBytesOfFactors && !space.Traits.HasReaction)
        {
            Drift = new StateDrift(space, ranges, choice.MostDrift);
        }
        else
        {
            common = new DirectSolver(space, Frozen, kernels, hasConstantCoefficients: false);
        }
    }

    public SolverChoice Choice { get; }

    public Discretization Space { get; }

    public FrozenOperator Frozen { get; }

    public Capturing Capturing { get; }

    public SourceTerm? Source { get; }

    public SolverCounts Counts { get; }

    /// <summary>
    /// Not null if each node of SDC has a solver of its own, whose factorization can serve several sweeps.
    /// </summary>
    public StateDrift? Drift { get; }

    /// <summary>
    /// A solver for coefficients that change. Stages may have to take turns with one, and then each factors before it
    /// solves.
    /// </summary>
    public ILinearSolver? VaryingSolver() =>
        Drift is null ? common : new DirectSolver(Space, Frozen, kernels!, hasConstantCoefficients: false);

    /// <summary>
    /// A solver whose factorization holds for as long as the step stays the same and no shock is captured, if the law
    /// allows one.
    /// </summary>
    public DirectSolver? ConstantSolver() =>
        hasConstantCoefficients ? new DirectSolver(Space, Frozen, kernels!, hasConstantCoefficients: true) : null;
}

/// <summary>The implicit operator and its solver, for an integrator.</summary>
/// <param name="Operator">The operator.</param>
/// <param name="Solver">The solver.</param>
/// <param name="Time">The integrator's settings.</param>
/// <param name="IsRoutine">Whether it takes only the short steps at a shock.</param>
internal sealed record SolverChoice(ImplicitOperator Operator, LinearSolver Solver, TimeSettings Time, bool IsRoutine)
{
    /// <summary>Whether θ can be above 0.</summary>
    public bool HasLaxWendroff => Time.Method is not (Method.SdcEu or Method.Cb2 or Method.Ars443);

    /// <summary>The nodes of SDC, and 0 for other methods.</summary>
    public int Nodes => Time.Nodes ?? 0;

    /// <summary>
    /// The part of its size by which the state may drift in the sweeps before it is factored anew. Given steps must
    /// give the paper's method to many digits; with a tolerance, only the error counts.
    /// </summary>
    public double MostDrift => Time.HasFixedSteps ? 1e-5 : 0.12;
}
