namespace Longstep;

/// <summary>
/// What a step on a grid may be. Where only waves and diffusion move the state, the longest stable explicit step is
/// also accurate, and is taken without an estimate. Data that change in time, reactions, a tolerance of the user's own
/// and any longer step call for one.
/// </summary>
internal sealed class GridPolicy : StepPolicy
{
    // Automatic steps keep this far below the stable one.
    private const double Safety = 0.9;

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

    // The first step along lines is at most the first part of the run. It may err by the second part of the tolerance,
    // and each later one by that part of what is left.
    private const double FirstLinePart = 0.02,
        RingingPart = 0.2;

    // Steps along lines are rounded down to so many in each factor of 2, so that their factors serve again.
    private const double LengthsPerOctave = 12;

    private readonly GridSystem system;
    private readonly GridGuard guard;
    private readonly GridInspection inspection;
    private readonly Events events;
    private readonly TimeSettings time;
    private readonly StableSteps stable;
    private readonly GridChooser chooser = new();
    private readonly GridProspects? prospects;
    private readonly long[] stepsByKind = new long[Enum.GetValues<StepKind>().Length];
    private StepKind kind;
    private bool isRoutine;
    private double stableStep,
        workBefore;

    // The last explicit step that its estimate held back; infinite if it was as long as is stable.
    private double accurateStep = double.PositiveInfinity;

    /// <param name="guard">The guard of the discretization.</param>
    /// <param name="schemes">Its kinds of step.</param>
    /// <param name="time">As the user gave them.</param>
    /// <param name="events">What the data do in time.</param>
    public GridPolicy(GridGuard guard, GridSchemes schemes, TimeSettings time, Events events)
        : base(schemes[StepKind.Explicit])
    {
        (system, this.guard, inspection, this.time, this.events, Schemes) = (
            guard.System,
            guard,
            guard.Inspection,
            time,
            events,
            schemes
        );
        stable = new StableSteps(system, inspection, schemes);
        prospects =
            time.Method == Method.Auto ? new GridProspects(system, inspection.Stiffness!, schemes, stable, time) : null;
        kind = Named;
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
        Estimates = !time.HasFixedSteps && (time.Tolerance is not null || hasOwnPace || kind != StepKind.Explicit);
    }

    public GridSchemes Schemes { get; }

    /// <summary>Whether all steps of a smooth flow are held to a tolerance.</summary>
    public bool Estimates { get; }

    public override bool IsForced { get; }

    public override Scheme Estimated => Schemes[kind];

    public override Scheme Routine => Estimated;

    /// <summary>Gives the right-hand sides that the stepper has asked for so far.</summary>
    public Func<long> RhsEvaluations { get; set; } = () => 0;

    /// <summary>The most that any step has been of the stable one.</summary>
    public double Haste { get; private set; }

    /// <summary>What has taken the steps, and why.</summary>
    public MethodUse[] Methods =>
        [
            .. Enum.GetValues<StepKind>()
                .Where(used => stepsByKind[(int)used] > 0)
                .GroupBy(
                    used => Schemes[used].Settings.Method,
                    (method, kinds) =>
                        new MethodUse(
                            method,
                            kinds.Sum(used => stepsByKind[(int)used]),
                            method == time.Method ? null : Reason(kinds.First()),
                            kinds.First() == StepKind.Implicit ? ImplicitInWords() : null
                        )
                ),
        ];

    /// <summary>What a resumed run needs.</summary>
    public double[] Memory
    {
        get =>
            [
                Haste,
                workBefore,
                accurateStep,
                .. stepsByKind.Select(steps => (double)steps),
                .. chooser.Memory,
                .. Schemes.Work.Memory,
                .. Schemes.Lines?.Memory ?? new double[StiffLineSolver.MemoryLength],
            ];
        set
        {
            var rest = new Queue<double>(value);
            double[] Take(int count) => [.. Enumerable.Range(0, count).Select(_ => rest.Dequeue())];
            (Haste, workBefore, accurateStep) = (rest.Dequeue(), rest.Dequeue(), rest.Dequeue());
            Array.ConvertAll(Take(stepsByKind.Length), steps => (long)steps).CopyTo(stepsByKind, 0);
            chooser.Memory = Take(chooser.Memory.Length);
            Schemes.Work.Memory = Take(Schemes.Work.Memory.Length);
            Schemes.Lines?.Memory = Take(StiffLineSolver.MemoryLength);
        }
    }

    private bool IsRough => system.Capturing is { Shares.IsActive: true };

    // Beside the error of a mesh that does not resolve the flow, a higher order in time gains nothing.
    private StepKind Plain =>
        IsRough || (inspection.FoundUnresolved && !Estimates) ? StepKind.Rough : StepKind.Explicit;

    /// <summary>The kind of the method that the case names.</summary>
    private StepKind Named =>
        time.Method == Method.ImexLines ? StepKind.Lines
        : time.IsExplicit || time.Method == Method.Auto ? StepKind.Explicit
        : StepKind.Implicit;

