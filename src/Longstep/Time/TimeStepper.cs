using System.Diagnostics;

namespace Longstep;

/// <summary>
/// Steps any <see cref="ISemiDiscreteSystem"/> from time 0, with the integrators and the step control of the DG solver.
/// </summary>
public sealed class TimeStepper : IResumable
{
    private const int MostAttempts = 40;

    // A step shorter than this part of the time is lost in rounding.
    private const double LeastStep = 1e-13;

    private readonly Workspace work;
    private readonly StepGuard guard;
    private readonly StepPolicy policy;
    private readonly StepControl control;
    private readonly Dictionary<Scheme, Integrator> integrators = [];
    private Field state,
        candidate;
    private long steps,
        rejectedSteps;
    private double now,
        cflRate,
        cflMax,
        lastStep,
        lastCfl,
        seconds;

    /// <summary>Starts from a copy of <paramref name="initial"/>.</summary>
    /// <exception cref="InputException">The settings or the initial state are not valid.</exception>
    public TimeStepper(ISemiDiscreteSystem system, ReadOnlySpan<double> initial, TimeSettings settings)
        : this(new UserSystem(system), Field.Of(initial), TimeDefaults.Resolve(settings)) { }

    private TimeStepper(UserSystem system, Field initial, TimeSettings settings)
        : this(system, system, initial, settings, system.PolicyFor(settings)) => Start();

    /// <summary>The caller may restore a checkpoint, and must then call <see cref="Start"/>.</summary>
    internal TimeStepper(IFieldSystem system, StepGuard guard, Field initial, TimeSettings settings, StepPolicy policy)
    {
        InputException.Require(
            initial.Length == system.Length,
            "initial",
            $"the initial state has {initial.Length} values, but the system has {system.Length} unknowns."
        );
        Settings = settings;
        this.guard = guard;
        this.policy = policy;
        work = new Workspace(system, guard);
        control = new StepControl(settings, policy);
        state = initial;
        candidate = work.NewField();
        Steady = settings.Residual is { } fall ? new SteadyMarch(work, policy.SteadySolver(), fall) : null;
    }

    /// <summary>The settings, with everything that was left open filled in.</summary>
    public TimeSettings Settings { get; }

    /// <summary>The time that the state has reached.</summary>
    public double Time => now;

    /// <summary>Whether <see cref="Time"/> is the end, or the steady state that was asked for is found.</summary>
    public bool IsFinished => Steady?.IsSteady ?? Time >= Settings.End;

    /// <summary>The current state, valid until the next step.</summary>
    public ReadOnlySpan<double> State => state.Span;

    /// <summary>What the run has cost so far.</summary>
    public RunStatistics Statistics =>
        new()
        {
            Steps = steps,
            RejectedSteps = rejectedSteps,
            RhsEvaluations = work.RhsEvaluations,
            CflMax = cflMax,
            LastStep = lastStep,
            LastCfl = lastCfl,
            Residual = Steady?.Residual,
            Seconds = seconds,
        };

    internal Field StateField => state;

    /// <summary>Null unless the run looks for a steady state. </summary>
    internal SteadyMarch? Steady { get; }

    /// <summary>What kept the last step from being longer.</summary>
    internal StepBound LastBound { get; private set; }

    void IResumable.Keep(Section section)
    {
        long evaluations = work.RhsEvaluations;
        section.Keep("time", ref now);
        section.Keep("steps", ref steps);
        section.Keep("rejected_steps", ref rejectedSteps);
        section.Keep("rhs_evaluations", ref evaluations);
        section.Keep("seconds", ref seconds);
        section.Keep("cfl_max", ref cflMax);
        section.Keep("last_step", ref lastStep);
        section.Keep("last_cfl", ref lastCfl);
        section.Keep("control", control);
        section.Keep("steady", Steady);
        work.RhsEvaluations = evaluations;
    }

    /// <summary>Checks the state that the run starts from.</summary>
    internal void Start()
    {
        if (guard.Inspect(state, Time) is { } fault)
        {
            string place = fault.Place is { } words ? $" at {words}" : "";
            throw new InputException(
                $"in the initial state{place}, {fault.Cause}. {fault.Advice}".TrimEnd(),
                "initial"
            );
        }

        cflRate = guard.CflRate;

        // Built now, so that what the solver refuses is refused before the run.
        if (Steady is null)
        {
            IntegratorFor(policy.First);
        }
    }

    /// <summary>Steps until <paramref name="time"/> or the end, whichever comes first, and hits it exactly.</summary>
    /// <exception cref="SimulationException">A step failed. The state is the last good one.</exception>
    public void AdvanceTo(double time, CancellationToken cancellation = default)
    {
        while (Time < time && !IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            Step(time);
        }
    }

