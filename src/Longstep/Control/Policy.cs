namespace Longstep;

/// <summary>A step that stands.</summary>
/// <param name="Result">The state after it.</param>
/// <param name="Start">The time before it.</param>
/// <param name="Step">The step.</param>
/// <param name="UnmetError">Its error, if that is above the tolerance.</param>
/// <param name="MetShock">Whether it began or ended with a shock.</param>
/// <param name="UnstableRatio">Its length over the stable one, or 0 where that is not known.</param>
internal readonly record struct TakenStep(
    Field Result,
    double Start,
    PlannedStep Step,
    double UnmetError,
    bool MetShock,
    double UnstableRatio
);

/// <summary>What a step may be: of which kind, how long, whether its error is estimated, and where the data stop it.</summary>
internal sealed class Policy : StepPolicy, IResumable
{
    /// <summary>The stable step is known to about this factor.</summary>
    public const double StabilityDoubt = 1.3;

    // dt ≤ 0.9 dt_stable
    private const double Safety = 0.9;

    // Without an estimate, dt ≤ end / 200 in a run that something drives.
    private const double MostOfForcedRun = 1.0 / 200;

    // dt ≤ 0.05 dt_shock + 0.15 t: waves that start together are not yet resolved.
    private const double FirstCut = 0.05,
        Ramp = 0.15;

    // Limiters switch on and off even where the roughness is slight. No step is short enough to follow that, so
    // dt ≥ 0.1 dt_shock, and only errors above 0.01 √tolerance count.
    private const double SlightlyRough = 0.1,
        RoughError = 1e-2;

    // 0.1 √tolerance where a front of the diffusion hops from node to node, which has no wave to set a step by. A
    // right-hand side that jumps with the state counts as such a front once dt < 1e-4 end.
    private const double FrontError = 0.1,
        ChatterStep = 1e-4;

    // An error in a step below this part of the mesh's gains nothing.
    private const double MeshErrorPart = 1e-3;

    // Where only waves and diffusion move the state and nothing is stiff, only one in so many steps is estimated, for as long as those pass at the stable length.
    private const int VouchedSteps = 20;

    // The cost of an estimated step over that of a routine one: with the same sweeps, and for each node more. And that
    // of a routine step of SDC over an explicit one.
    private const double EstimateCost = 1.5,
        CostPerNode = 4,
        SweepCost = 2;

    // The data's survey is good to the first; given CFL numbers ask only for the second.
    private const double FinestData = 1e-7,
        RoughestData = 1e-3;

    // Faint waves that ring across thin elements would hold every step to their period. Damping them is an error that is
    // made only once, so step n along lines may err by 0.2 · 0.8ⁿ tolerance. The first has dt ≤ 0.02 end.
    private const double RingingPart = 0.2,
        FirstLinePart = 0.02;

    // Steps along lines are rounded down to so many in each factor of 2, so that their factors serve again.
    private const double LengthsPerOctave = 12;

    private readonly BackEnd operators;
    private readonly IStepKinds steps;
    private readonly Guard guard;
    private readonly TimeSettings time;
    private readonly Chooser? chooser;
    private readonly Action<TakenStep> report;
    private readonly long[] stepsByKind = new long[Enum.GetValues<StepKind>().Length];
    private readonly bool alwaysEstimates,
        maySwitch;
    private long vouchedSteps;

    // Of the step under way. The first plan is that with the chooser's explicit steps.
    private Plan plainPlan,
        plan;
    private bool isChoosing,
        beganWithShock,
        keepsTroubledCells;

    /// <param name="operators">The problem on its operators.</param>
    /// <param name="hasOwnTolerance">Whether the user has set the tolerance.</param>
    /// <param name="report">Is told of each step that stands.</param>
    public Policy(BackEnd operators, bool hasOwnTolerance, Action<TakenStep> report)
        : base(operators.Steps[StepKind.Explicit])
    {
        this.operators = operators;
        this.report = report;
        steps = operators.Steps;
        guard = operators.Guard;
        time = operators.Problem.Time;
        chooser = time is { Method: Method.Auto, HasFixedSteps: false } ? new Chooser(steps, time.End) : null;
        plan = new Plan(Named, Named, default);

        (LawTraits traits, IReadOnlyList<OpenBoundary> boundaries) = (operators.Traits, operators.Boundaries);
        IsForced = BackEnd.IsForced(operators.Problem.Law, traits, boundaries.Select(boundary => boundary.Rule));
        maySwitch =
            guard.FollowsFronts
            || traits.HasSwitchingSource
            || boundaries.Any(boundary => Calculus.JumpsWith(boundary.Data, boundary.Point.Inner));
        alwaysEstimates =
            hasOwnTolerance
            || HasChangingData
            || traits.HasReaction
            || traits.MayHaveFronts
            || boundaries.Any(boundary => Calculus.DependsOn(boundary.Data, boundary.Point.Inner));
    }

