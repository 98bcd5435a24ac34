namespace Longstep;

/// <summary>Limits and measures the states on a line.</summary>
internal sealed unsafe class LineGuard : Guard
{
    // How far a scalar may go beyond the range of its data, relative to that range.
    private const double MostOvershoot = 2e-3;

    private readonly DgSystem system;
    private readonly Capturing capturing;
    private readonly Inspection inspection;
    private readonly Stiffness? stiffness;
    private readonly bool hasConstantClosures,
        hasTolerance;

    public LineGuard(Problem problem, DgSystem system, GridPart part, Stiffness? stiffness)
        : base(problem, system.Space.Traits, system.Ranges, system.Space.Team)
    {
        this.system = system;
        this.stiffness = stiffness;
        capturing = system.Capturing;
        hasTolerance = problem.Time.Tolerance is not null;
        hasConstantClosures = Array.TrueForAll(system.Space.Ends, end => end.HasConstantClosure);
        inspection = new Inspection(system.Space, Ranges, findsExtremes: Retries || hasTolerance);
        Layout layout = system.Space.Layout;
        Field fractions = layout.NewField(1);
        for (int element = 0; element < layout.Elements; element++)
        {
            fractions[layout.Index(element, 1, 0)] =
                layout.Mesh.Width(element) / (layout.Mesh.Right - layout.Mesh.Left);
        }

        ChangeNorm = new ChangeNorm(Team, part, layout.Variables, fractions);
        if (HasSubcells && !FollowsFronts)
        {
            Shocks = capturing.Sensor!.Memory = new ShockMemory(system.Space.Layout.Mesh);
        }
    }

    public override bool HasSubcells => capturing.Subcells is not null;

    public override bool FollowsFronts => capturing.FollowsFronts;

    public override ShockMemory? Shocks { get; }

    public override bool HasImplicitPart => system.HasImplicitPart;

    public override bool HasLinearImplicitPart =>
        capturing.Viscosity is null
        && system.Space.Traits is { HasConstantDiffusion: true, HasReaction: false }
        && hasConstantClosures;

    public override bool AllowsShortCut => capturing.Sensor is not null && !Findings.IsRough;

    /// <summary>The fastest rate of diffusion and of the source in the state inspected last, if anything asks for it.</summary>
    public double FastestDecay { get; private set; }

    protected override ReadOnlySpan<double> Extremes => inspection.Extremes;

    protected override ChangeNorm ChangeNorm { get; }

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

            double relative = Math.Abs(value) / Ranges.Sizes[item % layout.Variables];
            (fastest, place) = relative > fastest ? (relative, x) : (fastest, place);
        }

        return found ?? place;
    }

    public override Fault? Limit(Field u) => capturing.Sensor is { IsOff: true } ? null : capturing.Limiter?.Apply(u);

    public override Fault? Inspect(Field u, double t)
    {
        capturing.Subcells?.Release();

        // A flux that is not convex can trap an overshoot for good, where a convex one would carry it into the shock.
        return base.Inspect(u, t)
            ?? (
                t > 0
                && Findings.HasShock
                && !system.Space.IsForced
                && capturing.Flow.HiddenSpeed > 0
                && Retries
                && Overshoot() > MostOvershoot
                    ? new Fault($"{system.Space.Law.Variables[0]} leaves the range of its data")
                    : null
            );
    }

    public override void SetShortCut(bool isTaken) => capturing.Sensor?.IsOff = isTaken;

    public override void Reject() => capturing.Subcells?.Release();

    public override void Adopt()
    {
        base.Adopt();
        capturing.CflRate = CflRate;
    }

    protected override Fault? Measure(Field u, double t)
    {
        double* seen = capturing.View(u.Pointer, t);
        LineSensor? sensor = capturing.Sensor;
        bool isViscous = (sensor is not null || hasTolerance) && (capturing.Viscosity?.Update(u.Pointer, t) ?? false);

        // The paper's sensor cannot see a jump on a face, so the start counts as one.
        isViscous |= sensor is null && capturing.Viscosity is not null && t == 0;
        bool hasShock = sensor?.FoundShock ?? isViscous;
        FastestDecay = stiffness?.Of(seen, t) ?? 0;
        Fault? fault = inspection.Check(seen, t);
        Findings = new()
        {
            CflRate = Math.Max(inspection.CflRate, hasShock ? capturing.Flow.HiddenCflRate : 0),
            IsRough = sensor?.FoundAny ?? isViscous,
            HasShock = hasShock,
            IsViscous = isViscous,
        };
        return fault;
    }

    private double Overshoot()
    {
        (double low, double high) = Ranges.Range(0);
        return Math.Max(low + Extremes[1], Extremes[0] - high) / Ranges.Spreads[0];
    }
}