    /// <summary>Takes one step, which does not pass <paramref name="limit"/> or the end.</summary>
    /// <exception cref="SimulationException">The step failed. The state is the last good one.</exception>
    public void Step(double limit = double.PositiveInfinity)
    {
        if (Steady is not null)
        {
            StepTowardSteady(Steady);
            return;
        }

        limit = Math.Min(limit, Settings.End);
        if (!(limit > Time))
        {
            return;
        }

        long began = Stopwatch.GetTimestamp();
        guard.Adopt();
        StepLimits limits = policy.Begin(Time, cflRate, (lastStep, lastCfl));
        control.Begin(limits, cflRate, IntegratorFor(policy.Estimated).UnstableCfl);
        for (int attempt = 1; ; attempt++)
        {
            if (policy.Reconsider(control.Proposal) is { } changed)
            {
                control.Begin(changed, cflRate, IntegratorFor(policy.Estimated).UnstableCfl);
            }

            PlannedStep step = control.Next(Time, limit);
            long evaluations = work.RhsEvaluations;
            policy.Attempts(step, isFirst: attempt == 1);
            bool stands = Attempt(step, attempt == 1 && guard.AllowsShortCut, out double unmetError);
            policy.Attempted(step, stands, work.RhsEvaluations - evaluations);
            if (stands)
            {
                Accept(step, unmetError);
                seconds += Stopwatch.GetElapsedTime(began).TotalSeconds;
                return;
            }

            rejectedSteps++;
            guard.Reject();
            bool mayRetry =
                work.Fault is null || ((guard.Retries || Settings.Tolerance is not null) && work.Fault.Advice is null);
            if (!mayRetry || attempt == MostAttempts || step.Length < LeastStep * Time)
            {
                throw Failure(step, hasRetried: mayRetry);
            }
        }
    }

    private void StepTowardSteady(SteadyMarch march)
    {
        if (march.IsSteady)
        {
            return;
        }

        long began = Stopwatch.GetTimestamp();
        FailIfStalled();
        guard.Adopt();
        policy.Begin(0, cflRate, (lastStep, lastCfl));
        for (int attempt = 1; !march.Attempt(state, cflRate, candidate); attempt++)
        {
            rejectedSteps++;
            guard.Reject();
            if (attempt == MostAttempts / 2)
            {
                throw new SimulationException(Time + 1, SteadyMarch.Breakdown(steps, work.Fault), work.Fault);
            }
        }

        Accept(new PlannedStep(march.Step, Time + 1, IsRoutine: false, StepBound.Steady), 0);
        march.Accept(cflRate);
        seconds += Stopwatch.GetElapsedTime(began).TotalSeconds;

        // A caller who steps until the end must not take the last state for a steady one.
        FailIfStalled();

        void FailIfStalled()
        {
            if (!march.IsSteady && (march.HasStalled || Time >= Settings.End))
            {
                throw new SimulationException(Time, march.WhyGivenUp(steps), null);
            }
        }
    }

    private Integrator IntegratorFor(Scheme scheme)
    {
        if (!integrators.TryGetValue(scheme, out Integrator? integrator))
        {
            integrators[scheme] = integrator = Integrator.Create(scheme, work);
        }

        return integrator;
    }

    /// <summary>Whether the step stands.</summary>
    private bool Attempt(PlannedStep step, bool takesShortCut, out double unmetError)
    {
        Integrator integrator = IntegratorFor(control.SchemeFor(step));
        guard.SetShortCut(takesShortCut);
        (ErrorEstimate Truncation, ErrorEstimate Iteration)? errors = Integrate(integrator, step);
        guard.SetShortCut(false);
        work.Fault ??= guard.Inspect(candidate, step.Target);
        if (takesShortCut && (work.Fault is not null || !guard.AllowsShortCut))
        {
            return Attempt(step, takesShortCut: false, out unmetError);
        }

        unmetError = 0;
        bool isUnstable = guard.HidesInstability && step.Length * guard.CflRate > integrator.UnstableCfl;
        if (work.Fault is not null || isUnstable || control.Outran(step, guard.CflRate))
        {
            control.Failed(step.Length);
            return false;
        }

        if (step.IsRoutine)
        {
            control.FollowRoutine(steps);
        }

        if (
            errors is not var (truncation, iteration)
            || control.IsInstant(step)
            || control.Judge(step.Length, truncation, iteration)
        )
        {
            return true;
        }

        unmetError = Math.Max(truncation.Size, iteration.Size);
        return control.IsShortest(step.Length);
    }

    private (ErrorEstimate Truncation, ErrorEstimate Iteration)? Integrate(Integrator integrator, PlannedStep step)
    {
        work.Fault = null;
        try
        {
            if (Settings.Tolerance is not null && !step.IsRoutine)
            {
                return integrator.StepWithin(
                    control.IterationTolerance(step.Length),
                    state,
                    Time,
                    step.Length,
                    candidate
                );
            }

            integrator.Step(state, Time, step.Length, candidate);
        }
        catch (StageException failure)
        {
            work.Fault ??= failure.Fault;
        }

        return null;
    }

    private void Accept(PlannedStep step, double unmetError)
    {
        (state, candidate) = (candidate, state);
        guard.Accept();
        policy.Accepted(state, Time, step, unmetError);
        now = step.Target;
        lastStep = step.Length;
        lastCfl = step.Length * cflRate;
        LastBound = step.Bound;
        cflMax = Math.Max(cflMax, lastCfl);
        cflRate = guard.CflRate;
        control.Succeeded();
        steps++;
    }

    private SimulationException Failure(PlannedStep step, bool hasRetried)
    {
        Fault fault = work.Fault
            ?? new Fault(
                "no step is short enough to meet the tolerance",
                Advice: "The solution may be singular here; otherwise raise time.tolerance."
            );

        // An implicit stage spreads a NaN everywhere; the rate of the last good state still shows where it came from.
        double? position = fault.Point?[0];
        if (position is null)
        {
            work.Rate(state, step.Target, candidate);
            position = guard.Locate(candidate, fault.Position);
        }

        return new SimulationException(
            step.Target,
            fault with
            {
                Position = position,
                Advice = fault.Advice ?? guard.Advice(hasRetried),
            }
        );
    }
}
