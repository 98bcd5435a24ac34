namespace Longstep;

/// <summary>The schemes of a line, with their stability limits and costs. Each is built when it is first used.</summary>
internal sealed class LineStepKinds : IStepKinds
{
    // The exact mass matrix of a cross-section shortens the stable step to about this part.
    private const double WithSection = 0.5;

    // Explicit steps with the paper's viscosity go to this part of the step at which a wave passes a node.
    private const double WithViscosity = 0.1;

    private readonly Dictionary<StepKind, (Scheme Scheme, ImplicitOperator Operator)> byKind = [];
    private readonly DgSystem system;
    private readonly Capturing capturing;
    private readonly LineGuard guard;
    private readonly LinearSolver solver;

    // Null unless the method is auto.
    private readonly StepCosts? costs;
    private readonly bool boundsSteps,
        mayShockExplicitly,
        suitsExplicitSteps;

    /// <param name="stated">The problem as the user gave it, with SDC-SI in place of auto.</param>
    /// <param name="used">The same with every choice filled in.</param>
    /// <param name="system">Its discretization.</param>
    /// <param name="guard">What measures its states.</param>
    /// <param name="start">Whether the method is left to Longstep, and whether the initial state has a shock.</param>
    public LineStepKinds(
        Problem stated,
        Problem used,
        DgSystem system,
        LineGuard guard,
        (bool IsAuto, bool HasShock) start
    )
    {
        this.system = system;
        this.guard = guard;
        capturing = system.Capturing;
        solver = used.Solver;
        Discretization space = system.Space;
        ImplicitOperator kind = used.Operator!.Value;
        (TimeSettings smooth, ImplicitOperator smoothKind) = start.IsAuto
            ? LineChoices.LongSteps(used, system)
            : (TimeDefaults.Resolve(stated.Time), kind);
        Add(StepKind.Implicit, smooth, smoothKind);

        // Without an estimate, nothing would notice that the whole Jacobian fails at a shock.
        bool leavesNewton =
            kind == ImplicitOperator.Newton
            && stated is { Operator: null, Time: { HasFixedSteps: true, IsSdc: true } }
            && !LineChoices.NeedsNewton(stated, space, capturing);
        Add(StepKind.ImplicitWithShock, used.Time, leavesNewton ? ImplicitOperator.SpectralRadius : kind);

        // The Lax-Wendroff term would upset a balance, and steps this short are stable without it. Longer ones need
        // the whole Jacobian, which is that of DG: at a shock its sweeps would let any noise grow up to the tolerance.
        bool keepsBalance =
            space.Traits.CanBalance
            && LineChoices.LeavesSweepsOpen(stated)
            && stated is { Operator: null, Time: { Nodes: null, HasFixedSteps: false } };
        ConvergesAtShocks = !keepsBalance;
        TimeSettings atShock = LineChoices.AtShocks(
            keepsBalance ? stated.Time with { Method = Method.SdcEu } : stated.Time
        );
        Add(
            StepKind.ImplicitAtShock,
            atShock,
            keepsBalance ? ImplicitOperator.Jacobian : kind,
            isRoutine: keepsBalance
        );
        Add(StepKind.Explicit, stated.Time.Explicit(Method.Lsrk4), kind);
        Add(StepKind.ExplicitAtShock, stated.Time.Explicit(Method.Ssprk43), kind);
        costs = start.IsAuto ? new StepCosts(system, smooth, smoothKind) : null;
        boundsSteps = start.IsAuto || stated.Time.HasFixedSteps;

        // Nothing estimates a step at a shock, so all that is stiff must be known beforehand. The viscosity of a shock
        // is not, nor is a boundary's flux that follows the state.
        mayShockExplicitly =
            capturing is { Subcells: not null, FollowsFronts: false }
            && !(
                space.Traits.HasDiffusion
                && space.Ends.Any(end => Calculus.DependsOn(end.Closure.Flux, end.Point.Inner))
            );

        // A flow whose features travel with its waves is likely to stay explicit, and then no solver is ever built.
        bool travels = !space.Traits.CanBalance && capturing.Flow is { IsViscous: false, Mach: >= FlowNumbers.LowMach };
        suitsExplicitSteps = (travels || start.HasShock) && capturing is { Viscosity: null, FollowsFronts: false };
    }

    public SolverCounts Counts => system.Counts;

