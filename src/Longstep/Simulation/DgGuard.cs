namespace Longstep;

/// <summary>What the DG discretization tells the stepper: limits, checks, norms and shocks.</summary>
internal sealed unsafe class DgGuard : StepGuard
{
    private readonly Problem problem;
    private readonly DgSystem system;
    private readonly Capturing capturing;
    private readonly Magnitudes magnitudes;
    private readonly Inspection inspection;
    private readonly ErrorNorm? norm;

    // Of the state inspected last: whether the sensor found anything, whether that was a shock, and whether artificial viscosity acts.
    private bool isRough, hasShock, isViscous;

    private bool wasCaughtAsleep;

    public DgGuard(Problem problem, DgSystem system)
        : base(system, system.Space.Team)
    {
        (this.problem, this.system, capturing, magnitudes, IsForced) = (problem, system, system.Capturing, system.Magnitudes, system.Space.IsForced);
        inspection = new Inspection(system.Space, magnitudes, findsRanges: Retries || problem.Time.Tolerance is not null);
        norm = problem.Time is { Tolerance: not null } or { Method: Method.Cb2 or Method.Ars443 } ? new ErrorNorm(system.Space, magnitudes) : null;
    }

    public override bool HasImplicitPart => system.HasImplicitPart;

    public override bool HasLinearImplicitPart => capturing.Viscosity is null && system.Space.Traits is { HasConstantDiffusion: true, HasReaction: false };

    public override bool SolvesWholeJacobian => problem.Operator == ImplicitOperator.Newton;

    public override bool IsForced { get; }

    public override bool Retries => problem.ShockCapturing.Method == ShockMethod.Auto;

    public override bool HidesInstability => isRough && capturing.Subcells is not null;

    public override double[] Memory
    {
        get => [HasHadShock ? 1 : 0, .. magnitudes.Memory];
        set => (HasHadShock, magnitudes.Memory) = (value[0] != 0, value[1..]);
    }

    /// <summary>Subcells leave an error of first order behind, beside which a finer step gains nothing, even once the shock has gone. Always false without them.</summary>
    private bool HasHadShock
    {
        get => capturing.Roughness?.IsAlert ?? false;
        set => capturing.Roughness?.IsAlert = value && capturing.Subcells is not null;
    }

    public static int MemoryLength(int variables) => 1 + 3 * variables;

    public override string Advice(bool hasRetried) => (hasRetried, Retries) switch
    {
        (true, true) => "Shorter steps did not help. Check the data, the source and the boundaries there, or refine the mesh.",
        (true, false) => "Shorter steps did not help. Try shock_capturing.method = \"auto\", or check the data, the source and the boundaries there.",
        _ => "Take shorter steps (or leave the step to time.tolerance), or set shock_capturing.method = \"auto\".",
    };

    // Where the rate is not finite; else where the fault was found; else, if it was everywhere, where the state changes fastest.
    public override double? Locate(Field rate, double? found)
    {
        Layout layout = system.Space.Layout;
        (double fastest, double? place) = (0, null);
        for (int i = 0; i < layout.Elements * layout.Stride; i++)
        {
            (int element, int item) = Math.DivRem(i, layout.Stride);
            double value = rate[layout.Index(element, layout.Stride, item)], x = layout.X(element, item / layout.Variables);
            if (!double.IsFinite(value))
            {
                return x;
            }

            double relative = Math.Abs(value) / magnitudes.Sizes[item % layout.Variables];
            (fastest, place) = relative > fastest ? (relative, x) : (fastest, place);
        }

        return found ?? place;
    }

    public override Fault? Limit(Field u) => capturing.Roughness is { IsAsleep: true } ? null : capturing.Limiter?.Apply(u);

    public override Fault? Inspect(Field u, double t)
    {
        Roughness? sensor = capturing.Roughness;
        bool wasAsleep = sensor?.IsAsleep ?? false;
        sensor?.IsAsleep = false;
        magnitudes.EndPreview();
        Fault? fault = Look(u, t);

        // What a source has just made out of nothing is smooth on its own scale.
        if (IsForced && sensor is not null && fault is null && inspection.PreviewMagnitudes())
        {
            fault = Look(u, t);
        }

        // Such a flux can trap an overshoot for good, where a convex one would carry it into the shock.
        if (fault is null && t > 0 && hasShock && !IsForced && capturing.Flow.HiddenSpeed > 0 && Retries && inspection.Overshoot() > 2e-3)
        {
            fault = new Fault($"{problem.Law.Variables[0]} leaves the range of its data");
        }

        (CflRate, wasCaughtAsleep) = (Math.Max(inspection.CflRate, hasShock ? capturing.Flow.HiddenCflRate : 0), wasAsleep && (isRough || fault is not null));
        return fault;
    }

    public override bool MustRepeat()
    {
        // An attempt that failed before its inspection has left the sensor asleep.
        bool repeats = wasCaughtAsleep || capturing.Roughness is { IsAsleep: true };
        wasCaughtAsleep = false;
        capturing.Roughness?.IsAsleep = false;
        return repeats;
    }

    public override ShockSteps? Survey()
    {
        inspection.UpdateMagnitudes();
        system.Implicit?.CflRate = CflRate;
        capturing.Roughness?.IsAsleep = !isRough;
        HasHadShock |= hasShock;

        // The CFL number at which a wave crosses the mean distance between nodes. At high degree the closest nodes set the limit instead.
        double crossing = Math.Min(1, 1.8 * system.Space.Layout.Element.Delta / system.Space.Layout.Nodes);

        // An explicit step is bounded by the viscosity, and by any diffusion of the law's own, which only its error estimate can tell.
        if (capturing.Subcells is null)
        {
            double perSubstep = !isViscous ? 0 : hasShock ? crossing : 0.5 * crossing;
            return isViscous || (hasShock && capturing.Limiter is not null) ? new ShockSteps(perSubstep, system.Space.Traits.HasDiffusion ? 0 : 0.1 * perSubstep, hasShock && isViscous) : null;
        }

        // Limiters switch on and off even where the roughness is slight, and no step is short enough to follow that. Nodes as subcells are narrow at the faces.
        double cfl = crossing * (!HasHadShock ? 0.05 : capturing.Subcells.Grid is null ? 0.3 : 0.5);
        return HasHadShock || isRough ? new ShockSteps(cfl, cfl, HasHadShock) : null;
    }

    public override double Norm(Field change, Field u) => norm!.Of(change, u);

    private Fault? Look(Field u, double t)
    {
        double* seen = capturing.View(u.Pointer, t);
        Roughness? sensor = capturing.Roughness;
        isViscous = (sensor is not null || problem.Time.Tolerance is not null) && (capturing.Viscosity?.Update(u.Pointer, t) ?? false);

        // The paper's sensor cannot see a jump on a face, so the start counts as one.
        isViscous |= sensor is null && capturing.Viscosity is not null && t == 0;
        (isRough, hasShock) = sensor is null ? (isViscous, isViscous) : (sensor.FoundAny, sensor.FoundShock);
        return inspection.Check(seen, t);
    }
}
