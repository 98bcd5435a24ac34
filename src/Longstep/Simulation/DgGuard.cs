namespace Longstep;

/// <summary>What the DG discretization tells the stepper: limits, checks, norms and shocks.</summary>
internal sealed unsafe class DgGuard : StepGuard
{
    private readonly Problem problem;
    private readonly DgSystem system;
    private readonly Magnitudes measure;
    private readonly Inspection inspection;
    private readonly PositivityLimiter? limiter;
    private readonly ErrorNorm? norm;

    // The largest that each variable has been.
    private double[] magnitudes;

    public DgGuard(Problem problem, DgSystem system, Magnitudes measure, double[] magnitudes)
        : base(system, system.Space.Team)
    {
        (this.problem, this.system, this.measure, this.magnitudes) = (problem, system, measure, [.. magnitudes]);
        Discretization space = system.Space;
        inspection = new Inspection(space, magnitudes);
        limiter = Retries && space.Traits.Positives > 0 ? new PositivityLimiter(space, magnitudes) : null;
        norm = problem.Time is { Tolerance: not null } or { Method: Method.Cb2 or Method.Ars443 } ? new ErrorNorm(space) : null;
        IsForced = space.IsForced;
    }

    public override bool HasImplicitPart => system.HasImplicitPart;

    public override bool HasLinearImplicitPart => system.Viscosity is null && system.Space.Traits is { HasConstantDiffusion: true, HasReaction: false };

    public override bool IsForced { get; }

    public override bool Retries => problem.ShockCapturing.Method == ShockMethod.Auto;

    public override double[] Memory
    {
        get => [.. magnitudes];
        set => magnitudes = value[..magnitudes.Length];
    }

    public override string Advice(bool hasRetried) => (hasRetried, Retries) switch
    {
        (true, true) => "Shorter steps did not help. Check the data, the source and the boundaries there, or refine the mesh.",
        (true, false) => "Shorter steps did not help. Try shock_capturing.method = \"auto\", or check the data, the source and the boundaries there.",
        _ => "Take shorter steps (or leave the step to time.tolerance), or set shock_capturing.method = \"auto\".",
    };

    public override Fault? Limit(Field u) => limiter?.Apply(u);

    public override Fault? Inspect(Field u, double t)
    {
        Fault? fault = inspection.Check(u, t);
        CflRate = inspection.CflRate;
        return fault;
    }

    public override bool Survey(Field u, double t)
    {
        measure.Include(u, magnitudes);
        return system.Viscosity?.Update(u.Pointer, t) ?? false;
    }

    public override double Norm(Field change, Field u) => norm!.Of(change, u, magnitudes);
}
