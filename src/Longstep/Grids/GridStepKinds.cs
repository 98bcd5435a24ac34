namespace Longstep;

/// <summary>How long each kind of step can be on a grid, and a model of what it costs.</summary>
internal sealed class GridStepKinds(
    GridSystem system,
    GridInspection inspection,
    GridSchemes schemes,
    TimeSettings time
) : IStepKinds
{
    // A method that is not made of Euler steps goes as far as this many.
    private const double OtherEulerSteps = 2;

    // The part of the narrowest subcell that the waves of all directions together may cross in an Euler step: on even
    // subcells, and on nodal ones, of which only the first-order ones at the faces are narrow. The line goes as far.
    private const double EvenCrossing = 0.6,
        NodalCrossing = 1.3;

    // Beyond this CFL number in a second direction, factored sweeps would leave the stiffest modes behind unseen.
    private const double MostFactoredCfl = 2000;

    // The passes over fields that a stage makes besides its right-hand side, unless it is explicit.
    private const double StageFields = 8;

    // The steps over which the factors along lines serve.
    private const double FactorLife = 8;

    // SDC follows convection up to about this CFL number.
    private const double SdcCfl = 20;

    // What a step of SDC typically takes: sweeps for each node, and iterations for each solve.
    private const double Sweeps = 4,
        Iterations = 6;

    // A trial needs about so many steps to damp what rings across thin elements, or what the solver leaves.
    private const double TrialSteps = 8;

    // An explicit step that is this far below the convective limit hints at stiff diffusion or a stiff source.
    private const double Stiff = 10;

    private readonly bool hasRoomForLines =
            time.Method == Method.ImexLines
            || (
                time.Method == Method.Auto
                && inspection.Stiffness!.PartOnLines > 0
                && GridChecks.HasRoom(system.Space, inspection.Stiffness.PartOnLines * schemes.Work.FactorsPerNode)
            ),
        hasRoomForAll =
            time.Method != Method.Auto
            || GridChecks.HasRoom(system.Space, GridChecks.ImplicitNumbers(system.Space.Cube, system.Space.Size));

    public SolverCounts Counts => Work;

    public bool ConvergesAtShocks => false;

    private ImplicitWork Work => schemes.Work;

    private ReferenceElement Element => system.Space.Element;

    private double[] Rates => inspection.Stiffness!.Largest;

    private bool IsRough => system.Capturing is { Shares.IsActive: true };

    /// <summary>A right-hand side of an implicit step, with what goes with it.</summary>
    private double StageWork => 1 + StageFields * Work.FieldCost;

    public Scheme this[StepKind kind] => schemes[kind];

    public bool Offers(StepKind kind) =>
        kind switch
        {
            // At a shore the lines would let water creep up the dry land.
            StepKind.Lines => hasRoomForLines && !(IsRough && system.Space.Traits.RunsDry),

            // Only the whole Jacobian knows of subcells.
            StepKind.Implicit => hasRoomForAll && (!IsRough || schemes.Operator == ImplicitOperator.Newton),
            _ => kind is StepKind.Explicit or StepKind.ExplicitAtShock,
        };

    public double? StableStep(StepKind kind) =>
        kind switch
        {
            StepKind.Lines => Math.Min(Rosenbrock.StableCfl / Rates[GridStiffness.BesideLines], RoughBound()),
            StepKind.Implicit => ImplicitBound(),
            _ => Cfl(kind) / inspection.CflRate,
        };

    public double ShockCfl(StepKind kind) => Cfl(StepKind.ExplicitAtShock);

    public StepCost? CostOf(StepKind kind, double explicitStep)
    {
        if (kind == StepKind.Lines)
        {
            double solves = Rosenbrock.Stages * Work.SolveCost + Work.FactorCost / FactorLife;
            return Cost(
                Rosenbrock.Stages * StageWork + inspection.Stiffness!.PartOnLines * solves,
                StableStep(kind)!.Value
            );
        }

        double convectiveStep = 1 / Rates[GridStiffness.Convective];
        if (system.Space.Traits is { HasDiffusion: false, HasReaction: false } || Stiff * explicitStep > convectiveStep)
        {
            return null;
        }

        double solve = StageWork + system.Space.Dimensions * Work.SolveCost;
        double longest = Math.Min(SdcCfl * convectiveStep, ImplicitBound());
        return Cost(
            schemes[kind].Settings.Nodes!.Value * Sweeps * solve * (schemes.IsFactored ? 2 : Iterations),
            longest
        );
    }

    public double WorkOfAttempt(StepKind kind, long rhsEvaluations) => rhsEvaluations * StageWork + Work.Take();

    // The blending coefficients always hold through a step.
    public void BeginStep(bool keepsTroubledCells)
    {
        schemes.BeginStep();
        Work.Take();
    }

    public ISteadySolver SteadySolver() => schemes.SteadySolver();

    public string? Describe(StepKind kind)
    {
        if (kind != StepKind.Implicit)
        {
            return null;
        }

        string solver = $"{Names.Of(schemes.Operator)}, {(schemes.IsFactored ? "factored" : "gmres")}";
        return schemes[kind].Settings.Nodes is { } nodes
            ? FormattableString.Invariant($"{nodes} nodes, {solver}")
            : solver;
    }

    public (double Speed, double[] Place) FastestWave(Field state, double t)
    {
        GridSpace space = system.Space;
        double most = space.Processes.Max(inspection.Rates.Max(0));
        int? fastest = space
            .Layout.Part.Elements.Cast<int?>()
            .FirstOrDefault(element => inspection.Rates.Values[space.Layout.PlaceOf(element!.Value)] == most);
        double[] found = [];
        if (fastest is { } own)
        {
            double[] middle = space.Grid.Shape.Middle(own);
            Expr[] u =
            [
                .. GridLayout
                    .Read(state, space.Layout.PlaceOf(own), space.Stride)
                    .Chunk(space.Size)
                    .ElementAt(space.Cube.Nodes / 2)
                    .Select(value => (Expr)value),
            ];
            var at = new Site([.. middle.Select(x => (Expr)x)], t, Site.Unit(0, space.Dimensions));
            found = [new Tape(at.AlongAxes(along => [space.Law.MaxSpeed(u, along)]), []).Evaluate().Max(), .. middle];
        }

        found = space.Processes.Broadcast(found, space.Processes.Least(fastest) ?? 0);
        return (found[0], found[1..]);
    }

    private static StepCost Cost(double work, double longest) => new(work, longest) { Credit = TrialSteps * work };

    private double RoughCfl(double smoothCfl, double eulerSteps)
    {
        SubcellGrid grid = system.Capturing!.Grid;

        // At a low degree, subcells diffuse faster than any mode of the polynomial does.
        double slower = ViscousTerm.Stiffness(Element.Degree) * Math.Pow(grid.Widths[0] / Element.Weights[0], 2) / 4;
        return (system.Viscous is null ? 1 : Math.Min(slower, 1))
            * Math.Min(
                smoothCfl,
                eulerSteps * (grid.IsNodal ? NodalCrossing : EvenCrossing) * Element.Delta * grid.Widths[0]
            );
    }

    /// <summary>The lines know nothing of subcells, so an element that is on them is explicit.</summary>
    private double RoughBound()
    {
        if (!IsRough)
        {
            return double.PositiveInfinity;
        }

        Span<double> fastest = [0];
        for (int place = 0; place < system.Space.Layout.Count; place++)
        {
            fastest[0] = Math.Max(
                fastest[0],
                system.Capturing!.Shares.At(place) > 0 ? inspection.Rates.Values[place] : 0
            );
        }

        system.Space.Processes.Max(fastest);
        return RoughCfl(Rosenbrock.StableCfl, 1) / fastest[0];
    }

    private double ImplicitBound()
    {
        TimeSettings settings = schemes[StepKind.Implicit].Settings;
        double convective = Rates[GridStiffness.Convective];
        return settings.Method switch
        {
            Method.Cb2 or Method.Ars443 or Method.SdcEu => Rosenbrock.StableCfl / convective,

            // A shock is followed no faster than explicitly, though diffusion may be.
            _ when IsRough => RoughCfl(Rosenbrock.StableCfl, OtherEulerSteps) / convective,
            _ when schemes.IsFactored && system.Viscous is not null => MostFactoredCfl / Rates[GridStiffness.Second],
            _ => double.PositiveInfinity,
        };
    }

    /// <summary>The CFL number of a kind that is explicit.</summary>
    private double Cfl(StepKind kind)
    {
        ExplicitMethod method = ExplicitMethod.Of(schemes[kind].Settings.Method)!;

        // In a system, the jump in a corner is damped by all directions at once, and can decay faster than any wave
        // moves.
        bool dampsAll = system.Space.Size > 1;
        double cfl = Math.Min(
            method.StableCfl,
            dampsAll ? method.RealLimit * Element.Delta * Element.Weights[0] : double.MaxValue
        );
        return IsRough ? RoughCfl(cfl, method.EulerSteps > 0 ? method.EulerSteps : OtherEulerSteps) : cfl;
    }
}
