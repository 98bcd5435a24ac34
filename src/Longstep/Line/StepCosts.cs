namespace Longstep;

/// <summary>
/// What implicit steps cost, in stages of an explicit method. It counts operations and never reads the clock, so that a
/// run makes the same choices every time.
/// </summary>
internal sealed class StepCosts
{
    // These are in stages without a source. A solve comes with a right-hand side and with the sums of its sweep.
    private const double Solve = 2;

    // A factorization, for each unknown of an element that it couples.
    private const double FactorPerUnknown = 0.7;

    // A call of a function such as exp at each node, where there is one variable.
    private const double Function = 1;

    private const double SweepsPerNode = 1.5;

    // Compiling the solver takes as long as a stage on this many unknowns.
    private const double UnknownsToBuild = 5e6;

    private readonly SolverCounts counts;
    private readonly double solve,
        factorization,
        forcing;
    private (long Solves, long Factorizations) seen;

    public StepCosts(DgSystem system, TimeSettings time, ImplicitOperator kind)
    {
        (counts, Layout layout, LawTraits traits) = (system.Counts, system.Space.Layout, system.Space.Traits);
        int nodes = time.Nodes!.Value - (time.Points == CollocationPoints.Lobatto ? 1 : 0);

        // A source that does not follow the state is taken once at each node of a step, or once in all.
        double source = Function * traits.SourceFunctions / layout.Variables;
        double reaction = traits.HasReaction ? source : 0,
            ofTime = traits.HasReaction || traits.HasSteadySource ? 0 : source;
        double stage = 1 + reaction + ofTime;
        double coupled =
            kind == ImplicitOperator.SpectralRadius ? (double)layout.Nodes / layout.Variables : layout.Stride;
        (solve, factorization) = ((Solve + reaction) / stage, (FactorPerUnknown * coupled + 2 * reaction) / stage);
        forcing = nodes * ofTime / stage;
        Building = UnknownsToBuild / (stage * layout.Elements * layout.Stride);

        double solves = SweepsPerNode * nodes * (kind == ImplicitOperator.Newton ? 1 : time.CorrectorStages!.Value);
        ImplicitStep = forcing + nodes * (solves * solve + (traits.IsLinear ? 0 : factorization));
    }

    /// <summary>A typical step of SDC.</summary>
    public double ImplicitStep { get; }

    /// <summary>What the first one costs on top of that.</summary>
    public double Building { get; }

    /// <summary>Leaves the work so far out of the next <see cref="OfLastAttempt"/>.</summary>
    public void Forget() => seen = (counts.Solves, counts.PassingFactorizations);

    /// <summary>
    /// Factorizations that outlast a step are left out. They are few, and a resumed run has to repeat them.
    /// </summary>
    public double OfLastAttempt()
    {
        (long solves, long factorizations) = seen;
        Forget();
        return forcing + solve * (seen.Solves - solves) + factorization * (seen.Factorizations - factorizations);
    }
}
