namespace Longstep;

/// <summary>
/// What a step on a grid may be. Where only waves and diffusion move the state, the longest stable step is also
/// accurate, and is taken without an estimate. Data that change in time, reactions and a tolerance of the user's own
/// call for one.
/// </summary>
internal sealed class GridPolicy : StepPolicy
{
    // Automatic steps keep this far below the stable one.
    private const double Safety = 0.9;

    // The part of the narrowest subcell that the waves of all directions together may cross in an Euler step: on even
    // subcells, and on nodal ones, of which only the first-order ones at the faces are narrow.
    private const double EvenCrossing = 0.6,
        NodalCrossing = 0.9;

    // A method that is not made of Euler steps goes as far as this many.
    private const double OtherEulerSteps = 2;

    // Steps without an estimate are at most this part of a run that something drives.
    private const double MostOfForcedRun = 1.0 / 200;

    // Waves that start together are not yet resolved, so the first step is cut to the first factor, and each later one
    // to that plus the second times the time.
    private const double FirstCut = 0.1,
        Ramp = 0.3;

    // An error in a step below this part of what the mesh leaves unresolved gains nothing.
    private const double MeshErrorPart = 1e-3;

    // The data's survey is good to the first; steps without an estimate ask only for the second.
    private const double FinestData = 1e-7,
        RoughestData = 1e-3;

    private readonly GridSystem system;
    private readonly GridGuard guard;
    private readonly GridInspection inspection;
    private readonly Events events;
    private readonly TimeSettings time;
    private readonly Scheme smooth,
        rough;
    private bool isRoutine;

    /// <param name="system">The discretization.</param>
    /// <param name="guard">Its guard.</param>
    /// <param name="inspection">What that has found.</param>
    /// <param name="time">As the user gave them.</param>
    /// <param name="events">What the data do in time.</param>
    public GridPolicy(GridSystem system, GridGuard guard, GridInspection inspection, TimeSettings time, Events events)
        : base(SchemeOf(system, time, Method.Lsrk4))
    {
        (this.system, this.guard, this.inspection, this.time, this.events) = (system, guard, inspection, time, events);
        (smooth, rough) = (base.Estimated, SchemeOf(system, time, Method.Ssprk43));
        (LawTraits traits, BoundaryFormula[] open) = (system.Space.Traits, [.. system.Boundaries.Open]);
        IsForced =
            traits.HasSource
            || traits.DependsOnTime
            || system.Space.Law.Ground is not null
            || open.Any(formula => formula.Rule.IsDriven);
        bool hasOwnPace =
            traits.DependsOnTime
            || traits.HasReaction
            || traits.MayHaveFronts
            || open.Any(formula =>
                formula.DependsOnTime
                || Calculus.DependsOn([.. formula.Demands.Select(demand => demand.Wanted)], formula.Point.Inner)
            );
        Estimates = !time.HasFixedSteps && (time.Tolerance is not null || hasOwnPace);
    }

    /// <summary>Whether the steps of a smooth flow are held to a tolerance.</summary>
    public bool Estimates { get; }

    public override bool IsForced { get; }

    public override Scheme Estimated => IsRough ? rough : smooth;

    public override Scheme Routine => Estimated;

    /// <summary>The steps that each method has taken.</summary>
    public long[] StepsByMethod { get; } = new long[Enum.GetValues<Method>().Length];

    /// <summary>The most that any step has been of the stable one.</summary>
    public double Haste { get; set; }

    private bool IsRough => system.Capturing is { Shares.IsActive: true };

    public override StepLimits Begin(double t, double cflRate, (double Length, double Cfl) last)
    {
        StartRate = cflRate;
        double cfl = Safety * StableCfl();
        double stable = cfl / cflRate;
        isRoutine = IsRough || !Estimates;
        if (time.HasFixedSteps)
        {
            return default;
        }

        if (!isRoutine)
        {
            return new StepLimits { Stable = stable, LeastError = MeshErrorPart * inspection.LargestRoughness };
        }

        double step = Math.Min(stable, time.End * (IsForced ? MostOfForcedRun : 1));
        step = IsRough ? Math.Min(step, FirstCut * step + Ramp * t) : step;
        return new StepLimits
        {
            Shortest = step,
            Stable = step,
            IsRoutine = true,
            RoutineCfl = cfl / OtherEulerSteps,
            BreakEven = double.PositiveInfinity,
        };
    }

    private double StartRate { get; set; }

    public override double NextStop(double t) => events.NextStop(t);

    public override bool Allows(double t, double dt, Scheme used) =>
        events.AreResolved(
            t,
            dt,
            used.Quadrature,
            isRoutine ? RoughestData : Math.Clamp(used.Settings.Tolerance ?? RoughestData, FinestData, RoughestData)
        );

    public override void Accepted(Field result, double t, PlannedStep step, double unmetError)
    {
        StepsByMethod[(int)Estimated.Settings.Method]++;
        Haste = Math.Max(Haste, step.Length * StartRate / StableCfl());
        guard.Accept();
    }

    private static Scheme SchemeOf(GridSystem system, TimeSettings time, Method automatic) =>
        new(
            TimeDefaults.Resolve(time.Method == Method.Auto ? time with { Method = automatic } : time),
            system.CreateSolver
        );

    private double StableCfl()
    {
        (ExplicitMethod method, ReferenceElement element) = (
            ExplicitMethod.Of(Estimated.Settings.Method)!,
            system.Space.Element
        );

        // In a system, the jump in a corner is damped by all directions at once, and can decay faster than any wave
        // moves.
        bool dampsAll = system.Space.Size > 1;
        double cfl = Math.Min(
            method.StableCfl,
            dampsAll ? method.RealLimit * element.Delta * element.Weights[0] : double.MaxValue
        );
        if (!IsRough)
        {
            return cfl;
        }

        SubcellGrid grid = system.Capturing!.Grid;
        double eulerSteps = method.EulerSteps > 0 ? method.EulerSteps : OtherEulerSteps;

        // At a low degree, subcells diffuse faster than any mode of the polynomial does.
        double slower = ViscousTerm.Stiffness(element.Degree) * Math.Pow(grid.Widths[0] / element.Weights[0], 2) / 4;
        return (system.Viscous is null ? 1 : Math.Min(slower, 1))
            * Math.Min(
                cfl,
                eulerSteps * (grid.IsNodal ? NodalCrossing : EvenCrossing) * element.Delta * grid.Widths[0]
            );
    }
}
