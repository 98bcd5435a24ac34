namespace Longstep;

/// <summary>A problem on the operators of a grid.</summary>
internal sealed partial class GridBackEnd : BackEnd
{
    private readonly GridSchemes schemes;
    private readonly GridGuard guard;
    private readonly DataSurvey survey;

    /// <param name="problem">With the choices that all operators share filled in.</param>
    /// <param name="solver">Its flux across faces.</param>
    /// <param name="team">The threads.</param>
    public GridBackEnd(Problem problem, RiemannSolver solver, Team team)
    {
        GridChecks.Settings(problem);
        GridChecks.Memory(problem);
        problem = problem with { ShockCapturing = problem.ShockCapturing with { Strength = null } };
        (Law law, Grid grid) = (problem.Law, problem.Grid);
        BoundaryRule?[] rules = [.. grid.Boundaries.Select(name => problem.BoundaryOn(name).Rule)];
        var traits = new LawTraits(law);
        BoundaryFormula?[] formulas =
        [
            .. rules.Select((rule, index) => rule is null ? null : new BoundaryFormula(law, traits, grid, index, rule)),
        ];
        var integrands = new Integrands(problem);
        bool needsPositions =
            integrands.UsePositions || Array.Exists(formulas, formula => formula?.Uses(formula.Point.Position) == true);
        var layout = new GridLayout(
            grid,
            Array.ConvertAll(rules, rule => rule is null),
            problem.Processes!,
            keepsChains: !problem.Time.IsExplicit
        );
        GridChecks.Periodicity(layout, rules, law.AreaAt);
        var space = new GridSpace(law, solver, layout, needsPositions, team)
        {
            SeeksSteady = problem.Time.Residual is not null,
        };
        layout.Part.ShedOthers();

        System = new GridSystem(new GridBoundaries(space, new Traces(space), formulas), problem.ShockCapturing);
        Boundaries = [.. System.Boundaries.Open];
        Inspection = new GridInspection(System, problem.Time.IsExplicit ? null : new GridStiffness(space));
        survey = new DataSurvey(problem, traits, layout.Part, Boundaries);
        schemes = new GridSchemes(System, Inspection, problem);
        Steps = new GridStepKinds(System, Inspection, schemes, problem.Time);
        Problem =
            problem.Time.IsExplicit || problem.Time.Method is Method.Auto or Method.ImexLines
                ? problem with
                {
                    Time = problem.Time with { Tolerance = TimeDefaults.Resolve(problem.Time).Tolerance },
                }
                : problem with
                {
                    Time = schemes[StepKind.Implicit].Settings,
                    Operator = schemes.Operator,
                    Solver = schemes.IsFactored ? LinearSolver.Direct : LinearSolver.Fgmres,
                };
        guard = new GridGuard(Problem, System, Inspection);
        Readout = new GridMeasures(guard, integrands);
        Initial = Start(problem);
    }

    public GridSystem System { get; }

    public GridInspection Inspection { get; }

    public override Problem Problem { get; }

    public override LawTraits Traits => System.Space.Traits;

    public override GridPart Part => System.Space.Layout.Part;

    public override IReadOnlyList<OpenBoundary> Boundaries { get; }

    public override Events Events => survey.Events;

    public override IFieldSystem RightHandSide => System;

    public override Field Initial { get; }

    public override GridGuard Guard => guard;

    public override IStepKinds Steps { get; }

    public override Readout Readout { get; }

    public override IEnumerable<(string Name, Field Values)> Fields
    {
        get
        {
            if (schemes.Lines is { HasFactors: true } lines)
            {
                yield return ("line_factors_state", lines.State);
            }

            if (guard.Held is { } held)
            {
                yield return ("subcell_changes", held.Changes);
            }
        }
    }

    public override void Keep(Section section)
    {
        base.Keep(section);
        section.Keep("line_factors", schemes.Lines);
    }

    private Field Start(Problem problem)
    {
        var initial = new GridInitialState(System, problem.InitialAt);
        Field state = initial.Sample();
        System.Boundaries.Cuts.Find(System.Capturing?.Grid);
        if (System.Boundaries.Open.Any(formula => formula.Uses(formula.Point.Start)))
        {
            System.Boundaries.Patches.SetStart(initial.Conserved, System.Capturing?.Grid);
        }

        GridChecks.Hyperbolicity(System.Space, state);
        Inspection.FindRanges(state);
        System.Ranges.Include(Inspection.Extremes);
        survey.Complete(System.Ranges, Nodes(state));
        FindBalance(state);
        if (System.Capturing is not null)
        {
            guard.Inspect(state, 0);
            if (!problem.HasNodalInitial)
            {
                initial.AverageWhereRough(state);
            }
        }

        if (!IsForced(problem.Law, Traits, Boundaries.Select(boundary => boundary.Rule)))
        {
            // The means can hold a peak that the nodes have missed.
            Inspection.FindRanges(state);
            Inspection.Admissibility.BoundGrowth(Inspection.Extremes);
        }

        return state;
    }

    /// <summary>Tells the open boundaries where the initial state is balanced. One verdict holds for a whole face.</summary>
    private void FindBalance(Field state)
    {
        BoundaryPatches patches = System.Boundaries.Patches;
        bool Asks(BoundaryFormula? formula) => formula?.Uses(formula.Point.IsBalanced) == true;
        bool[] asks = Array.ConvertAll(System.Boundaries.Formulas, Asks);
        if (!Traits.CanBalance || !asks.Contains(true))
        {
            return;
        }

        var rate = new Field(System.Length);
        patches.SetBalanced((patch, _) => asks[patch.Boundary]);
        System.Evaluate(state, 0, rate);
        patches.SetBalanced(
            (patch, element) =>
                asks[patch.Boundary]
                && survey.IsBalanced(element, patch.Face, Nodes(state), Nodes(rate), System.Ranges.Sizes)
        );
    }
}
