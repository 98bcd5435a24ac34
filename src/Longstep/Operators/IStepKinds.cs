namespace Longstep;

/// <summary>The kinds of step that a run can take. Checkpoints hold their names.</summary>
internal enum StepKind
{
    Explicit,

    /// <summary>Strong-stability-preserving, where subcells act or the mesh does not resolve the flow.</summary>
    ExplicitAtShock,

    /// <summary>Implicit along the lines through thin elements.</summary>
    Lines,

    /// <summary>Implicit in all directions.</summary>
    Implicit,

    /// <summary>The same for given or estimated steps of a flow that has a shock.</summary>
    ImplicitWithShock,

    /// <summary>Short and of low order, to follow a shock where diffusion or a source is stiff.</summary>
    ImplicitAtShock,
}

/// <summary>What long steps of some kind are expected to cost, in stages of an explicit method.</summary>
/// <param name="Work">That of one step.</param>
/// <param name="Longest">The longest step that is worth hoping for.</param>
internal readonly record struct StepCost(double Work, double Longest)
{
    /// <summary>What the first step costs on top, to compile its solver.</summary>
    public double Building { get; init; }

    /// <summary>How far a trial may fall behind explicit steps while it finds its length.</summary>
    public double Credit { get; init; }

    /// <summary>Whether the flow looks so much like one for explicit steps that a run had better begin with those.</summary>
    public bool IsUnlikely { get; init; }
}

/// <summary>What a set of operators knows of each kind of step, for the state that was inspected last.</summary>
internal interface IStepKinds
{
    SolverCounts Counts { get; }

    /// <summary>Whether the sweeps of long steps converge at a shock, so that their estimates can be trusted there.</summary>
    bool ConvergesAtShocks { get; }

    /// <summary>The integrator with its solvers.</summary>
    Scheme this[StepKind kind] { get; }

    bool Offers(StepKind kind);

    /// <summary>
    /// The longest stable step. It is 0 if none can be relied on, and null if the bound is left to the error estimates.
    /// </summary>
    double? StableStep(StepKind kind);

    /// <summary>The CFL number at which steps follow a shock from subcell to subcell. 0 if there is none.</summary>
    double ShockCfl(StepKind kind);

    /// <summary>Null if long steps of this kind are not worth weighing against explicit ones of the given length.</summary>
    StepCost? CostOf(StepKind kind, double explicitStep);

    /// <summary>What the attempt just made has cost, in stages of an explicit method.</summary>
    double WorkOfAttempt(StepKind kind, long rhsEvaluations);

    /// <summary>Before the first attempt from a new state.</summary>
    /// <param name="keepsTroubledCells">Whether those of that state will do for all stages.</param>
    void BeginStep(bool keepsTroubledCells);

    ISteadySolver SteadySolver();

    /// <summary>The settings of an implicit kind in words, such as "5 nodes, newton".</summary>
    string? Describe(StepKind kind);

    /// <summary>In the element that limits an explicit step: its speed, and the middle. All processes ask together.</summary>
    (double Speed, double[] Place) FastestWave(Field state, double t);
}
