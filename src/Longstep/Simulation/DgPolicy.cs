namespace Longstep;

/// <summary>
/// What a step of the DG method may be: how short at a shock, by which scheme, and where the data stop it.
/// </summary>
internal sealed class DgPolicy : StepPolicy
{
    // Steps at a shock are at most this part of a run that is forced.
    private const double MostOfForcedRun = 1.0 / 200;

    // Waves that start together are not yet resolved, so the first step is cut to the first factor, and each later one
    // to that plus the second times the time.
    private const double FirstCut = 0.05,
        Ramp = 0.15;

    // Limiters switch on and off even where the roughness is slight. No step is short enough to follow that, so steps
    // stop at this part of those at a shock, and errors count only above this multiple of the tolerance's root.
    private const double SlightlyRough = 0.1,
        RoughError = 1e-2;

    // The same multiple where a front of the diffusion hops from node to node, which has no wave to set a step by.
    private const double FrontError = 0.1;

    // A right-hand side that jumps with the state can flip in every step, however short. Below this part of the run, it
    // counts as such a front.
    private const double ChatterStep = 1e-4;

    // The cost of an estimated step over that of a routine one: with the same sweeps, and for each node more.
    private const double EstimateCost = 1.5,
        CostPerNode = 4;

    // The cost of a routine step of SDC over that of an explicit one.
    private const double SweepCost = 2;

    // The data's survey is good to the first; given CFL numbers ask only for the second.
    private const double FinestData = 1e-7,
        RoughestData = 1e-3;

    private readonly TimeSettings time;
    private readonly DgSystem system;
    private readonly DgGuard guard;
    private readonly Schemes schemes;
    private readonly AutoMethod? auto;
    private readonly Events events;
    private readonly Doubts doubts;
    private readonly Capturing capturing;
    private readonly bool mayBeStill,
        maySwitch;
    private bool beganWithShock,
        mayHoldShares;

    private StepLimits limits;

    public DgPolicy(DgSystem system, DgGuard guard, Schemes schemes, AutoMethod? auto, Events events, Doubts doubts)
        : base(schemes[SchemeRole.Calm])
    {
        (time, capturing, IsForced) = (schemes[SchemeRole.Alert].Settings, system.Capturing, system.Space.IsForced);
        (this.guard, this.schemes, this.events, this.doubts) = (guard, schemes, events, doubts);
        (this.system, this.auto) = (system, auto);
        mayBeStill = IsForced && !capturing.FollowsFronts && !system.Space.Traits.RunsDry;
        maySwitch = capturing.FollowsFronts || system.Space.SwitchesWithState;
        Alertness = new Alertness(system.Space, capturing);
    }

    public Alertness Alertness { get; }

    public override Scheme Estimated => schemes[EstimatedRole];

    public override Scheme Routine => schemes[RoutineRole];

    public override bool IsForced { get; }

    private SchemeRole RoutineRole =>
        auto is { IsRoutineExplicit: true } ? SchemeRole.ExplicitRoutine : SchemeRole.Routine;

    private SchemeRole EstimatedRole =>
        auto is not null && limits.IsRoutine && double.IsInfinity(limits.BreakEven) ? RoutineRole
        : auto is { IsExplicit: true } && !limits.IsRoutine ? SchemeRole.Explicit
        : Alertness.IsAlert ? SchemeRole.Alert
        : SchemeRole.Calm;

    public override StepLimits Begin(double t, double cflRate, (double Length, double Cfl) last)
    {
        (beganWithShock, bool wasAlert) = (guard.Findings.HasShock, Alertness.IsAlert);
        Alertness.Update(beganWithShock, last.Cfl);
        limits = time.Tolerance is { } tolerance ? Limits(t, cflRate, last.Length, tolerance) : default;
        auto?.Begin(t, cflRate, guard.Findings, limits.IsRoutine);

        // A jump that is there already is sensed well before it reaches the next element. Data can make one anywhere.
        mayHoldShares =
            limits.IsRoutine && Routine.Settings.IsExplicit && wasAlert && guard.Findings.IsRough && !IsForced;
        return LimitsOfScheme();
    }

    public override StepLimits? Reconsider(double proposal) =>
        auto?.Reconsider(proposal) is { } length ? LimitsOfScheme() with { Proposal = length } : null;

    public override void Attempts(PlannedStep step)
    {
        if (mayHoldShares && step.IsRoutine)
        {
            capturing.Subcells?.Hold();
        }

        mayHoldShares = false;
    }

    public override IImplicitSolver SteadySolver()
    {
        InputException.Require(!events.Exist, "time.until", $"{SteadyMarch.ChangingData}");
        return new SteadySolver(system);
    }

    public override double NextStop(double t) => events.NextStop(t);

    public override bool Allows(double t, double dt, Scheme used) =>
        events.AreResolved(
            t,
            dt,
            used.Quadrature,
            Math.Clamp(time.Tolerance ?? RoughestData, FinestData, RoughestData)
        );

