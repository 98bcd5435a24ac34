namespace Longstep;

/// <summary>No step meets a tolerance at a discontinuity, and none needs to. So there the waves set the step.</summary>
/// <param name="operators">The problem on its operators.</param>
/// <param name="longest">The longest step that may be taken without an estimate.</param>
internal sealed class ShockSteps(BackEnd operators, double longest)
{
    // dt ≤ 0.1 dt_shock + 0.3 t: start gently, since waves that start together are not yet resolved.
    private const double FirstCut = 0.1,
        Ramp = 0.3;

    // dt ≥ 0.1 dt_shock: limiters switch on and off even where the roughness is slight, which no step could follow.
    private const double SlightlyRough = 0.1;

    // The cost of an estimated step over that of a routine one: with the same sweeps, and for each node more. And that
    // of a routine step of SDC over an explicit one.
    private const double EstimateCost = 1.5,
        CostPerNode = 4,
        SweepCost = 2;

    private readonly IStepKinds steps = operators.Steps;
    private readonly Guard guard = operators.Guard;
    private readonly TimeSettings time = operators.Problem.Time;

    /// <summary>For a state in which shock capturing acts.</summary>
    /// <param name="t">Its time.</param>
    /// <param name="whole">The kind of its long steps that are implicit in all directions.</param>
    public StepPlan Plan(double t, StepKind whole)
    {
        double Ramped(double length) => Math.Min(length, FirstCut * length + Ramp * t);

        Findings found = guard.Findings;
        bool isExplicit = time.IsExplicit || !steps.Offers(StepKind.ImplicitAtShock);
        StepKind kind = isExplicit ? StepKind.ExplicitAtShock : StepKind.ImplicitAtShock;
        double length = guard.HasSubcells || found.IsViscous ? LengthOf(kind) : 0;
        bool isShock = guard.HasSubcells
            ? guard.Shocks is { HasNoise: true } || !steps.ConvergesAtShocks
            : found is { HasShock: true, IsViscous: true };
        if (!isShock)
        {
            double floor = Ramped(guard.HasSubcells ? SlightlyRough * length : length);
            double? bound = StepPlan.Safety * steps.StableStep(StepKind.Explicit);
            return new(StepKind.Explicit, new() { Shortest = Math.Min(floor, bound ?? floor), Stable = bound })
            {
                Floor = floor,
            };
        }

        // Explicit steps serve unless diffusion or a source makes them so short that SDC would cost less.
        double byWaves = LengthOf(StepKind.ExplicitAtShock);
        if (
            StepPlan.Safety * steps.StableStep(StepKind.ExplicitAtShock) is { } stable
            && (isExplicit || (stable > 0 && SweepCost * stable >= byWaves))
        )
        {
            (kind, length) = (StepKind.ExplicitAtShock, Math.Min(byWaves, stable));
        }

        double breakEven = BreakEven(kind, whole, t * guard.CflRate);
        StepPlan plan = StepPlan.Routine(kind, Ramped(length), steps.ShockCfl(kind));
        return plan with
        {
            Limits = plan.Limits with { BreakEven = breakEven },
            Estimated = double.IsInfinity(breakEven) || time.IsExplicit ? kind : whole,
            FollowsShock = true,
            Floor = SlightlyRough * length,
        };
    }

    /// <summary>Steps that shrink because the sensor would otherwise fire are creeping along its threshold.</summary>
    public void EndCreeping(Field result, PlannedStep step)
    {
        if (
            guard is { Shocks.HasNoise: false, HasMetRoughness: true, Findings.IsRough: false }
            && step.Bound == StepBound.Tolerance
            && step.Length < SlightlyRough * LengthOf(StepKind.ExplicitAtShock) / ExplicitMethod.Ssprk43.EulerSteps
        )
        {
            guard.Shocks.Update(hasShock: true, 0);
            guard.Inspect(result, step.Target);
        }
    }

    private double LengthOf(StepKind kind) =>
        steps.ShockCfl(kind) is var cfl and > 0 ? Math.Min(cfl / guard.CflRate, longest) : 0;

    /// <summary>How many times longer than a routine step an estimated one must be, to pay at a shock that is at rest.</summary>
    private double BreakEven(StepKind routine, StepKind whole, double elapsedCfl)
    {
        if (!steps.ConvergesAtShocks)
        {
            return double.PositiveInfinity;
        }

        double nodeRatio = (double?)steps[whole].Settings.Nodes / steps[StepKind.ImplicitAtShock].Settings.Nodes ?? 1;
        double cost = nodeRatio > 1 ? CostPerNode * nodeRatio : EstimateCost;

        // No shock has come to rest before the waves that it sent out have left, so no solver is built until then.
        return time.Method != Method.Auto || routine == StepKind.ImplicitAtShock ? cost
            : guard.Shocks?.Outlasts(elapsedCfl) == true ? SweepCost * cost
            : double.PositiveInfinity;
    }
}
