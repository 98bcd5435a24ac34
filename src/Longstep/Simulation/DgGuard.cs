namespace Longstep;

/// <summary>What the sensor found in a state.</summary>
/// <param name="IsRough">Whether it found anything.</param>
/// <param name="HasShock">Whether that matters on the scale of the whole solution.</param>
/// <param name="IsViscous">Whether artificial viscosity acts.</param>
/// <param name="Stiffness">The fastest rate of diffusion and of the source, if anything asks for it.</param>
internal readonly record struct Findings(bool IsRough, bool HasShock, bool IsViscous, double Stiffness);

/// <summary>How the stepper limits, checks and measures the states of the DG method.</summary>
internal sealed unsafe class DgGuard : StepGuard
{
    // How far a scalar may go beyond the range of its data, relative to that range.
    private const double MostOvershoot = 2e-3;

    private readonly Problem problem;
    private readonly DgSystem system;
    private readonly Capturing capturing;
    private readonly Magnitudes magnitudes;
    private readonly Inspection inspection;
    private readonly ErrorNorm? norm;
    private readonly Stiffness? stiffness;
    private readonly bool hasConstantClosures;

    public DgGuard(Problem problem, DgSystem system, Stiffness? stiffness)
        : base(system, system.Space.Team)
    {
        (this.problem, this.system, capturing, magnitudes) = (problem, system, system.Capturing, system.Magnitudes);
        this.stiffness = stiffness;
        hasConstantClosures = Array.TrueForAll(system.Space.Ends, end => end.HasConstantClosure);
        inspection = new Inspection(
            system.Space,
            magnitudes,
            findsRanges: Retries || problem.Time.Tolerance is not null
        );
        norm = problem.Time is { Tolerance: not null } or { Method: Method.Cb2 or Method.Ars443 }
            ? new ErrorNorm(system.Space, magnitudes, problem.Time.Tolerance)
            : null;
    }

    public override bool HasImplicitPart => system.HasImplicitPart;

    public override bool HasLinearImplicitPart =>
        capturing.Viscosity is null
        && system.Space.Traits is { HasConstantDiffusion: true, HasReaction: false }
        && hasConstantClosures;

    public override bool Retries => problem.ShockCapturing.Method == ShockMethod.Auto;

    public override bool HidesInstability => Findings.IsRough && capturing.Subcells is not null;

    public override bool AllowsShortCut => capturing.Roughness is not null && !Findings.IsRough;

    /// <summary>Of the state inspected last.</summary>
    public Findings Findings { get; private set; }

    /// <summary>Whether the sensor found anything at the end of any attempt at the current step.</summary>
    public bool HasMetRoughness { get; private set; }

    // A reaction may blow up from the slightest undershoot.
    private string PositiveHint =>
        system.Space.Traits is { HasReaction: true, Positives: 0 }
            ? " If the source needs a variable above 0, write max(u, 0) in it, or list it in a custom law's equation.positive."
            : "";

    private bool IsForced => system.Space.IsForced;

    public override string Advice(bool hasRetried) =>
        (hasRetried, Retries) switch
        {
            (true, true) =>
                "Shorter steps did not help. Check the data, the source and the boundaries there, or refine the mesh."
                    + PositiveHint,
            (true, false) =>
                "Shorter steps did not help. Try shock_capturing.method = \"auto\", or check the data, the source and the boundaries there.",
            _ => "Take shorter steps (or leave the step to time.tolerance), or set shock_capturing.method = \"auto\".",
        };

    // Where the rate is not finite; else where the fault was found; else, if it was everywhere, where the state changes
    // fastest.
    public override double? Locate(Field rate, double? found)
    {
        Layout layout = system.Space.Layout;
        (double fastest, double? place) = (0, null);
        for (int i = 0; i < layout.Elements * layout.Stride; i++)
        {
            (int element, int item) = Math.DivRem(i, layout.Stride);
            double value = rate[layout.Index(element, layout.Stride, item)],
                x = layout.X(element, item / layout.Variables);
            if (!double.IsFinite(value))
            {
                return x;
            }

            double relative = Math.Abs(value) / magnitudes.Sizes[item % layout.Variables];
            (fastest, place) = relative > fastest ? (relative, x) : (fastest, place);
        }

        return found ?? place;
    }

    public override Fault? Limit(Field u) =>
        capturing.Roughness is { IsAsleep: true } ? null : capturing.Limiter?.Apply(u);

    public override Fault? Inspect(Field u, double t)
    {
        Roughness? sensor = capturing.Roughness;
        capturing.Subcells?.Release();
        magnitudes.EndPreview();
        Fault? fault = Look(u, t);

        // What a source has just made out of nothing is smooth on its own scale.
        if (IsForced && sensor is not null && fault is null && inspection.PreviewMagnitudes())
        {
            fault = Look(u, t);
        }

        // Such a flux can trap an overshoot for good, where a convex one would carry it into the shock.
        if (
            fault is null
            && t > 0
            && Findings.HasShock
            && !IsForced
            && capturing.Flow.HiddenSpeed > 0
            && Retries
            && inspection.Overshoot() > MostOvershoot
        )
        {
            fault = new Fault($"{problem.Law.Variables[0]} leaves the range of its data");
        }

        CflRate = Math.Max(inspection.CflRate, Findings.HasShock ? capturing.Flow.HiddenCflRate : 0);
        HasMetRoughness |= Findings.IsRough;
        return fault;
    }

    public override void SetShortCut(bool isTaken) => capturing.Roughness?.IsAsleep = isTaken;

    public override void Reject() => capturing.Subcells?.Release();

    public override void Adopt()
    {
        inspection.UpdateMagnitudes();
        capturing.CflRate = CflRate;
        HasMetRoughness = false;
    }

    public override double Norm(Field change, Field u) => norm!.Of(change, u);

    private Fault? Look(Field u, double t)
    {
        double* seen = capturing.View(u.Pointer, t);
        Roughness? sensor = capturing.Roughness;
        bool isViscous =
            (sensor is not null || problem.Time.Tolerance is not null)
            && (capturing.Viscosity?.Update(u.Pointer, t) ?? false);

        // The paper's sensor cannot see a jump on a face, so the start counts as one.
        isViscous |= sensor is null && capturing.Viscosity is not null && t == 0;
        Findings = new Findings(
            sensor?.FoundAny ?? isViscous,
            sensor?.FoundShock ?? isViscous,
            isViscous,
            stiffness?.Of(seen, t) ?? 0
        );
        return inspection.Check(seen, t);
    }
}