    public override bool IsForced { get; }

    public override Scheme Estimated => steps[plan.Estimated];

    public override Scheme Routine => steps[plan.Routine];

    /// <summary>Whether the last step was as short as a shock or a shore makes it.</summary>
    public bool FollowsShock => plan.FollowsShock;

    /// <summary>By kind: the steps that it has taken.</summary>
    public IReadOnlyList<long> StepsByKind => stepsByKind;

    private bool HasChangingData =>
        operators.Traits.DependsOnTime
        || operators.Events.Exist
        || operators.Boundaries.Any(boundary => boundary.UsesTime);

    private bool HasNoise => guard.Shocks is { HasNoise: true };

    /// <summary>The kind of the method that the case names.</summary>
    private StepKind Named =>
        time.IsExplicit || time.Method == Method.Auto ? StepKind.Explicit
        : time.Method == Method.ImexLines && steps.Offers(StepKind.Lines) ? StepKind.Lines
        : Whole;

    private StepKind Whole => HasNoise ? StepKind.ImplicitWithShock : StepKind.Implicit;

    public void Keep(Section section)
    {
        foreach (StepKind kind in Enum.GetValues<StepKind>())
        {
            section.Keep($"steps/{kind}", ref stepsByKind[(int)kind]);
        }

        section.Keep("vouched_steps", ref vouchedSteps);
        section.Keep("chooser", chooser);
    }

    public override StepLimits Begin(double t, double cflRate, (double Length, double Cfl) last)
    {
        bool hadNoise = HasNoise;
        beganWithShock = guard.Findings.HasShock;
        guard.Shocks?.Update(beganWithShock, last.Cfl);
        isChoosing = false;
        if (time.Residual is not null)
        {
            steps.BeginStep(keepsTroubledCells: false);
            return default;
        }

        plan = time.HasFixedSteps ? ForGivenStep(cflRate) : ForAutomaticStep(t, cflRate, last.Length);

        // A jump that is there already is sensed well before it reaches the next element. Data can make one anywhere.
        keepsTroubledCells =
            plan.FollowsShock && Routine.Settings.IsExplicit && hadNoise && guard.Findings.IsRough && !IsForced;
        return plan.Limits;
    }

    public override StepLimits? Reconsider(double proposal)
    {
        if (!isChoosing || chooser!.Reconsider(proposal) is not { } length)
        {
            return null;
        }

        plan = chooser.LongKind is { } kind ? LongStep(kind) : plainPlan;
        return plan.Limits with
        {
            Proposal = plan.Estimated == StepKind.Lines ? plan.Limits.Proposal ?? length : length,
        };
    }

    public override void Attempts(PlannedStep step, bool isFirst)
    {
        if (isFirst)
        {
            steps.BeginStep(keepsTroubledCells && step.IsRoutine);
        }
    }

    public override void Attempted(PlannedStep step, bool stands, long rhsEvaluations)
    {
        if (isChoosing)
        {
            chooser!.Attempted(step, stands, rhsEvaluations);
        }
    }

    public override IImplicitSolver SteadySolver()
    {
        InputException.Require(!HasChangingData, "time.until", $"{SteadyMarch.ChangingData}");
        return steps.SteadySolver();
    }

    public override double NextStop(double t) => operators.Events.NextStop(t);

    public override bool Allows(double t, double dt, Scheme used) =>
        operators.Events.AreResolved(
            t,
            dt,
            used.Quadrature,
            Math.Clamp(time.Tolerance ?? RoughestData, FinestData, RoughestData)
        );

    public override void Accepted(Field result, double t, PlannedStep step, double unmetError)
    {
        if (step.Bound != StepBound.Steady)
        {
            stepsByKind[(int)(step.IsRoutine ? plan.Routine : plan.Estimated)]++;
            bool vouches =
                !alwaysEstimates
                && chooser is not { HasCandidate: true }
                && plan.Estimated == StepKind.Explicit
                && step.Bound == StepBound.Stability;
            vouchedSteps =
                step.IsRoutine ? Math.Max(vouchedSteps - 1, 0)
                : vouches ? VouchedSteps
                : 0;
        }

        // Steps that shrink because the sensor would otherwise fire are creeping along its threshold.
        if (
            guard is { Shocks.HasNoise: false, HasMetRoughness: true, Findings.IsRough: false }
            && step.Bound == StepBound.Tolerance
            && step.Length * guard.CflRate
                < SlightlyRough * steps.ShockCfl(StepKind.ExplicitAtShock) / ExplicitMethod.Ssprk43.EulerSteps
        )
        {
            guard.Shocks.Update(hasShock: true, 0);
            guard.Inspect(result, step.Target);
        }

        report(
            new TakenStep(
                result,
                t,
                step,
                unmetError,
                beganWithShock || guard.Findings.HasShock,
                step.Length / plan.Stable
            )
        );
    }