    public override void Accepted(Field result, double t, PlannedStep step, double unmetError)
    {
        if (step.Bound != StepBound.Steady)
        {
            auto?.Accepted(step, step.IsRoutine ? RoutineRole : EstimatedRole);
        }

        // Steps that shrink because the sensor would otherwise fire are creeping along its threshold.
        bool isCreeping =
            step.Bound == StepBound.Tolerance && step.Length * capturing.CflRate < SlightlyRough * capturing.SubstepCfl;
        if (isCreeping && guard is { HasMetRoughness: true, Findings.IsRough: false } && !Alertness.IsAlert)
        {
            Alertness.Level = 1;
            guard.Inspect(result, step.Target);
        }

        doubts.AfterStep(result, t, step, unmetError, beganWithShock || guard.Findings.HasShock);
    }

    private StepLimits LimitsOfScheme() =>
        EstimatedRole == SchemeRole.Explicit
            ? limits with
            {
                Stable = auto!.Stable,
                Shortest = Math.Min(limits.Shortest, auto.Stable),
            }
            : limits;

    private StepLimits Limits(double t, double cflRate, double lastLength, double tolerance)
    {
        Findings found = guard.Findings;
        bool isChattering = maySwitch && lastLength > 0 && lastLength < ChatterStep * time.End;
        double frontError =
            isChattering || (capturing.FollowsFronts && found.IsRough) ? FrontError * Math.Sqrt(tolerance) : 0;

        // A jump that hardly moves is no obstacle, and what a source does to it must be followed.
        bool isStill = mayBeStill && cflRate * time.End < 1;
        if (isStill || Floor(found) is not { } floor)
        {
            return new StepLimits { LeastError = frontError };
        }

        double LengthAt(double cfl) =>
            cfl > 0 ? Math.Min(cfl / cflRate, time.End * (IsForced ? MostOfForcedRun : 1)) : 0;
        (double cfl, double shortest) = (floor.Cfl, LengthAt(floor.Cfl));
        double explicitCfl = ExplicitMethod.Ssprk43.EulerSteps * capturing.SubstepCfl;
        if (floor.IsRoutine && auto?.ChooseRoutine(LengthAt(explicitCfl), cflRate, found.Stiffness) is { } length)
        {
            (cfl, shortest) = (explicitCfl, length);
        }

        return new StepLimits
        {
            Shortest = Math.Min(shortest, FirstCut * shortest + Ramp * t),
            IsRoutine = floor.IsRoutine,
            RoutineCfl = cfl,
            BreakEven = BreakEven(t * cflRate),
            LeastError = Math.Max(RoughError * Math.Sqrt(tolerance), frontError),
        };
    }

    /// <summary>
    /// The CFL number below which steps need not go, and whether they are then routine. Null where the flow is smooth.
    /// </summary>
    private (double Cfl, bool IsRoutine)? Floor(Findings found)
    {
        double substeps = schemes[SchemeRole.Routine].Settings.Nodes
            ?? Math.Max(ExplicitMethod.Of(time.Method)?.EulerSteps ?? 1, 1);
        double longest = schemes.KeepsBalance ? capturing.ExplicitCfl : double.PositiveInfinity;
        if (capturing.FollowsFronts)
        {
            return null;
        }

        if (capturing.Subcells is not null)
        {
            double cfl = Math.Min(substeps * capturing.SubstepCfl, longest);
            bool isRoutine = Alertness.IsAlert || (found.IsRough && schemes.KeepsBalance);
            return isRoutine ? (cfl, true)
                : found.IsRough ? (SlightlyRough * cfl, false)
                : null;
        }

        if (!found.IsViscous)
        {
            return found.HasShock && capturing.Limiter is not null ? (0, false) : null;
        }

        // An explicit step is bounded by the viscosity, and by any diffusion of the law's own, which only its estimate
        // can tell.
        double explicitCfl = capturing.TopsUpDiffusion ? 0 : SlightlyRough * capturing.CrossingCfl;
        return (time.IsSdc ? Math.Min(substeps * capturing.CrossingCfl, longest) : explicitCfl, found.HasShock);
    }

    /// <param name="elapsedCfl">The CFL number of the run so far.</param>
    private double BreakEven(double elapsedCfl)
    {
        SchemeRole estimated = Alertness.IsAlert ? SchemeRole.Alert : SchemeRole.Calm;
        double nodeRatio = (double?)schemes[estimated].Settings.Nodes / schemes[SchemeRole.Routine].Settings.Nodes ?? 1;
        double cost = nodeRatio > 1 ? CostPerNode * nodeRatio : EstimateCost;

        // The whole Jacobian is that of DG, so at a shock its sweeps would let any noise grow up to the tolerance.
        // And no shock has come to rest before the waves that it sent out have left, so no solver is built until then.
        return schemes.KeepsBalance ? double.PositiveInfinity
            : RoutineRole == SchemeRole.Routine ? cost
            : Alertness.Outlasts(elapsedCfl) ? SweepCost * cost
            : double.PositiveInfinity;
    }
}
