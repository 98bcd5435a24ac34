namespace Longstep;

/// <summary>The implicit operator and the nodes of SDC on a line, where a problem leaves them open.</summary>
internal static class LineChoices
{
    /// <summary>High order in time gains nothing at a shock.</summary>
    public const int ShockNodes = 2;

    // Newton's sweeps stall on a larger system.
    private const int MostNewtonVariables = 3;

    // The nodes that cost least, as measured, for the digits of a tolerance.
    private const double LeastNodes = 1,
        NodesPerDigit = 0.6;

    /// <summary>Fills in the time settings and the operator, from what the initial state shows.</summary>
    public static Problem Complete(Problem problem, Discretization space, Capturing capturing, bool hasShock)
    {
        bool hasLastingShock = hasShock && capturing is { Subcells: not null, FollowsFronts: false };
        return problem with
        {
            ShockCapturing = capturing.Viscosity is null
                ? problem.ShockCapturing with
                {
                    Strength = null,
                }
                : problem.ShockCapturing,
            Operator = Operator(problem, space, capturing, hasShock),
            Time = hasLastingShock ? AtShocks(problem.Time) : TimeDefaults.Resolve(problem.Time),
        };
    }

    /// <summary>
    /// The implicit steps that <see cref="Method.Auto"/> weighs against explicit ones in a smooth flow.
    /// </summary>
    public static (TimeSettings Time, ImplicitOperator Operator) LongSteps(Problem used, DgSystem system)
    {
        (LawTraits traits, Capturing capturing) = (system.Space.Traits, system.Capturing);

        // Explicit steps beat the paper's sweeps on waves, so long steps are for what changes more slowly than those.
        bool suitsNewton =
            traits.HasFlux
            && capturing is { Viscosity: null, Flow.IsViscous: false }
            && (used.Law.Size <= MostNewtonVariables || traits.HasConstantJacobian);
        ImplicitOperator kind = suitsNewton ? ImplicitOperator.Newton : used.Operator!.Value;

        // Newton's sweeps converge sooner on Lobatto points, whose first costs nothing. But only Radau points damp what
        // is left of a transient, which a flow that settles in a balance needs, and a front or a reaction.
        bool takesLobatto =
            kind == ImplicitOperator.Newton
            && traits is { CanBalance: false, HasReaction: false }
            && !capturing.FollowsFronts;
        // A node more gains two orders and costs sweeps, and a factorization in every step unless that is kept.
        double tolerance = used.Time.Tolerance!.Value;
        double more =
            traits is { IsLinear: true, HasFlux: true } ? 2
            : takesLobatto ? -0.5
            : 0;
        double nodes = LeastNodes - NodesPerDigit * Math.Log10(tolerance) + more;
        var time = new TimeSettings
        {
            End = used.Time.End,
            Points = takesLobatto ? CollocationPoints.Lobatto : CollocationPoints.Radau,
            Tolerance = tolerance,
            Nodes = Math.Clamp((int)Math.Round(nodes), 3, TimeDefaults.MostNodes) + (takesLobatto ? 1 : 0),

            // A second stage only corrects the convection.
            CorrectorStages = traits.HasFlux ? null : 1,
        };
        return (TimeDefaults.Resolve(time), kind);
    }

    /// <summary>The settings for the automatic steps at a shock.</summary>
    public static TimeSettings AtShocks(TimeSettings time) => TimeDefaults.Resolve(time, ShockNodes);

    /// <summary>Whether the problem asks for nothing that only the paper's sweeps can give.</summary>
    public static bool LeavesSweepsOpen(Problem problem) =>
        problem is { Solver: LinearSolver.Direct, Time.Method: Method.SdcSi, Time.Linearization: Linearization.Iterate }
        && problem.Time is { Sweeps: null, PredictorStages: null, CorrectorStages: null };

    /// <summary>
    /// Whether the integrator can take diffusion on subcells: explicitly, or with the whole Jacobian.
    /// </summary>
    public static bool MayFollowFronts(Problem problem) =>
        problem.Time.IsExplicit || (AllowsNewton(problem) && problem.Operator is null or ImplicitOperator.Newton);

    /// <summary>
    /// The paper's operator would smear the jump between two materials, and knows nothing of diffusion on subcells.
    /// </summary>
    public static bool NeedsNewton(Problem problem, Discretization space, Capturing capturing) =>
        capturing.FollowsFronts || (space.Interfaces.MayExist && problem.Time.HasFixedSteps);

    /// <summary>
    /// From the initial state: its numbers, whether it has a discontinuity, and whether that needs capturing.
    /// </summary>
    private static ImplicitOperator Operator(Problem problem, Discretization space, Capturing capturing, bool hasShock)
    {
        (FlowNumbers flow, LawTraits traits, bool hasJump) = (
            capturing.Flow,
            space.Traits,
            capturing.Sensor?.FoundShock ?? hasShock
        );
        (Law law, TimeSettings time) = (problem.Law, problem.Time);
        bool isAuto = problem.ShockCapturing.Method == ShockMethod.Auto,
            isViscous = flow.IsViscous;
        bool allowsNewton = AllowsNewton(problem);
        if (problem.Operator is { } given)
        {
            InputException.Require(
                given != ImplicitOperator.Newton || allowsNewton,
                "time.operator",
                $"time.operator = \"newton\" needs the method sdc-si or imex-lines and the direct solver; choose \"jacobian\" instead."
            );
            return given;
        }

        if (allowsNewton && (time.Method == Method.ImexLines || NeedsNewton(problem, space, capturing)))
        {
            return ImplicitOperator.Newton;
        }

        // Where diffusion keeps a flow smooth, it may change far more slowly than its waves move, which only implicit
        // convection can use. Its sweeps stall on a system that is not resolved, and on a degenerate diffusion.
        bool isSmoothedByDiffusion =
            isViscous
            && flow.Peclet > 0
            && (law.Size == 1 || (law.Size <= MostNewtonVariables && !hasJump))
            && (traits.HasConstantDiffusion || !law.HasArbitraryDiffusion);

        // The paper's sweeps start by upsetting any balance, and need short steps to find it again.
        // Given steps keep the paper's method on the paper's problems, whose sources do not follow the state.
        bool followsState = traits.HasReaction || space.Terrain is not null || space.Section is not null;
        bool suitsNewton = time.HasFixedSteps
            ? traits.CanBalance && followsState && !hasShock && capturing.Subcells is not null
            : traits.CanBalance || isSmoothedByDiffusion;
        if (allowsNewton && LeavesSweepsOpen(problem) && suitsNewton)
        {
            return ImplicitOperator.Newton;
        }

        // The scalar operator costs a fraction of the Jacobian and is the more robust at shocks and shores. But it
        // over-damps slow waves and variables that do not diffuse, so the sweeps converge slowly on those. Given steps
        // get the more accurate one.
        bool suitsScalar =
            (hasShock && (isAuto || !time.HasFixedSteps))
            || (isAuto && traits.RunsDry)
            || (
                !isViscous
                && (!space.Solver.TellsWavesApart || (!time.HasFixedSteps && !(flow.Mach < FlowNumbers.LowMach)))
            );
        bool isScalar = problem.Solver == LinearSolver.Pcg || (time.Method == Method.SdcSi && suitsScalar);
        return isScalar && law.Size > 1 ? ImplicitOperator.SpectralRadius : ImplicitOperator.Jacobian;
    }

    private static bool AllowsNewton(Problem problem) =>
        problem is { Time.Method: Method.SdcSi or Method.ImexLines, Solver: LinearSolver.Direct };
}