    /// <summary>Auto takes the cheapest kind that is stable.</summary>
    private Plan ForGivenStep(double cflRate)
    {
        Findings found = guard.Findings;
        StepKind plain = found.IsRough || found.IsUnresolved ? StepKind.ExplicitAtShock : StepKind.Explicit;
        StepKind kind = Named;
        if (time.Method == Method.Auto)
        {
            double step = time.Dt ?? time.End / time.Steps ?? time.Cfl!.Value / cflRate;
            kind =
                step <= StabilityDoubt * steps.StableStep(plain) ? plain
                : steps.Offers(StepKind.Lines) && step <= steps.StableStep(StepKind.Lines) ? StepKind.Lines
                : StepKind.Implicit;
        }

        kind = kind != StepKind.Explicit && steps.Offers(kind) ? kind : plain;
        return new Plan(kind, kind, default) { Stable = steps.StableStep(kind) ?? double.PositiveInfinity };
    }

    private Plan ForAutomaticStep(double t, double cflRate, double lastLength)
    {
        Findings found = guard.Findings;
        double tolerance = time.Tolerance!.Value;

        // A jump that hardly moves is no obstacle, and what a source does to it must be followed.
        bool isStill = IsForced && !operators.Traits.RunsDry && cflRate * time.End < 1;
        bool isCaptured =
            !isStill
            && !guard.FollowsFronts
            && (guard.HasSubcells ? found.IsRough || HasNoise : found.IsViscous || found.HasShock);
        bool hasFront = guard.FollowsFronts && found.IsRough;
        bool isChattering = maySwitch && lastLength > 0 && lastLength < ChatterStep * time.End;
        double leastError =
            Math.Sqrt(tolerance)
            * (
                hasFront || isChattering ? FrontError
                : isCaptured ? RoughError
                : 0
            );
        var limits = new StepLimits { LeastError = Math.Max(leastError, MeshErrorPart * found.Roughness) };

        plainPlan = isCaptured ? AtRoughness(t, cflRate, limits) : InSmoothFlow(cflRate, limits);
        if (plainPlan.FollowsShock && steps.Offers(StepKind.ImplicitAtShock))
        {
            return plainPlan;
        }

        if (chooser is null)
        {
            return Named != StepKind.Explicit && steps.Offers(Named) ? LongStep(Named) : plainPlan;
        }

        isChoosing = true;
        StepKind plain = plainPlan.Routine;
        chooser.Begin(
            t,
            ExplicitMethod.Of(steps[plain].Settings.Method)!.Stages.Length,
            Safety * steps.StableStep(plain)!.Value,
            isEstimated: !plainPlan.Limits.IsRoutine
        );
        return chooser.LongKind is { } kind ? LongStep(kind) : plainPlan;
    }

    private Plan InSmoothFlow(double cflRate, StepLimits limits)
    {
        // Beside the error of a mesh that does not resolve the flow, a higher order in time gains nothing.
        bool isUnresolved = guard.Findings.IsUnresolved && !alwaysEstimates;
        StepKind kind = isUnresolved ? StepKind.ExplicitAtShock : StepKind.Explicit;
        double? stable = Safety * steps.StableStep(kind);
        if (!(stable > 0 && (isUnresolved || vouchedSteps > 1)))
        {
            return new Plan(
                kind,
                kind,
                limits with
                {
                    Stable = stable,
                    Proposal = vouchedSteps == 1 ? double.PositiveInfinity : null,
                }
            );
        }

        return new Plan(
            kind,
            kind,
            RoutineLimits(limits, Math.Min(stable.Value, LongestRoutine), stable.Value * cflRate, kind)
        );
    }

