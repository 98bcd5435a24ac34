using System.Diagnostics;

namespace Longstep;

/// <summary>Steps any <see cref="ISemiDiscreteSystem"/> from time 0, with the integrators and the step control of the DG solver.</summary>
public sealed class TimeStepper
{
    private const int MostAttempts = 40;
    internal const int OwnMemory = 11;

    private readonly Workspace work;
    private readonly StepGuard guard;
    private readonly Integrator integrator;
    private readonly StepControl control;
    private readonly TimeSettings shockSettings;
    private Integrator? shockIntegrator;
    private Field state, candidate;
    private long steps, rejectedSteps, ticks;
    private double cflRate, cflMax, lastStep, lastCfl;

    /// <summary>Starts from a copy of <paramref name="initial"/>.</summary>
    /// <exception cref="InputException">The settings or the initial state are not valid.</exception>
    public TimeStepper(ISemiDiscreteSystem system, ReadOnlySpan<double> initial, TimeSettings settings)
        : this(system, new StepGuard(system, new Team(1)), Field.Of(initial), TimeDefaults.Resolve(settings, hasLastingShock: false), null, null)
    {
    }

    internal TimeStepper(ISemiDiscreteSystem system, StepGuard guard, Field initial, TimeSettings settings, TimeSettings? atShocks, double[]? memory)
    {
        InputException.Require(initial.Length == system.Length, "initial", $"the initial state has {initial.Length} values, but the system has {system.Length} unknowns.");
        (Settings, shockSettings, this.guard) = (settings, atShocks ?? settings, guard);
        work = new Workspace(system, guard);
        control = new StepControl(settings, shockSettings.Nodes ?? 0, guard);
        (state, candidate) = (initial, work.NewField());
        if (memory is not null)
        {
            Memory = memory;
        }

        if (guard.Inspect(state, Time) is { } fault)
        {
            string place = fault.Position is { } x ? FormattableString.Invariant($" at x = {x:G6}") : "";
            throw new InputException($"in the initial state{place}, {fault.Cause}. {fault.Advice}".TrimEnd(), "initial");
        }

        cflRate = guard.CflRate;
        integrator = Integrator.Create(settings, work);
        control.StableCfl = 0.65 * integrator.UnstableCfl;
    }

    /// <summary>The settings, with everything that was left open filled in.</summary>
    public TimeSettings Settings { get; }

    /// <summary>The time that the state has reached.</summary>
    public double Time { get; private set; }

    /// <summary>Whether <see cref="Time"/> is the end.</summary>
    public bool IsFinished => Time >= Settings.End;

    /// <summary>The current state, valid until the next step.</summary>
    public ReadOnlySpan<double> State => state.Span;

    /// <summary>What the run has cost so far.</summary>
    public RunStatistics Statistics => new()
    {
        Steps = steps,
        RejectedSteps = rejectedSteps,
        RhsEvaluations = work.RhsEvaluations,
        CflMax = cflMax,
        LastStep = lastStep,
        LastCfl = lastCfl,
        Seconds = (double)ticks / Stopwatch.Frequency,
    };

    internal Field StateField => state;

    /// <summary>Everything but the state that a resumed run needs. The order is part of the checkpoint format.</summary>
    internal double[] Memory
    {
        get => [Time, steps, rejectedSteps, work.RhsEvaluations, Statistics.Seconds, cflMax, lastStep, lastCfl, control.Proposal, control.RestingStep, control.Caution, .. guard.Memory];
        private set
        {
            (Time, steps, rejectedSteps, work.RhsEvaluations) = (value[0], (long)value[1], (long)value[2], (long)value[3]);
            (ticks, cflMax, lastStep, lastCfl) = ((long)(value[4] * Stopwatch.Frequency), value[5], value[6], value[7]);
            (control.Proposal, control.RestingStep, control.Caution) = (value[8], value[9], value[10]);
            guard.Memory = value[OwnMemory..];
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
        limit = Math.Min(limit, Settings.End);
        if (!(limit > Time))
        {
            return;
        }

        long began = Stopwatch.GetTimestamp();
        control.Begin(Time, cflRate);
        for (int attempt = 1; ; attempt++)
        {
            (double dt, double target) = control.Next(Time, limit);
            bool stands = Attempt(dt, target);
            if (stands)
            {
                Accept(dt, target);
                ticks += Stopwatch.GetTimestamp() - began;
                return;
            }

            rejectedSteps++;
            bool mayRetry = work.Fault is null || ((guard.Retries || Settings.Tolerance is not null) && work.Fault.Advice is null);
            if (!mayRetry || attempt == MostAttempts || dt < 1e-13 * Time)
            {
                Fault fault = work.Fault ?? new Fault("no step is short enough to meet the tolerance", Advice: "The solution may be singular here; otherwise raise time.tolerance.");

                // An implicit stage spreads a NaN everywhere; the rate of the last good state still shows where it came from.
                work.Rate(state, target, candidate);
                throw new SimulationException(target, fault with { Position = guard.Locate(candidate, fault.Position), Advice = fault.Advice ?? guard.Advice(attempt > 1) });
            }
        }
    }

    private bool Attempt(double dt, double target)
    {
        work.Fault = null;
        bool estimates = Settings.Tolerance is not null && !control.IsShockStep(dt);
        (ErrorEstimate Truncation, ErrorEstimate Iteration) errors = default;
        try
        {
            if (estimates)
            {
                errors = integrator.StepWithin(control.IterationTolerance(dt), state, Time, dt, candidate);
            }
            else
            {
                (Settings.Nodes == shockSettings.Nodes ? integrator : shockIntegrator ??= Integrator.Create(shockSettings, work)).Step(state, Time, dt, candidate);
            }
        }
        catch (StageException failure)
        {
            work.Fault ??= failure.Fault;
        }

        work.Fault ??= guard.Inspect(candidate, target);
        if (guard.MustRepeat())
        {
            return Attempt(dt, target);
        }

        if (work.Fault is not null || control.Outran(dt, guard.CflRate) || (guard.HidesInstability && dt * guard.CflRate > integrator.UnstableCfl))
        {
            control.Failed(dt);
            return false;
        }

        if (estimates)
        {
            return control.Judge(dt, errors.Truncation, errors.Iteration);
        }

        if (Settings.Tolerance is not null)
        {
            control.FollowShock(steps);
        }

        return true;
    }

    private void Accept(double dt, double target)
    {
        (state, candidate) = (candidate, state);
        (Time, lastStep, lastCfl) = (target, dt, dt * cflRate);
        (cflMax, cflRate) = (Math.Max(cflMax, lastCfl), guard.CflRate);
        control.Succeeded();
        steps++;
    }
}