    public override StepLimits Begin(double t, double cflRate, (double Length, double Cfl) last)
    {
        Schemes.BeginStep();
        if (time.Residual is not null)
        {
            return default;
        }
        kind = Choose(t, cflRate, last.Length);
        stableStep = stable.Of(kind);
        isRoutine = kind == StepKind.Rough || (kind == StepKind.Explicit && !Estimates);
        if (time.HasFixedSteps)
        {
            return default;
        }

        double longest = Safety * stableStep;
        if (!isRoutine)
        {
            return new StepLimits
            {
                Stable =
                    kind == StepKind.Lines
                        ? Math.Pow(2, Math.Floor(LengthsPerOctave * Math.Log2(longest)) / LengthsPerOctave)
                        : longest,
                Shortest = IsRough ? FirstCut * stable.Of(StepKind.Rough) : 0,
                LeastError = Math.Max(
                    MeshErrorPart * inspection.LargestRoughness,
                    kind == StepKind.Lines ? Ringing() : 0
                ),
                Proposal =
                    kind == StepKind.Lines && stepsByKind[(int)kind] == 0
                        ? Math.Min(longest, FirstLinePart * time.End)
                        : null,
            };
        }

        double step = Math.Min(longest, time.End * (IsForced ? MostOfForcedRun : 1));
        step = IsRough ? Math.Min(step, FirstCut * step + Ramp * t) : step;
        return new StepLimits
        {
            Shortest = step,
            Stable = step,
            IsRoutine = true,
            RoutineCfl = Safety * stable.Cfl(kind) / StableSteps.OtherEulerSteps,
            BreakEven = double.PositiveInfinity,
        };
    }

    public override IImplicitSolver SteadySolver()
    {
        InputException.Require(
            !system.Space.Traits.DependsOnTime && !system.Boundaries.Open.Any(formula => formula.DependsOnTime),
            "time.until",
            $"{SteadyMarch.ChangingData}"
        );
        return Schemes.SteadySolver();
    }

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
        guard.Accept();
        if (step.Bound == StepBound.Steady)
        {
            return;
        }

        stepsByKind[(int)kind]++;
        Haste = Math.Max(Haste, step.Length / stableStep);
        if (kind is StepKind.Explicit or StepKind.Rough && step.Bound != StepBound.Stop)
        {
            accurateStep = step.Bound is StepBound.Tolerance or StepBound.Data ? step.Length : double.PositiveInfinity;
        }
    }

    /// <summary>
    /// Faint waves that ring across thin elements would hold every step to their period. Damping them is an error that
    /// is made only once, so the first steps have a part of the tolerance for it.
    /// </summary>
    private double Ringing() =>
        RingingPart * Estimated.Settings.Tolerance!.Value * Math.Pow(1 - RingingPart, stepsByKind[(int)StepKind.Lines]);

    private StepKind Choose(double t, double cflRate, double lastStep)
    {
        StepKind wanted = Named;
        if (prospects is not null && time.HasFixedSteps)
        {
            wanted = prospects.CheapestFor(time.Dt ?? time.End / time.Steps ?? time.Cfl!.Value / cflRate, Plain);
        }
        else if (prospects is not null)
        {
            double work = RhsEvaluations() * prospects.StageWork(chooser.Current) + Schemes.Work.Spent;
            Prospect plain = prospects.Explicit(Plain, accurateStep);
            StepKind before = chooser.Current;
            chooser.Choose(
                plain,
                prospects.Lines(),
                prospects.Implicit(plain),
                new Prospect(lastStep, work - workBefore),
                time.End - t
            );
            wanted = chooser.Current;
            workBefore = before == wanted ? work : RhsEvaluations() * prospects.StageWork(wanted) + Schemes.Work.Spent;
        }

        // Only the whole Jacobian knows of subcells.
        bool needsPolynomials = wanted == StepKind.Implicit && Schemes.Operator != ImplicitOperator.Newton;
        return wanted == StepKind.Explicit || (IsRough && needsPolynomials) ? Plain : wanted;
    }

    private string Reason(StepKind used) =>
        used switch
        {
            StepKind.Rough => "shocks, fronts or unresolved vortices need no higher order",
            StepKind.Lines => "thin elements would limit an explicit step",
            StepKind.Implicit when time.HasFixedSteps => "the given step is too long for any other",
            StepKind.Implicit => "diffusion or a source would limit an explicit step",
            _ when stepsByKind[(int)StepKind.Lines] + stepsByKind[(int)StepKind.Implicit] > 0 =>
                "longer steps did not pay there",
            _ => "little is stiff",
        };

    private string ImplicitInWords()
    {
        string solver = Schemes.IsFactored ? "factored" : "gmres";
        string all = $"{Names.Of(Schemes.Operator)}, {solver}";
        return Schemes[StepKind.Implicit].Settings.Nodes is { } nodes
            ? FormattableString.Invariant($"{nodes} nodes, {all}")
            : all;
    }
}
