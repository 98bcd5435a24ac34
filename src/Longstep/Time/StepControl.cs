namespace Longstep;

/// <summary>What kept the last step from being longer.</summary>
internal enum StepBound
{
    /// <summary>The user gave its length or its CFL number.</summary>
    Given,
    Tolerance,
    Stability,

    /// <summary><see cref="StepLimits.Shortest"/>.</summary>
    Floor,

    /// <summary><see cref="StepPolicy.Allows"/>.</summary>
    Data,

    /// <summary>It ends at a jump in the data, an output time or the end.</summary>
    Stop,

    /// <summary>Longer steps have failed.</summary>
    Failures,

    /// <summary>It is on the way to a steady state.</summary>
    Steady,
}

/// <summary>A step to try.</summary>
/// <param name="Length">Its length.</param>
/// <param name="Target">The time that it reaches.</param>
/// <param name="IsRoutine">Whether it is taken without an estimate, though there is a tolerance.</param>
/// <param name="Bound">What keeps it from being longer.</param>
internal readonly record struct PlannedStep(double Length, double Target, bool IsRoutine, StepBound Bound);

/// <summary>
/// Chooses the length of each step, and judges it afterwards. Every rule is a ratio, so none depends on units.
/// </summary>
internal sealed class StepControl(TimeSettings settings, StepPolicy policy) : IResumable
{
    // What is left to an end within this part of a step is taken along.
    private const double Sliver = 1e-6;

    // With nothing else to go by, a step is this part of the run.
    private const double BlindStep = 0.01;

    // A forced state whose waves cross so few elements that a step by CFL number is this part of the run is at rest.
    private const double RestingStep = 0.25;

    // The first automatic step has this CFL number for each node of SDC, or this one in all for another method.
    private const double FirstCflPerNode = 2,
        FirstCfl = 0.4;

    // An estimate would notice an instability only once it has grown to the tolerance, so steps keep this far below it.
    private const double StabilityMargin = 0.65;

    // A step that ends this many times faster than it was meant to be is repeated, and an explicit one at half of that.
    private const double Outrun = 3;

    // After a failure steps are cut by the first factor, and recover by the second with each success.
    private const double Retreat = 0.5,
        Recovery = 1.25;

    // Every so many routine steps, a longer one finds out whether they are still needed.
    private const int TrialPeriod = 128;

    // A step is cut for the data down to this part of the run, where rounding takes over.
    private const double LeastDataStep = 1e-13;

    private StepLimits limits;
    private StepBound bound;

    // The longest step to try next; 0 before the first.
    private double proposal;

    // Whether the last step was routine, so that the proposal says nothing of the error.
    private bool wasRoutine;

    // The bound on steps by CFL number; 0 before the first step.
    private double restingBound;

    // The longest step since one failed; infinite if none has.
    private double backOff = double.PositiveInfinity;

    private ErrorBudget Budget => new(settings.Tolerance!.Value, settings.End, limits.LeastError);

    /// <summary>The longest step to try next.</summary>
    public double Proposal => Math.Min(proposal, backOff);

    public void Keep(Section section)
    {
        section.Keep("proposal", ref proposal);
        section.Keep("was_routine", ref wasRoutine);
        section.Keep("resting_bound", ref restingBound);
        section.Keep("back_off", ref backOff);
    }

    public double IterationTolerance(double dt) => Budget.Iteration(dt);

    /// <summary>
    /// Proposes a step from a new state, for an integrator that is surely unstable beyond a CFL number.
    /// </summary>
    public void Begin(StepLimits stepLimits, double cflRate, double unstableCfl)
    {
        (limits, bound) = (stepLimits, StepBound.Given);
        if (settings.Cfl is { } cfl)
        {
            if (restingBound == 0)
            {
                bool atRest = cflRate == 0 || (policy.IsForced && cfl / cflRate > RestingStep * settings.End);
                restingBound = atRest ? BlindStep * settings.End : double.PositiveInfinity;
            }

            proposal = Math.Min(cfl / cflRate, restingBound);
        }
        else if (settings.Tolerance is not null)
        {
            proposal = limits.Proposal ?? proposal;
            if (limits.IsRoutine)
            {
                proposal = wasRoutine ? limits.Shortest : AboveFloor(proposal);
            }
            else
            {
                proposal = AboveFloor(proposal == 0 ? FirstStep(cflRate) : proposal);
            }

            double stable = Math.Max(limits.Shortest, limits.Stable ?? StabilityMargin * unstableCfl / cflRate);
            bound = proposal > stable ? StepBound.Stability : StepBound.Tolerance;
            proposal = Math.Min(proposal, stable);
            wasRoutine = false;
        }
    }

