namespace Longstep;

/// <summary>The reasons that a run has to doubt its result, each with what to try.</summary>
internal sealed class LineDoubts
{
    // Errors that steps at their floor have left count from this sum on, which is about what the mesh makes there.
    private const double LeastUnmetError = 1e-3;

    // A given step misses the data if it is wrong by this part of all that they do.
    private const double MissedData = 1e-2;

    // Beyond this CFL number, a step on subcells is not merely less sharp.
    private const double MostShockCfl = 20;

    private readonly Problem problem;
    private readonly DgSystem system;
    private readonly Events events;
    private readonly BoundaryDoubts[] ends;
    private readonly AxisDoubts? axis;
    private readonly StepQuadrature? givenSteps;
    private double unmetError;

    // The largest CFL number of a step that was too long for a shock; 0 if none was.
    private double hastyCfl;

    // The end of the first given step that missed the data; 0 if none has.
    private double missedAt;

    /// <exception cref="InputException">The problem is ill-posed from the start.</exception>
    public LineDoubts(Problem problem, DgSystem system, Events events)
    {
        (this.problem, this.system, this.events) = (problem, system, events);
        ends = [.. system.Space.Ends.Select(end => new BoundaryDoubts(system, end))];
        axis = AxisDoubts.Of(system);
        givenSteps = problem.Time is { Steps: null, Dt: null } ? null : StepQuadrature.Of(problem.Time);
        if (LawDoubts.NegativeDiffusion(system, system.Space.Initial, 0) is { } cause)
        {
            throw new InputException(cause, "equation.diffusion");
        }
    }

    public void Keep(Section section)
    {
        long[] hasActed = Array.ConvertAll(ends, end => end.HasActed ? 1L : 0);
        section.Keep("unmet_error", ref unmetError);
        section.Keep("missed_at", ref missedAt);
        section.Keep("shock_cfl", ref hastyCfl);
        section.Keep("has_acted", hasActed);
        foreach ((BoundaryDoubts end, long flag) in ends.Zip(hasActed))
        {
            end.HasActed = flag != 0;
        }
    }

    /// <param name="result">The state after the step.</param>
    /// <param name="t">The time before it.</param>
    /// <param name="step">The step.</param>
    /// <param name="unmet">Its error, if that is above the tolerance.</param>
    /// <param name="metShock">Whether it began or ended with a shock. One that is far too long smears it away.</param>
    public void AfterStep(Field result, double t, PlannedStep step, double unmet, bool metShock)
    {
        unmetError += unmet;
        double cfl = step.Length * system.Capturing.CflRate;
        if (
            problem.Time.HasFixedSteps
            && cfl > MostShockCfl
            && metShock
            && system.Capturing is { FollowsFronts: false, Sensor.HasNoise: true }
        )
        {
            hastyCfl = Math.Max(hastyCfl, cfl);
        }

        if (missedAt == 0 && givenSteps is not null && !events.AreResolved(t, step.Length, givenSteps, MissedData))
        {
            missedAt = step.Target;
        }

        foreach (BoundaryDoubts end in ends)
        {
            end.Watch(result, step.Target);
        }
    }

    /// <summary>
    /// For the state that the run has reached. What costs time and does not depend on the state is left until it is
    /// asked for.
    /// </summary>
    public Func<string[]> Find(Field state, double t)
    {
        string?[] found =
        [
            ResultDoubts.Unresolved(system, state),
            .. ends.Select(end => end.Find(state, t)),
            LawDoubts.NegativeDiffusion(system, state, t),
            ReactionDoubts.UnresolvedFront(system, state, t),
            LawDoubts.AreaJump(system.Space),
            axis?.Find(state),
            unmetError > Math.Max(LeastUnmetError, problem.Time.Tolerance ?? 0)
                ? Text(
                    $"steps that could be no shorter were accepted above time.tolerance, with errors that add up to {unmetError:G2}; refine the mesh, or compare with a run at a small time.cfl."
                )
                : null,
            hastyCfl > 0
                ? Text(
                    $"steps up to CFL {hastyCfl:G3} were taken at a shock, where the sweeps do not converge; take shorter ones, or leave them to time.tolerance."
                )
                : null,
            missedAt > 0
                ? Text(
                    $"the step to t = {missedAt:G6} is too long for what the boundary data or the source do in it; take more steps, or leave them to time.tolerance."
                )
                : null,
        ];
        var data = new DataDoubts(problem, system, events.SampleTimes);
        return () => [.. data.Find(), .. found.OfType<string>()];
    }

    public static string Text(FormattableString text) => FormattableString.Invariant(text);
}