    public bool ConvergesAtShocks { get; }

    public Scheme this[StepKind kind] => byKind[kind].Scheme;

    // A line has one direction, so imex-lines is implicit in all.
    public bool Offers(StepKind kind) => kind != StepKind.Lines;

    // 1/dt = CFL rate / stable CFL number + fastest decay / the method's reach along the real axis
    public double? StableStep(StepKind kind)
    {
        if (!boundsSteps || ExplicitMethod.Of(this[kind].Settings.Method) is not { } method)
        {
            return null;
        }

        // The viscosity of a shock, and the diffusion at a front, can change by any factor within a step.
        bool isKnown =
            kind == StepKind.Explicit ? !guard.Findings.IsViscous && !capturing.FollowsFronts : mayShockExplicitly;
        double waves =
            guard.CflRate / (kind == StepKind.Explicit && system.Space.Section is not null ? WithSection : 1);
        return isKnown ? 1 / (waves / method.StableCfl + guard.FastestDecay / method.RealLimit) : 0;
    }

    public double ShockCfl(StepKind kind)
    {
        TimeSettings time = this[kind].Settings;
        double substeps = time.Nodes ?? Math.Max(ExplicitMethod.Of(time.Method)?.EulerSteps ?? 1, 1);
        double longest = time.IsSdc && !ConvergesAtShocks ? capturing.ExplicitCfl : double.PositiveInfinity;

        // The viscosity bounds an explicit step, and so does any diffusion of the law's own, which only its estimate can tell.
        return capturing.Subcells is not null ? Math.Min(substeps * capturing.SubstepCfl, longest)
            : time.IsSdc ? Math.Min(substeps * capturing.CrossingCfl, longest)
            : capturing.TopsUpDiffusion ? 0
            : WithViscosity * capturing.CrossingCfl;
    }

    public StepCost? CostOf(StepKind kind, double explicitStep) =>
        kind == StepKind.Implicit && costs is not null
            ? new StepCost(costs.ImplicitStep, double.PositiveInfinity)
            {
                Building = costs.Building,
                IsUnlikely = suitsExplicitSteps,
            }
            : null;

    public double WorkOfAttempt(StepKind kind, long rhsEvaluations) => costs!.OfLastAttempt();

    public void BeginStep(bool keepsTroubledCells)
    {
        costs?.Forget();
        if (keepsTroubledCells)
        {
            capturing.Subcells?.Hold();
        }
    }

    public ISteadySolver SteadySolver() => new SteadySolver(system);

    public string? Describe(StepKind kind)
    {
        TimeSettings time = this[kind].Settings;
        string matrix = time.Method == Method.SdcSi ? $", {Names.Of(byKind[kind].Operator)}" : "";
        return time.IsSdc ? $"{time.Nodes} {Names.Of(time.Points)} nodes{matrix}" : null;
    }

    public (double Speed, double[] Place) FastestWave(Field state, double t)
    {
        Mesh mesh = system.Space.Layout.Mesh;
        var mean = new double[system.Space.Law.Size];
        double Rate(int element)
        {
            system.Space.ReadMean(state.Span, element, mean);
            return system.Space.Pointwise.MaxSpeed(mean, mesh.Position(element, 0), t) / mesh.Width(element);
        }

        int fastest = Enumerable.Range(0, mesh.Elements).MaxBy(Rate);
        return (Rate(fastest) * mesh.Width(fastest), [mesh.Position(fastest, 0)]);
    }

    /// <summary>Kinds with the same settings share a scheme, and so its memory.</summary>
    private void Add(StepKind kind, TimeSettings time, ImplicitOperator matrix, bool isRoutine = false)
    {
        var choice = new SolverChoice(matrix, solver, time, isRoutine);
        bool hasStiffSource =
            system.Space.Traits is { HasReaction: true, HasFlux: true } && capturing.Subcells is not null;
        Scheme scheme = byKind
            .Values.FirstOrDefault(known => known.Scheme.Settings == time && known.Operator == matrix)
            .Scheme
            ?? new Scheme(time, () => system.CreateSolver(choice))
            {
                SolvesWholeJacobian = matrix == ImplicitOperator.Newton && !time.IsExplicit,
                EulerStep = hasStiffSource ? system.GuardedEulerStep : null,
            };
        byKind[kind] = (scheme, matrix);
    }
}