    /// <summary>The next step from <paramref name="t"/>, which does not pass <paramref name="limit"/>.</summary>
    public PlannedStep Next(double t, double limit)
    {
        if ((settings.Dt ?? settings.End / settings.Steps) is { } spacing)
        {
            return OnGrid(t, limit, spacing);
        }

        PlannedStep step = Toward(t, Math.Min(limit, policy.NextStop(t)), Proposal);
        while (step.Length > LeastDataStep * settings.End && !policy.Allows(t, step.Length, SchemeFor(step)))
        {
            step = Plan(step.Length / 2, t + step.Length / 2) with { Bound = StepBound.Data };
        }

        return step;
    }

    public Scheme SchemeFor(PlannedStep step) => step.IsRoutine ? policy.Routine : policy.Estimated;

    /// <summary>Whether an estimated step meets the tolerance. Either way, it sets the next proposal.</summary>
    public bool Judge(double dt, ErrorEstimate truncation, ErrorEstimate iteration)
    {
        (bool isMet, double growth) = Budget.Judge(dt, truncation, iteration);
        proposal = AboveFloor(ErrorBudget.NextLength(dt, proposal, growth, stands: isMet || IsShortest(dt)));
        bound = isMet ? bound : StepBound.Tolerance;
        return isMet;
    }

    /// <summary>
    /// Whether a step only crosses a jump in the data, or closes a gap of rounding. No estimate can judge that.
    /// </summary>
    public bool IsInstant(PlannedStep step) =>
        step.Length <= LeastDataStep * settings.End && step.Bound == StepBound.Stop;

    public bool IsShortest(double dt) => dt <= limits.Shortest * (1 + 2 * Sliver);

    /// <summary>After a routine step, of which <paramref name="steps"/> steps came before.</summary>
    public void FollowRoutine(long steps)
    {
        wasRoutine = (steps + 1) % TrialPeriod != 0 || double.IsInfinity(limits.BreakEven);
        proposal = wasRoutine ? limits.Shortest : limits.BreakEven * limits.Shortest;
    }

    /// <summary>Whether a step by CFL number ended so much faster than it began that it must be repeated.</summary>
    public bool Outran(PlannedStep step, double cflRate)
    {
        double? intended =
            step.IsRoutine ? limits.RoutineCfl / (policy.Routine.Settings.IsExplicit ? 2 : 1)
            : policy.IsForced ? settings.Cfl
            : null;
        return step.Length * cflRate > Outrun * intended;
    }

    public void Failed(double dt) => backOff = Retreat * dt;

    public void Succeeded() => backOff = backOff > settings.End ? double.PositiveInfinity : Recovery * backOff;

    private double FirstStep(double cflRate)
    {
        Scheme scheme = policy.Estimated;
        double cfl = FirstCflPerNode * scheme.Settings.Nodes ?? FirstCfl;
        return Math.Min(BlindStep * settings.End, scheme.SolvesWholeJacobian ? settings.End : cfl / cflRate);
    }

    private double AboveFloor(double length)
    {
        double least = limits.IsRoutine ? limits.BreakEven * limits.Shortest : limits.Shortest;
        return length >= least ? length : limits.Shortest;
    }

    private PlannedStep OnGrid(double t, double limit, double spacing)
    {
        double mark = (Math.Floor(t / spacing + Sliver) + 1) * spacing;
        limit = mark < limit - Sliver * spacing ? mark : limit;

        // A step that differs from the spacing only by rounding is the spacing, so that factorizations are kept.
        bool isWhole = backOff >= spacing && Math.Abs(limit - t - spacing) <= RoundOff.OfValue * limit;
        return isWhole ? Plan(spacing, limit) : Toward(t, limit, Math.Min(backOff, 2 * spacing));
    }

    private PlannedStep Toward(double t, double limit, double length)
    {
        double left = limit - t;
        if (left <= length * (1 + Sliver))
        {
            return Plan(left, limit) with
            {
                Bound = left < length && bound != StepBound.Given ? StepBound.Stop : bound,
            };
        }

        return Plan(length, t + length);
    }

    private PlannedStep Plan(double length, double target)
    {
        StepBound cause =
            length >= backOff ? StepBound.Failures
            : IsShortest(length) ? StepBound.Floor
            : bound;
        return new PlannedStep(length, target, limits.IsRoutine && IsShortest(length), cause);
    }
}
