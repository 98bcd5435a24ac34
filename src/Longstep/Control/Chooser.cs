namespace Longstep;

/// <summary>Chooses between explicit steps and longer, dearer ones by their pace: the work for a unit of time.</summary>
/// <remarks>
/// The pace of explicit steps follows from their stability limit, so long steps are left as soon as they fall behind it.
/// Only a long step can tell how long such steps may be. So one is tried now and then, at the length from which it would
/// pay, and the trials take a small part of the work however they end. Work is counted, never timed, so a run repeats.
/// </remarks>
internal sealed class Chooser(IStepKinds steps, double end) : IResumable
{
    // A kind is tried only if it might be this many times as fast, and at this multiple of the length that would just pay.
    private const double LeastGain = 1.5,
        Margin = 1.3;

    // Between trials: work ≥ max(4 long steps, 0.3 of all since they last paid, 12 times a credit that was lost).
    private const double LeastWait = 4,
        WaitingPart = 0.3,
        Patience = 12;

    // No long step is tried if explicit ones can finish for the cost of this many.
    private const double LeastRest = 6;

    // What long steps have saved carries them through a spell that costs up to this many.
    private const double MostSavings = 10;

    private const double Unknown = double.MaxValue;

    // Explicit stands for either explicit kind.
    private StepKind current = StepKind.Explicit,
        lastTried = StepKind.Explicit;

    // All work so far; that at the last change of mind; when long steps last paid; and of the step under way or just taken.
    private double work,
        workAtChange,
        workAtGain,
        stepWork;

    // What long steps have cost less than explicit ones would have; and the credit that they have not yet earned.
    private double savings,
        debt;

    // By long kind: the work at which it may be tried again. 0 before its first trial.
    private double linesReady,
        wholeReady;

    // The part of the stable step that the tolerance last allowed explicit steps.
    private double accuratePart = 1;

    // The pace of long steps when they were left.
    private double longPace = Unknown;

    // The length of the last step if the data or an output time cut it short.
    private double cutLength = double.MaxValue;

    // Of the step under way.
    private (double Stages, double Stable, bool IsEstimated) plain;
    private double timeLeft;
    private StepCost? lines,
        whole;
    private bool isRetry;

    /// <summary>Null for explicit steps.</summary>
    public StepKind? LongKind => current == StepKind.Explicit ? null : current;

    /// <summary>Whether any long step might pay, so that it matters how long explicit ones may really be.</summary>
    public bool HasCandidate => MayPay(lines) || MayPay(whole);

    private double ExplicitStep => Math.Min(accuratePart * plain.Stable, end);

    private double ExplicitPace => plain.Stages / ExplicitStep;

    /// <summary>The kind to try next. Where both might pay, they take turns until one does.</summary>
    private StepKind? Candidate =>
        (MayPay(lines) && work >= linesReady, MayPay(whole) && work >= wholeReady) switch
        {
            (true, true) when lastTried != StepKind.Explicit => lastTried == StepKind.Lines
                ? StepKind.Implicit
                : StepKind.Lines,
            (true, true) => BestPace(lines!.Value) < BestPace(whole!.Value) ? StepKind.Lines : StepKind.Implicit,
            (true, false) => StepKind.Lines,
            (false, true) => StepKind.Implicit,
            _ => null,
        };

    public void Keep(Section section)
    {
        section.Keep("current", ref current);
        section.Keep("last_tried", ref lastTried);
        section.Keep("work", ref work);
        section.Keep("work_at_change", ref workAtChange);
        section.Keep("work_at_gain", ref workAtGain);
        section.Keep("step_work", ref stepWork);
        section.Keep("savings", ref savings);
        section.Keep("debt", ref debt);
        section.Keep("lines_ready", ref linesReady);
        section.Keep("implicit_ready", ref wholeReady);
        section.Keep("accurate_part", ref accuratePart);
        section.Keep("long_pace", ref longPace);
        section.Keep("cut_length", ref cutLength);
    }

    /// <summary>Begins a step from the plan for an explicit one. Its stable length is 0 if none will do.</summary>
    public void Begin(double t, StepPlan plan)
    {
        double stable = StepPlan.Safety * steps.StableStep(plan.Kind)!.Value;
        int stages = ExplicitMethod.Of(steps[plan.Kind].Settings.Method)!.Stages.Length;
        plain = (stages, Math.Min(stable, end), !plan.Limits.IsRoutine);
        accuratePart = plain.IsEstimated ? accuratePart : 1;
        timeLeft = end - t;
        isRetry = false;
        lines = steps.Offers(StepKind.Lines) ? steps.CostOf(StepKind.Lines, ExplicitStep) : null;
        whole = steps.Offers(StepKind.Implicit) ? steps.CostOf(StepKind.Implicit, ExplicitStep) : null;
        if (stable == 0)
        {
            current = StepKind.Implicit;
        }
        else if (LongKind is { } kind && CostOf(kind) is null)
        {
            TurnTo(StepKind.Explicit);
        }
        else if (work == 0 && Candidate is { } first && !CostOf(first)!.Value.IsUnlikely)
        {
            TurnTo(first);
        }
    }

