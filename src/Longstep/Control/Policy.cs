namespace Longstep;

/// <summary>What a step may be: of which kind, how long, whether its error is estimated, and where the data stop it.</summary>
internal sealed class Policy : StepPolicy, IResumable
{
    /// <summary>The stable step is known to about this factor.</summary>
    public const double StabilityDoubt = 1.3;

    // Without an estimate, dt ≤ end / 200 in a run that something drives.
    private const double MostOfForcedRun = 1.0 / 200;

    // Where limiters act, only errors above 0.01 √tolerance count.
    private const double RoughError = 1e-2;

    // 0.1 √tolerance where a front of the diffusion hops from node to node, which has no wave to set a step by. A
    // right-hand side that jumps with the state counts as such a front once dt < 1e-4 end.
    private const double FrontError = 0.1,
        ChatterStep = 1e-4;

    // An error in a step below this part of the mesh's gains nothing.
    private const double MeshErrorPart = 1e-3;

    // Where only waves and diffusion move the state and nothing is stiff, one step in 20 is estimated, for as long as
    // those pass at the stable length.
    private const int VouchedSteps = 20;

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
    private readonly ShockSteps atShocks;
    private readonly double longestRoutine;
    private readonly Action<TakenStep> report;
    private readonly long[] stepsByKind = new long[Enum.GetValues<StepKind>().Length];
    private readonly bool alwaysEstimates,
        maySwitch;
    private long vouchedSteps;

    // Of the step under way. The first plan is that with the chooser's explicit steps.
    private StepPlan plainPlan,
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
        plan = new StepPlan(Named, default);

        (LawTraits traits, IReadOnlyList<OpenBoundary> boundaries) = (operators.Traits, operators.Boundaries);
        IsForced = BackEnd.IsForced(operators.Problem.Law, traits, boundaries.Select(boundary => boundary.Rule));
        longestRoutine = time.End * (IsForced ? MostOfForcedRun : 1);
        atShocks = new ShockSteps(operators, longestRoutine);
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

    public override Scheme Routine => steps[plan.Kind];

    // A spare core then compiles the solver while the run sets up its output.
    public override Scheme First =>
        chooser is not null && steps.CostOf(StepKind.Implicit, time.End) is { IsUnlikely: false, Building: > 0 }
            ? steps[Whole]
            : Estimated;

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

    private StepKind Whole =>
        HasNoise && steps.Offers(StepKind.ImplicitWithShock) ? StepKind.ImplicitWithShock : StepKind.Implicit;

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

        plan = time.HasFixedSteps ? ForGivenStep(cflRate) : ForAutomaticStep(t, last.Length);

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

    public override ISteadySolver SteadySolver()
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
            stepsByKind[(int)(step.IsRoutine ? plan.Kind : plan.Estimated)]++;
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

        atShocks.EndCreeping(result, step);
        bool metShock = beganWithShock || guard.Findings.HasShock;
        report(new(result, t, step, unmetError, metShock, step.Length / plan.Limits.Stable ?? 0));
    }

    /// <summary>Auto takes the cheapest kind that is stable.</summary>
    private StepPlan ForGivenStep(double cflRate)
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
        return new(kind, new StepLimits { Stable = steps.StableStep(kind) });
    }

    private StepPlan ForAutomaticStep(double t, double lastLength)
    {
        Findings found = guard.Findings;

        // A jump that hardly moves is no obstacle, and what a source does to it must be followed.
        bool isStill = IsForced && !operators.Traits.RunsDry && found.CflRate * time.End < 1;
        bool isCaptured = guard.HasSubcells ? found.IsRough || HasNoise : found.IsViscous || found.HasShock;
        isCaptured &= !isStill && !guard.FollowsFronts;
        bool isChattering = maySwitch && lastLength > 0 && lastLength < ChatterStep * time.End;
        double part =
            isChattering || (guard.FollowsFronts && found.IsRough) ? FrontError
            : isCaptured ? RoughError
            : 0;
        double leastError = Math.Max(part * Math.Sqrt(time.Tolerance!.Value), MeshErrorPart * found.Roughness);
        leastError = Math.Max(leastError, guard.Noise);
        plainPlan = isCaptured ? atShocks.Plan(t, Whole) : InSmoothFlow();
        plainPlan = plainPlan with { Limits = plainPlan.Limits with { LeastError = leastError } };

        // Operators that can follow a shock implicitly take no long steps beside it.
        if (plainPlan.FollowsShock && steps.Offers(StepKind.ImplicitAtShock))
        {
            return plainPlan;
        }

        if (chooser is null)
        {
            return Named != StepKind.Explicit && steps.Offers(Named) ? LongStep(Named) : plainPlan;
        }

        isChoosing = true;
        chooser.Begin(t, plainPlan);
        return chooser.LongKind is { } kind ? LongStep(kind) : plainPlan;
    }

    private StepPlan InSmoothFlow()
    {
        // Beside the error of a mesh that does not resolve the flow, a higher order in time gains nothing.
        bool isUnresolved = guard.Findings.IsUnresolved && !alwaysEstimates;
        StepKind kind = isUnresolved ? StepKind.ExplicitAtShock : StepKind.Explicit;
        double? stable = StepPlan.Safety * steps.StableStep(kind);
        return stable > 0 && (isUnresolved || vouchedSteps > 1)
            ? StepPlan.Routine(kind, Math.Min(stable.Value, longestRoutine), stable.Value * guard.CflRate)
            : new(kind, new() { Stable = stable, Proposal = vouchedSteps == 1 ? double.PositiveInfinity : null });
    }

    private StepPlan LongStep(StepKind kind)
    {
        kind = kind == StepKind.Implicit ? Whole : kind;
        var limits = new StepLimits
        {
            Shortest = plainPlan.Floor,
            LeastError = plainPlan.Limits.LeastError,
            Stable = StepPlan.Safety * steps.StableStep(kind),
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

        return new(kind, limits);
    }
}