    /// <summary>No step meets a tolerance at a discontinuity, so there the waves set the step.</summary>
    private Plan AtRoughness(double t, double cflRate, StepLimits limits)
    {
        double LengthOf(StepKind kind) =>
            steps.ShockCfl(kind) is var cfl and > 0 ? Math.Min(cfl / cflRate, LongestRoutine) : 0;
        double Ramped(double length) => Math.Min(length, FirstCut * length + Ramp * t);

        Findings found = guard.Findings;
        StepKind kind =
            time.IsExplicit || !steps.Offers(StepKind.ImplicitAtShock)
                ? StepKind.ExplicitAtShock
                : StepKind.ImplicitAtShock;
        double length = guard.HasSubcells || found.IsViscous ? LengthOf(kind) : 0;
        if (!(guard.HasSubcells ? HasNoise || !steps.ConvergesAtShocks : found is { HasShock: true, IsViscous: true }))
        {
            limits = limits with
            {
                Shortest = Ramped(guard.HasSubcells ? SlightlyRough * length : length),
                Stable = Safety * steps.StableStep(StepKind.Explicit),
            };
            return new Plan(
                StepKind.Explicit,
                StepKind.Explicit,
                limits with
                {
                    Shortest = Math.Min(limits.Shortest, limits.Stable ?? length),
                }
            )
            {
                Floor = limits.Shortest,
            };
        }

        // Explicit steps serve unless diffusion or a source makes them shorter than SDC's would cost.
        double explicitLength = LengthOf(StepKind.ExplicitAtShock);
        if (
            Safety * steps.StableStep(StepKind.ExplicitAtShock) is { } stable
            && (kind == StepKind.ExplicitAtShock || (stable > 0 && SweepCost * stable >= explicitLength))
        )
        {
            kind = StepKind.ExplicitAtShock;
            length = Math.Min(explicitLength, stable);
        }

        double breakEven = BreakEven(kind, t * cflRate);
        StepKind estimated = double.IsInfinity(breakEven) || time.IsExplicit ? kind : Whole;
        limits = RoutineLimits(limits, Ramped(length), steps.ShockCfl(kind), kind) with { BreakEven = breakEven };
        return new Plan(estimated, kind, limits) { FollowsShock = true, Floor = SlightlyRough * length };
    }

    private double LongestRoutine => time.End * (IsForced ? MostOfForcedRun : 1);

    private StepLimits RoutineLimits(StepLimits limits, double length, double cfl, StepKind kind) =>
        limits with
        {
            Shortest = length,
            IsRoutine = true,
            RoutineCfl = steps[kind].Settings.IsExplicit ? cfl / ExplicitMethod.Ssprk43.EulerSteps : cfl,
            BreakEven = double.PositiveInfinity,
        };

    /// <summary>How many times longer than a routine step an estimated one must be, to pay at a shock that has come to rest.</summary>
    /// <param name="routine">The kind of the routine steps.</param>
    /// <param name="elapsedCfl">The CFL number of the run so far.</param>
    private double BreakEven(StepKind routine, double elapsedCfl)
    {
        if (!steps.ConvergesAtShocks)
        {
            return double.PositiveInfinity;
        }

        double nodeRatio = (double?)steps[Whole].Settings.Nodes / steps[StepKind.ImplicitAtShock].Settings.Nodes ?? 1;
        double cost = nodeRatio > 1 ? CostPerNode * nodeRatio : EstimateCost;

        // No shock has come to rest before the waves that it sent out have left, so no solver is built until then.
        return chooser is null || routine == StepKind.ImplicitAtShock ? cost
            : guard.Shocks?.Outlasts(elapsedCfl) == true ? SweepCost * cost
            : double.PositiveInfinity;
    }

    private Plan LongStep(StepKind kind)
    {
        kind = kind == StepKind.Implicit ? Whole : kind;
        var limits = new StepLimits
        {
            Shortest = plainPlan.Floor,
            LeastError = plainPlan.Limits.LeastError,
            Stable = Safety * steps.StableStep(kind),
        };
        if (kind == StepKind.Lines)
        {
            long taken = stepsByKind[(int)kind];
            limits = limits with
            {
                Stable = Math.Pow(2, Math.Floor(LengthsPerOctave * Math.Log2(limits.Stable!.Value)) / LengthsPerOctave),
                LeastError = Math.Max(
                    limits.LeastError,
                    RingingPart * Math.Pow(1 - RingingPart, taken) * time.Tolerance!.Value
                ),
                Proposal = taken == 0 ? Math.Min(limits.Stable.Value, FirstLinePart * time.End) : null,
            };
        }

        return new Plan(kind, kind, limits);
    }

    /// <summary>What a step may be.</summary>
    /// <param name="Estimated">The kind for a given step, or one whose error is estimated.</param>
    /// <param name="Routine">The kind for one that is taken without an estimate.</param>
    /// <param name="Limits">The bounds on its length.</param>
    private readonly record struct Plan(StepKind Estimated, StepKind Routine, StepLimits Limits)
    {
        public bool FollowsShock { get; init; }

        /// <summary>The length below which a long step in place of this one would gain nothing.</summary>
        public double Floor { get; init; }

        /// <summary>For a given step: the longest that is stable.</summary>
        public double Stable { get; init; } = double.PositiveInfinity;
    }
}
