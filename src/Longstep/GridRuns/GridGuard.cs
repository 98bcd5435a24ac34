namespace Longstep;

/// <summary>How the stepper checks and measures the states on a grid.</summary>
internal sealed class GridGuard(GridSystem system, GridInspection inspection) : StepGuard(system, system.Space.Team)
{
    private GridNorm? norm;
    private bool hasShares;

    /// <summary>Null unless the run looks for a steady state, with subcells at hand.</summary>
    public HeldShares? Held { get; } =
        system is { Space.SeeksSteady: true, Capturing: { } capturing }
            ? new HeldShares(system.Space, capturing.Shares)
            : null;

    public GridSystem System => system;

    public GridInspection Inspection => inspection;

    public override bool HasImplicitPart => system.Viscous is not null || system.Source is not null;

    public override bool Retries => system.Capturing is not null;

    public override bool HidesInstability => inspection.FoundRough;

    /// <summary>
    /// What is rough in a steady subsonic flow is a corner or a thin layer. Subcells would only smear it, and their
    /// switches would keep the residual from falling.
    /// </summary>
    private bool NeedsSubcells =>
        !system.Space.SeeksSteady || inspection.Stiffness!.Largest[GridStiffness.HoldsShocks] > 0;

    public override string Advice(bool hasRetried) =>
        (hasRetried, Retries) switch
        {
            (true, true) =>
                "Shorter steps did not help. Check the data, the source and the boundaries there, or refine the mesh.",
            (true, false) =>
                "Shorter steps did not help. Try shock_capturing.method = \"auto\", or check the data, the source and the boundaries there.",
            _ => "Take shorter steps (or leave the step open), or set shock_capturing.method = \"auto\".",
        };

    public override Fault? Limit(Field u)
    {
        system.Limit(u);
        return null;
    }

    public override Fault? Inspect(Field u, double t)
    {
        Fault? fault = inspection.Check(u, t);
        CflRate = inspection.CflRate;
        return fault;
    }

    /// <summary>The state inspected last is the run's new one.</summary>
    public void Accept() => hasShares = false;

    /// <summary>Sets the shares for the run's state, unless they are set.</summary>
    public void UpdateShares()
    {
        if (!hasShares)
        {
            system.Capturing?.Shares.Update(NeedsSubcells ? inspection.LargestRoughness : 0);
            Held?.Apply();
            hasShares = true;
        }
    }

    public override void Adopt()
    {
        UpdateShares();
        Held?.Keep();
        system.Ranges.Include(inspection.Extremes);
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

    public override double Norm(Field change, Field u) =>
        (norm ??= new GridNorm(system.Space, system.Ranges)).Of(change, u);
}
