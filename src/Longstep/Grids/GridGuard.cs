namespace Longstep;

/// <summary>Limits and measures the states on a grid.</summary>
internal sealed class GridGuard(Problem problem, GridSystem system, GridInspection inspection)
    : Guard(problem, system.Space.Traits, system.Ranges, system.Space.Team)
{
    private bool hasShares;

    /// <summary>Null unless the run looks for a steady state, with subcells at hand.</summary>
    public HeldShares? Held { get; } =
        system is { Space.SeeksSteady: true, Capturing: { } capturing }
            ? new HeldShares(system.Space, capturing.Shares)
            : null;

    /// <summary>
    /// A jump of a linear law does not steepen, so the sensor would lose it as soon as the subcells have smeared it a
    /// little, and then it would ring. Other shocks stay in sight, and their neighbours heed the ripples.
    /// </summary>
    public override ShockMemory? Shocks { get; } =
        system is { Capturing.Grid.IsNodal: false, Space.SeeksSteady: false }
        && system.Space.Traits is { HasConstantJacobian: true, HasDiffusion: false }
            ? new ShockMemory(system.Space.Grid)
            : null;

    public GridSystem System => system;

    public GridInspection Inspection => inspection;

    public override bool HasImplicitPart => system.Viscous is not null || system.Source is not null;

    public override bool HasSubcells => system.Capturing is not null;

    public override bool FollowsFronts => HasSubcells && system.Space.Traits.MayHaveFronts;

    protected override ReadOnlySpan<double> Extremes => inspection.Extremes;

    protected override ChangeNorm ChangeNorm => field ??= new(Team, system.Space.Layout.Part, system.Space.Size);

    /// <summary>
    /// What is rough in a steady subsonic flow is a corner or a thin layer. Subcells would only smear it, and their
    /// switches would keep the residual from falling.
    /// </summary>
    private bool NeedsSubcells =>
        !system.Space.SeeksSteady || inspection.Stiffness!.Largest[GridStiffness.HoldsShocks] > 0;

    public override Fault? Limit(Field u)
    {
        system.Limit(u);
        return null;
    }

    /// <summary>The state inspected last is the run's new one.</summary>
    public override void Accept() => hasShares = false;

    /// <summary>Sets the shares for the run's state, unless they are set.</summary>
    public void UpdateShares()
    {
        if (!hasShares)
        {
            system.Capturing?.Shares.Update(NeedsSubcells && Findings.IsRough, Findings.HasNoise);
            Held?.Apply();
            hasShares = true;
        }
    }

    public override void Adopt()
    {
        UpdateShares();
        Held?.Keep();
        base.Adopt();
    }

    // The sensor saw the start of the step only.
    public override void Reject()
    {
        if (inspection.Failed is { } failed && !system.Space.SeeksSteady)
        {
            system.Capturing?.Shares.Widen(failed);
        }

        inspection.ForgetFaults();
    }

    protected override Fault? Measure(Field u, double t)
    {
        Fault? fault = inspection.Check(u, t);
        Findings = new()
        {
            CflRate = inspection.CflRate,
            IsRough = inspection.FoundRough || Shocks is { HasNoise: true },
            HasNoise = Shocks is { HasNoise: true },
            HasShock = inspection.FoundShock,
            IsUnresolved = inspection.FoundUnresolved,

            // A shore or a front counts as wholly troubled, which says nothing of the mesh's error.
            Roughness =
                inspection.LargestRoughness < GridSensor.Degenerate ? Math.Min(inspection.LargestRoughness, 1) : 0,
        };
        return fault;
    }
}
