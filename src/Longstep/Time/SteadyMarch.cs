namespace Longstep;

/// <summary>Inverts I - h J for the whole Jacobian J.</summary>
internal interface ISteadySolver
{
    /// <summary>Replaces b by (I - h J(w))⁻¹ b.</summary>
    /// <returns>Whether it came near enough for a longer step to be worth trying.</returns>
    bool Solve(Field w, double h, Span<double> b);
}

/// <summary>
/// Looks for a steady state with steps of the linearly implicit Euler method, which grow until they are Newton's
/// (Kelley and Keyes 1998). The way there is not the flow's own.
/// </summary>
/// <param name="work">The system.</param>
/// <param name="solver">Its solver.</param>
/// <param name="fall">The factor by which the residual must fall.</param>
internal sealed class SteadyMarch(Workspace work, ISteadySolver solver, double fall) : IResumable
{
    public const string ChangingData =
        "a steady state needs data that do not change, but a formula or a series here depends on t; remove t, or give time.end in place of time.until.";

    private const double FirstCfl = 5,
        MostCfl = 1e13;

    // Steps aim to change the state by the first part of its size, and do not stand beyond the second.
    private const double AimedChange = 0.1,
        MostChange = 0.5;

    private const double MostGrowth = 3,
        LeastGrowth = 0.7,
        Retreat = 0.25;

    // The fastest elements set the residual, which can hide a slow drift. So a state that seems steady must also
    // outlast a step that is this many times longer.
    private const double TrialGrowth = 1000;

    // A step does not stand if it multiplies the residual by more than this.
    private const double MostRise = 10;

    // The march has stalled if the residual has not halved in so many steps.
    private const int Patience = 150;

    // After so many, a residual that doubles shows Newton's method cycling between the branches of a limiter.
    private const int Unsuspected = 20;

    private readonly Field change = work.NewField();

    // The largest residual so far, and the last that had halved the one before it.
    private double peak,
        record;
    private bool isOnTrial,
        hasConverged;
    private long stepsSinceRecord;

    // The length of the next step, 0 before the first; and the fall that has been reached for good, 1 if none has.
    private double nextStep,
        relativeResidual = 1,
        reached = 1;
    private (double Change, double Residual, double Rescaling) attempt;

    public double Step => nextStep;

    /// <summary>The size of the rate of change, relative to its largest so far.</summary>
    public double Residual => relativeResidual;

    public bool IsSteady => reached <= fall;

    public bool HasStalled => stepsSinceRecord >= Patience;

    public void Keep(Section section)
    {
        section.Keep("step", ref nextStep);
        section.Keep("residual", ref relativeResidual);
        section.Keep("reached", ref reached);
        section.Keep("peak", ref peak);
        section.Keep("record", ref record);
        section.Keep("is_on_trial", ref isOnTrial);
        section.Keep("steps_since_record", ref stepsSinceRecord);
    }

    /// <summary>Why no step stands.</summary>
    public static string Breakdown(long steps, Fault? fault) =>
        FormattableString.Invariant($"no steady state was found: step {steps + 1} fails however short it is")
        + (fault?.Place is { } place ? $", near {place}" : "")
        + $": {fault?.Cause ?? "the residual grows"}. Check the data and the boundaries, or run to a time.end first and start from that result.";

    /// <summary>Why the march is given up.</summary>
    public string WhyGivenUp(long steps) =>
        FormattableString.Invariant(
            $"no steady state was found: after {steps} steps the residual is {Residual:G2} of its largest, where time.residual asks for {fall:G2}. "
        )
        + (
            HasStalled
                ? $"It has not halved in the last {Patience}. The flow may be unsteady, so run it to a time.end; or only a detail may be wavering, so ask for less."
                : "Raise time.most_steps, and resume."
        );

    /// <summary>Tries a step. If it does not stand, the next is shorter.</summary>
    public bool Attempt(Field u, double cflRate, Field next)
    {
        work.Fault = null;
        work.Rate(u, 0, change);
        double before = work.Guard.Norm(change, u);
        peak = Math.Max(peak, before);
        double pace =
            cflRate > 0 ? cflRate
            : before > 0 ? before / AimedChange
            : 1;
        nextStep = Step > 0 ? Step : FirstCfl / pace;
        try
        {
            work.Mixer.Mix([change], [change], [Step]);
            hasConverged = solver.Solve(u, Step, change.Span);
            work.Mixer.Add(next, u, 1, change);
            work.Limit(next);
            attempt.Change = work.Guard.Norm(change, next);
            attempt.Rescaling = attempt.Change > 0 ? Math.Min(attempt.Change / work.Guard.Norm(change, u), 1) : 1;
            work.Rate(next, 0, change);
            attempt.Residual = work.Guard.Norm(change, next);
        }
        catch (StageException failure)
        {
            work.Fault ??= failure.Fault;
        }

        work.Fault ??= work.Guard.Inspect(next, 0);

        // A variable that starts at 0 changes by all of its size in any first step.
        bool isModerate = attempt.Change <= MostChange || attempt.Residual <= before;
        bool stands =
            work.Fault is null
            && isModerate
            && attempt.Residual <= Math.Max(MostRise * before, RoundOff.OfFormula * cflRate);
        (nextStep, isOnTrial) = stands ? (Step, isOnTrial) : (Retreat * Step, false);
        return stands;
    }

    /// <summary>The last attempt stands, and has this CFL number for a step of length 1.</summary>
    public void Accept(double cflRate)
    {
        (double changed, double residual, double rescaling) = attempt;

        // Rates are relative to the state, so one that grows for ever would seem to settle against an old peak.
        peak = Math.Max(rescaling * peak, residual);
        bool cycles = stepsSinceRecord > Unsuspected && residual > 2 * Residual * peak;
        relativeResidual = peak > 0 ? residual / peak : 0;

        bool hasSettled = changed <= Math.Sqrt(fall) && (Residual <= fall || residual <= RoundOff.OfFormula * cflRate);
        reached = hasSettled && isOnTrial ? fall : 1;
        isOnTrial = hasSettled;
        (record, stepsSinceRecord) =
            record == 0 || Residual < record / 2 || residual == peak ? (Residual, 0) : (record, stepsSinceRecord + 1);
        double growth =
            isOnTrial ? TrialGrowth
            : cycles ? Retreat / MostGrowth
            : !hasConverged ? LeastGrowth
            : Math.Clamp(AimedChange / changed, LeastGrowth, MostGrowth);
        nextStep = Math.Min(Step * growth, cflRate > 0 ? MostCfl / cflRate : double.MaxValue / TrialGrowth);
    }
}
