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

    // The data's survey is good to the first; given CFL numbers ask only for the second.
    private const double FinestData = 1e-7,
        RoughestData = 1e-3;

    private readonly TimeSettings time;
    private readonly DgGuard guard;
    private readonly Schemes schemes;
    private readonly Events events;
    private readonly Doubts doubts;
    private readonly Capturing capturing;
    private readonly bool mayBeStill,
        maySwitch;
    private bool beganWithShock;

    public DgPolicy(DgSystem system, DgGuard guard, Schemes schemes, Events events, Doubts doubts)
        : base(schemes.First)
    {
        (time, capturing, IsForced) = (schemes.First.Settings, system.Capturing, system.Space.IsForced);
        (this.guard, this.schemes, this.events, this.doubts) = (guard, schemes, events, doubts);
        mayBeStill = IsForced && !capturing.FollowsFronts && !system.Space.Traits.RunsDry;
        maySwitch = capturing.FollowsFronts || system.Space.SwitchesWithState;
        Alertness = new Alertness(system.Space, capturing);
    }

    public Alertness Alertness { get; }

    public override Scheme Estimated => Alertness.IsAlert ? schemes.Alert : schemes.Calm;

    public override Scheme Routine => schemes.Routine;

    public override bool IsForced { get; }

    public override StepLimits Begin(double t, double cflRate, (double Length, double Cfl) last)
    {
        Findings found = guard.Findings;
        beganWithShock = found.HasShock;
        Alertness.Update(found.HasShock, last.Cfl);

        // A jump that hardly moves is no obstacle, and what a source does to it must be followed.
        bool isStill = mayBeStill && cflRate * time.End < 1;
        if (time.Tolerance is not { } tolerance)
        {
            return default;
        }

        bool isChattering = maySwitch && last.Length > 0 && last.Length < ChatterStep * time.End;
        double frontError =
            isChattering || (capturing.FollowsFronts && found.IsRough) ? FrontError * Math.Sqrt(tolerance) : 0;
        if (isStill || Floor(found) is not { } floor)
        {
            return new StepLimits { LeastError = frontError };
        }

        double cfl = floor.Cfl;
        double shortest = cfl > 0 ? Math.Min(cfl / cflRate, time.End * (IsForced ? MostOfForcedRun : 1)) : 0;
        return new StepLimits
        {
            Shortest = Math.Min(shortest, FirstCut * shortest + Ramp * t),
            IsRoutine = floor.IsRoutine,
            RoutineCfl = cfl,
            BreakEven = BreakEven(),
            LeastError = Math.Max(RoughError * Math.Sqrt(tolerance), frontError),
        };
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

    /// <summary>
    /// The CFL number below which steps need not go, and whether they are then routine. Null where the flow is smooth.
    /// </summary>
    private (double Cfl, bool IsRoutine)? Floor(Findings found)
    {
        double substeps = Routine.Settings.Nodes ?? Math.Max(ExplicitMethod.Of(time.Method)?.EulerSteps ?? 1, 1);
        double longest = schemes.HasExplicitRoutine ? capturing.ExplicitCfl : double.PositiveInfinity;
        if (capturing.FollowsFronts)
        {
            return null;
        }

        if (capturing.Subcells is not null)
        {
            double cfl = Math.Min(substeps * capturing.SubstepCfl, longest);
            bool isRoutine = Alertness.IsAlert || (found.IsRough && schemes.HasExplicitRoutine);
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

    private double BreakEven()
    {
        double nodeRatio = (double?)Estimated.Settings.Nodes / Routine.Settings.Nodes ?? 1;

        // The whole Jacobian is that of DG, so at a shock its sweeps would let any noise grow up to the tolerance.
        return schemes.HasExplicitRoutine ? double.PositiveInfinity
            : nodeRatio > 1 ? CostPerNode * nodeRatio
            : EstimateCost;
    }
}
