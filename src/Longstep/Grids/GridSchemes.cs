namespace Longstep;

/// <summary>
/// The scheme for each <see cref="StepKind"/>, with its solvers. Each is built when it is first needed.
/// </summary>
internal sealed class GridSchemes
{
    // What a solve leaves, the next sweep of SDC or pass of Newton's method takes up. Given steps have no sweep to
    // spare for that, so theirs are more exact.
    private static readonly KrylovGoal InSweeps = new(1e-2, 10 * GridKrylov.Restart, MustConverge: true),
        InCountedSweeps = InSweeps with { Reduction = 1e-3 },
        OnItsOwn = InSweeps with { Reduction = 1e-5 },
        TowardSteady = new(5e-2, 2 * GridKrylov.Restart, MustConverge: false);

    private readonly GridSystem system;
    private readonly GridInspection inspection;
    private readonly Problem problem;
    private readonly Scheme?[] schemes = new Scheme?[Enum.GetValues<StepKind>().Length];
    private GridKrylov? krylov;
    private bool? hasWholeLines;

    public GridSchemes(GridSystem system, GridInspection inspection, Problem problem)
    {
        (this.system, this.inspection, this.problem) = (system, inspection, problem);
        Work = new ImplicitWork(system.Space);
        Lines = inspection.Stiffness is { } stiffness ? new StiffLineSolver(system, stiffness, Work) : null;
    }

    public ImplicitWork Work { get; }

    /// <summary>Null for an explicit method.</summary>
    public StiffLineSolver? Lines { get; }

    /// <summary>That of <see cref="StepKind.Implicit"/>.</summary>
    public ImplicitOperator Operator =>
        problem.Operator
        ?? (
            Time.Method switch
            {
                Method.Auto => PrefersFactors ? ImplicitOperator.Jacobian : ImplicitOperator.Newton,

                // The Lax-Wendroff term would stir a fluid that its weight holds at rest.
                Method.SdcSi when system.Space.Law.Hydrostatics is not null => ImplicitOperator.Newton,
                _ => ImplicitOperator.Jacobian,
            }
        );

    /// <summary>Whether its solves are factored by direction. That is stable only for the sweeps of SDC-SI.</summary>
    public bool IsFactored =>
        problem.Solver == LinearSolver.Direct
        && Time.Method is Method.Auto or Method.SdcSi
        && Operator != ImplicitOperator.Newton
        && HasWholeLines;

    private TimeSettings Time => problem.Time;

    private bool HasLaxWendroff => Time.Method == Method.Auto || Time.HasLaxWendroff;

    // Factors serve a whole run if the law is linear. Nothing may drive the modes that are stiff in two directions,
    // which the factored sweeps are slow to follow.
    private bool PrefersFactors =>
        system.Space.Traits is { HasConstantJacobian: true, HasConstantDiffusion: true, HasSource: false }
        && !system.Boundaries.Open.Any(formula => formula.Rule.IsDriven)
        && HasWholeLines;

    private bool HasWholeLines => hasWholeLines ??= FindWholeLines();

    public Scheme this[StepKind kind] =>
        kind > StepKind.Implicit ? this[StepKind.Implicit] : schemes[(int)kind] ??= Build(kind);

    public void BeginStep() => krylov?.BeginStep();

    public ISteadySolver SteadySolver() => new KrylovSolver(Krylov(LineTerms.Jacobian, TowardSteady));

    private bool FindWholeLines()
    {
        Span<double> areCut =
        [
            system.Space.Grid.Shape.Counts is not null && inspection.Stiffness!.Chains.AreWhole ? 0 : 1,
        ];
        system.Space.Processes.Max(areCut);
        return areCut[0] == 0;
    }

    private Scheme Build(StepKind kind)
    {
        if (kind != StepKind.Implicit)
        {
            TimeSettings time =
                kind == StepKind.Lines
                    ? TimeDefaults.Resolve(Time with { Method = Method.ImexLines })
                    : Time.Explicit(kind == StepKind.Explicit ? Method.Lsrk4 : Method.Ssprk43);
            return new Scheme(time, () => Lines!);
        }

        Method method = Time.Method == Method.Auto ? Method.SdcSi : Time.Method;
        TimeSettings settings = Time with { Method = method };
        bool isNewton = Operator == ImplicitOperator.Newton;
        var terms = new LineTerms(isNewton, HasLaxWendroff && !isNewton ? Operator : null);
        if (IsFactored)
        {
            var shared = new GridOperator(system, inspection.Stiffness!, terms, Work);
            return new Scheme(TimeDefaults.Resolve(settings, dimensions: system.Space.Dimensions), () =>
                new FactoredSolver(shared)
            );
        }

        KrylovGoal goal =
            settings is { IsSdc: true, HasFixedSteps: true } ? InCountedSweeps
            : settings.IsSdc || method is Method.Cb2 or Method.Ars443 ? InSweeps
            : OnItsOwn;
        settings = isNewton ? ForNewton(settings) : TimeDefaults.Resolve(settings, dimensions: system.Space.Dimensions);
        return new Scheme(settings, () => new KrylovSolver(Krylov(terms, goal)))
        {
            SolvesWholeJacobian = isNewton,

            // A stiff error leaves the inner nodes only after a sweep for each, and would pass for that of the step.
            LeastSweeps = Math.Max(settings.Nodes + 1 ?? 0, 3),
        };
    }

    // Each solve is dear, so the order is lower than on a line. The solves are not exact, so there are sweeps to spare,
    // of which automatic steps take only as many as they need.
    private static TimeSettings ForNewton(TimeSettings settings)
    {
        const int SweepsPerNode = 4;
        const double TightTolerance = 1e-8;
        TimeSettings resolved = TimeDefaults.Resolve(settings, settings.Tolerance < TightTolerance ? 5 : 4);
        return settings.HasFixedSteps
            ? resolved
            : resolved with
            {
                Sweeps = settings.Sweeps ?? SweepsPerNode * resolved.Nodes,
            };
    }

    private GridKrylov Krylov(LineTerms terms, KrylovGoal goal) =>
        krylov ??= new GridKrylov(new GridOperator(system, inspection.Stiffness!, terms, Work), goal, () =>
            inspection.CflRate
        );
}
