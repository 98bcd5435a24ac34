namespace Longstep;

/// <summary>
/// Chooses between explicit and implicit steps where the flow is smooth, by their pace: the cost of a unit of time.
/// </summary>
/// <remarks>
/// The pace of explicit steps follows from their stability limit, so implicit steps are left as soon as they fall
/// behind it. Only an implicit step can tell how long such steps may be. So one is tried now and then, at the length
/// from which it would pay, and the trials take a small part of the work however they end.
/// </remarks>
internal sealed class Chooser(StepCosts costs, double end, bool startsExplicit)
{
    public const int MemoryLength = 9;

    // Implicit steps are tried at this multiple of the length at which they would just pay.
    private const double Margin = 1.3;

    // Between trials lies the work of this many implicit steps, or this part of all since they last paid.
    private const double LeastWait = 4,
        WaitingPart = 0.3;

    // No implicit step is tried if explicit ones can finish for the cost of this many.
    private const double LeastRest = 6;

    // What implicit steps have saved carries them through a spell that costs up to this many.
    private const double MostSavings = 10;

    private const double Unknown = double.MaxValue;

    // All work so far, that at the last change of mind, that when implicit steps last paid, and that of the step under
    // way or just taken.
    private double work,
        workAtChange,
        workAtGain,
        stepWork;

    // What implicit steps have cost less than explicit ones would have, since they were taken up.
    private double savings;

    // The part of the stable step that the tolerance last allowed explicit steps.
    private double accuratePart = 1;

    // The pace of implicit steps when they were left.
    private double implicitPace = Unknown;

    // The length of the last step if the data or an output time cut it short.
    private double cutLength = double.MaxValue;

    // For the step under way: the longest explicit one that is stable, and the time to the end.
    private double stable,
        left;
    private bool isRetry;

    public bool IsExplicit { get; private set; } = startsExplicit;

    /// <summary>What a resumed run needs. The order is part of the checkpoint format.</summary>
    public double[] Memory
    {
        get =>
            [
                IsExplicit ? 1 : 0,
                work,
                workAtChange,
                stepWork,
                savings,
                accuratePart,
                implicitPace,
                cutLength,
                workAtGain,
            ];
        set
        {
            (IsExplicit, work, workAtChange, stepWork) = (value[0] != 0, value[1], value[2], value[3]);
            (savings, accuratePart, implicitPace, cutLength) = (value[4], value[5], value[6], value[7]);
            workAtGain = value[8];
        }
    }

    private static int Stages => ExplicitMethod.Lsrk4.Stages.Length;

    private double ExplicitPace => Stages / Math.Min(accuratePart * stable, end);

    private double TrialLength => Margin * costs.ImplicitStep / ExplicitPace;

    private bool HasRoomForTrial =>
        left * ExplicitPace
        > LeastRest * costs.ImplicitStep + (IsExplicit && implicitPace == Unknown ? costs.Building : 0);

    private bool HasWaited =>
        work - workAtChange >= Math.Max(LeastWait * costs.ImplicitStep, WaitingPart * (work - workAtGain));

    /// <summary>Begins a step, for which explicit ones are stable up to a length. That is 0 if none will do.</summary>
    public void Begin(double t, double stableLength)
    {
        (stable, left, isRetry) = (Math.Min(stableLength, end), end - t, false);
        IsExplicit &= stable > 0;
        costs.Forget();
    }

    /// <summary>
    /// Before an attempt that would have a length: null to go on as before, or the length to try
    /// after a change of mind.
    /// </summary>
    public double? Reconsider(double proposal)
    {
        if (isRetry)
        {
            Charge(advance: 0);
        }

        // The first implicit step is a trial too.
        if (work == 0 && !IsExplicit && stable > 0 && proposal < TrialLength)
        {
            (IsExplicit, isRetry) = (!HasRoomForTrial, true);
            return IsExplicit ? Math.Min(proposal, stable) : TrialLength;
        }

        double? other = IsExplicit ? TryImplicit(proposal) : TryExplicit(proposal);
        (stepWork, isRetry) = (isRetry ? stepWork : 0, true);
        if (other is not null)
        {
            (IsExplicit, workAtChange, savings) = (!IsExplicit, work, 0);
        }

        return other;
    }

    public void Accepted(PlannedStep step)
    {
        Charge(step.Length);
        cutLength = step.Bound is StepBound.Stop or StepBound.Data ? step.Length : double.MaxValue;
    }

    private void Charge(double advance)
    {
        double cost = IsExplicit ? Stages : costs.OfLastAttempt();
        (work, stepWork) = (work + cost, stepWork + cost);
        if (!IsExplicit && stable > 0)
        {
            savings = Math.Clamp(savings + advance * ExplicitPace - cost, -cost, MostSavings * costs.ImplicitStep);
            workAtGain = savings > costs.ImplicitStep ? work : workAtGain;
        }
    }

    private double? TryImplicit(double proposal)
    {
        if (isRetry)
        {
            return null;
        }

        accuratePart = Math.Min(proposal / stable, 1);
        bool hasFallenBehind = ExplicitPace > Margin * implicitPace && work - workAtChange >= costs.ImplicitStep;
        return (HasWaited || hasFallenBehind) && HasRoomForTrial ? TrialLength : null;
    }

    private double? TryExplicit(double proposal)
    {
        // The flow may have calmed down since the tolerance held explicit steps back.
        if (work - workAtChange > WaitingPart * work + MostSavings * costs.ImplicitStep)
        {
            (accuratePart, workAtChange) = (1, work);
        }

        implicitPace = stepWork / (isRetry ? proposal : Math.Min(proposal, cutLength));
        return stable > 0 && savings < 0 && implicitPace > ExplicitPace ? accuratePart * stable : null;
    }
}
