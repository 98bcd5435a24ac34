namespace Longstep;

/// <summary>What a step may be, for the state that it starts from.</summary>
internal readonly record struct StepLimits
{
    /// <summary>
    /// Below this a shorter step gains nothing, so one this short stands whatever its estimate says. 0 if there is no
    /// such length.
    /// </summary>
    public double Shortest { get; init; }

    /// <summary>
    /// Whether steps of that length are taken by <see cref="StepPolicy.Routine"/>, without an estimate.
    /// </summary>
    public bool IsRoutine { get; init; }

    /// <summary>The CFL number that a routine step is meant to have.</summary>
    public double RoutineCfl { get; init; }

    /// <summary>
    /// How many times longer than a routine step an estimated one must be, to pay. Infinite if none is to be tried.
    /// </summary>
    public double BreakEven { get; init; }

    /// <summary>The longest automatic step that is stable, if the policy knows it better than the integrator.</summary>
    public double? Stable { get; init; }

    /// <summary>The error in a step below which nothing is gained.</summary>
    public double LeastError { get; init; }

    /// <summary>
    /// The length to try in place of the one that the estimates suggest, as after a change of scheme.
    /// </summary>
    public double? Proposal { get; init; }
}

/// <summary>
/// Tells the stepper what it cannot know from error estimates. The defaults leave everything to those.
/// </summary>
internal class StepPolicy(Scheme scheme)
{
    /// <summary>The scheme for given steps, and for those whose error is estimated.</summary>
    public virtual Scheme Estimated => scheme;

    public virtual Scheme Routine => scheme;

    /// <summary>The scheme to build before the first step.</summary>
    public virtual Scheme First => Estimated;

    /// <summary>Whether sources or boundary data can move a state that is at rest.</summary>
    public virtual bool IsForced => true;

    /// <summary>A solver for the whole Jacobian, with which to look for a steady state.</summary>
    /// <exception cref="InputException">The system has none, or its data change in time.</exception>
    public virtual ISteadySolver SteadySolver() =>
        throw new InputException(
            "this system gives no Jacobian, so it cannot look for a steady state; give it an end time.",
            "time.until"
        );

    /// <summary>Begins a step from the state inspected last.</summary>
    /// <param name="t">Its time.</param>
    /// <param name="cflRate">The CFL number of a step of length 1 from it.</param>
    /// <param name="last">The length and the CFL number of the step that led to it.</param>
    public virtual StepLimits Begin(double t, double cflRate, (double Length, double Cfl) last) => default;

    /// <summary>
    /// Before each attempt at an automatic step: the policy may turn to another scheme, and then gives its limits.
    /// </summary>
    /// <param name="proposal">The length that would be tried.</param>
    public virtual StepLimits? Reconsider(double proposal) => null;

    /// <summary>The first time after <paramref name="t"/> that an automatic step must not pass.</summary>
    public virtual double NextStop(double t) => double.PositiveInfinity;

    /// <summary>Whether an automatic step is short enough for what the system is given.</summary>
    public virtual bool Allows(double t, double dt, Scheme used) => true;

    /// <summary>Learns of a step that is about to be tried, and whether it is the first from its state.</summary>
    public virtual void Attempts(PlannedStep step, bool isFirst) { }

    /// <summary>Learns whether that step stands, and how many right-hand sides it took.</summary>
    public virtual void Attempted(PlannedStep step, bool stands, long rhsEvaluations) { }

    /// <summary>
    /// Learns of a step that stands, and of the estimated error by which it missed the tolerance, if it did.
    /// </summary>
    public virtual void Accepted(Field result, double t, PlannedStep step, double unmetError) { }
}