    /// <summary>Before an attempt that would have a length: null to go on, or the length to try after a change of mind.</summary>
    public double? Reconsider(double proposal)
    {
        double? other =
            LongKind is not { } kind ? TryLongStep(proposal)
            : work == 0 && plain.Stable > 0 ? TryFirstStep(kind, proposal)
            : TryExplicitStep(kind, proposal);
        stepWork = isRetry ? stepWork : 0;
        isRetry = true;
        return other;
    }

    public void Attempted(PlannedStep step, bool stands, long rhsEvaluations)
    {
        double cost = LongKind is { } kind ? steps.WorkOfAttempt(kind, rhsEvaluations) : plain.Stages;
        work += cost;
        stepWork += cost;
        if (LongKind is not null && plain.Stable > 0)
        {
            double typical = CostOf(current)!.Value.Work;
            savings = Math.Clamp(
                savings + (stands ? step.Length : 0) * ExplicitPace - cost,
                -cost,
                MostSavings * typical
            );
            (workAtGain, debt) = savings > typical + debt ? (work, 0) : (workAtGain, debt);
        }

        if (stands)
        {
            cutLength = step.Bound is StepBound.Stop or StepBound.Data ? step.Length : double.MaxValue;
        }
    }

    private StepCost? CostOf(StepKind kind) => kind == StepKind.Lines ? lines : whole;

    private double BestPace(StepCost cost) => cost.Work / Math.Min(cost.Longest, end);

    private bool MayPay(StepCost? cost) => cost is { } some && LeastGain * BestPace(some) < ExplicitPace;

    private double TrialLength(StepCost cost) => Margin * cost.Work / ExplicitPace;

    private double Credit(StepKind kind) => kind == StepKind.Explicit ? 0 : CostOf(kind)!.Value.Credit;

    private bool HasRoomFor(StepKind kind, double building) =>
        timeLeft * ExplicitPace > LeastRest * CostOf(kind)!.Value.Work + Credit(kind) + building;

    private ref double Ready(StepKind kind) => ref kind == StepKind.Lines ? ref linesReady : ref wholeReady;

    private void TurnTo(StepKind kind)
    {
        if (LongKind is { } left)
        {
            Ready(left) = work + Patience * debt;
        }

        current = kind;
        workAtChange = work;
        savings = Credit(kind);
        if (kind != StepKind.Explicit)
        {
            lastTried = kind;
            debt = savings;
        }
    }

    // The first step of a run is a trial too.
    private double? TryFirstStep(StepKind kind, double proposal)
    {
        double trial = TrialLength(CostOf(kind)!.Value);
        if (proposal >= trial || HasRoomFor(kind, building: 0))
        {
            return proposal >= trial ? null : trial;
        }

        TurnTo(StepKind.Explicit);
        return Math.Min(proposal, plain.Stable);
    }

    private double? TryLongStep(double proposal)
    {
        if (isRetry)
        {
            return null;
        }

        accuratePart = plain.IsEstimated && work > 0 ? Math.Min(proposal / plain.Stable, 1) : 1;
        if (Candidate is not { } kind)
        {
            return null;
        }

        StepCost cost = CostOf(kind)!.Value;
        double waited = work - workAtChange;
        bool isFirstTrial = Ready(kind) == 0;
        bool hasWaited =
            (isFirstTrial && !cost.IsUnlikely)
            || waited >= Math.Max(LeastWait * cost.Work, WaitingPart * (work - workAtGain));
        bool hasFallenBehind = ExplicitPace > Margin * longPace && waited >= cost.Work;
        if (!(hasWaited || hasFallenBehind) || !HasRoomFor(kind, isFirstTrial ? cost.Building : 0))
        {
            return null;
        }

        TurnTo(kind);
        return TrialLength(cost);
    }

    private double? TryExplicitStep(StepKind kind, double proposal)
    {
        // The flow may have calmed down since the tolerance held explicit steps back.
        if (work - workAtChange > WaitingPart * work + MostSavings * (CostOf(kind)?.Work ?? 0))
        {
            accuratePart = 1;
            workAtChange = work;
        }

        longPace = stepWork / (isRetry ? proposal : Math.Min(proposal, cutLength));
        if (plain.Stable == 0 || savings >= 0 || !(longPace > ExplicitPace))
        {
            return null;
        }

        TurnTo(StepKind.Explicit);
        return accuratePart * plain.Stable;
    }
}
