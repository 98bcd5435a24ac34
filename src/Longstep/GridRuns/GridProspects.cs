namespace Longstep;

/// <summary>The model of what each <see cref="StepKind"/> costs, and of how long it can be.</summary>
internal sealed class GridProspects(
    GridSystem system,
    GridStiffness stiffness,
    GridSchemes schemes,
    StableSteps stable,
    TimeSettings time
)
{
    // The passes over fields that a stage makes besides its right-hand side, unless it is explicit.
    private const double StageFields = 8;

    // The steps over which the factors along lines serve.
    private const double FactorLife = 8;

    // SDC follows convection up to about this CFL number, and takes at least so many steps.
    private const double SdcCfl = 20,
        FewestSdcSteps = 30;

    // What a step of SDC typically takes: sweeps for each node, and iterations for each solve.
    private const double Sweeps = 4,
        Iterations = 6;

    // An explicit step that its estimate holds this far below the stable one hints at a stiff source.
    private const double StiffSource = 10;

    private readonly bool hasRoomForLines = GridChecks.HasRoom(
            system.Space,
            stiffness.PartOnLines * schemes.Work.FactorsPerNode
        ),
        hasRoomForAll = GridChecks.HasRoom(
            system.Space,
            GridChecks.ImplicitNumbers(system.Space.Cube, system.Space.Size)
        );

    private ImplicitWork Work => schemes.Work;

    /// <summary>A right-hand side with what goes with it.</summary>
    public double StageWork(StepKind kind) =>
        kind is StepKind.Explicit or StepKind.Rough ? 1 : 1 + StageFields * Work.FieldCost;

    /// <param name="kind">A kind that is explicit.</param>
    /// <param name="accurateStep">The longest that its estimates allow.</param>
    public Prospect Explicit(StepKind kind, double accurateStep) =>
        new(Math.Min(stable.Of(kind), accurateStep), ExplicitMethod.Of(schemes[kind].Settings.Method)!.Stages.Length);

    public Prospect? Lines() =>
        stiffness.PartOnLines > 0 && hasRoomForLines
            ? new Prospect(
                Math.Min(stable.Of(StepKind.Lines), time.End),
                Rosenbrock.Stages * StageWork(StepKind.Lines)
                    + stiffness.PartOnLines * (Rosenbrock.Stages * Work.SolveCost + Work.FactorCost / FactorLife)
            )
            : null;

    /// <summary>Null unless diffusion or a source is what holds explicit steps back.</summary>
    public Prospect? Implicit(Prospect plain)
    {
        double convectiveStep = 1 / stiffness.Largest[GridStiffness.Convective];
        bool mayBeStiff = system.Space.Traits.HasDiffusion || system.Space.Traits.HasReaction;
        if (!mayBeStiff || !hasRoomForAll || StiffSource * plain.Step > convectiveStep)
        {
            return null;
        }

        double solve = StageWork(StepKind.Implicit) + system.Space.Dimensions * Work.SolveCost;
        double step = Math.Min(
            Math.Min(SdcCfl * convectiveStep, time.End / FewestSdcSteps),
            stable.Of(StepKind.Implicit)
        );
        int nodes = schemes[StepKind.Implicit].Settings.Nodes!.Value;
        return new Prospect(step, nodes * Sweeps * solve * (schemes.IsFactored ? 2 : Iterations));
    }

    /// <summary>The cheapest kind that is stable at a given step.</summary>
    public StepKind CheapestFor(double step, StepKind plain) =>
        step <= GridDoubts.MostHaste * stable.Of(plain) ? StepKind.Explicit
        : Lines() is not null && step <= stable.Of(StepKind.Lines) ? StepKind.Lines
        : hasRoomForAll ? StepKind.Implicit
        : StepKind.Explicit;
}
