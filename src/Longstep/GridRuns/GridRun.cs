namespace Longstep;

/// <summary>Puts the parts of a simulation on a grid together, and saves and restores them.</summary>
internal sealed class GridRun
{
    private GridReadout? readout;

    /// <param name="problem">With its choices filled in.</param>
    /// <param name="team">The threads.</param>
    /// <param name="saved">The state to go on from, or null to start at time 0.</param>
    public GridRun(GridProblem problem, Team team, SavedRows? saved)
    {
        (Law law, Grid grid) = (problem.Law, problem.Grid);
        BoundaryRule?[] rules = GridChoices.Rules(problem);
        var traits = new LawTraits(law);
        BoundaryFormula?[] formulas =
        [
            .. rules.Select((rule, index) => rule is null ? null : new BoundaryFormula(law, traits, grid, index, rule)),
        ];
        IntegrandPoint = new FieldPoint(law);
        Integrands = [.. problem.Integrals.Values.Select(integrand => integrand(IntegrandPoint))];
        bool needsPositions =
            Array.Exists(formulas, formula => formula?.Uses(formula.Point.Position) == true)
            || Calculus.DependsOn(
                [.. Integrands, .. IntegrandPoint.Derivatives.Select(derivative => derivative.Formula)],
                IntegrandPoint.Site.Position
            );

        var layout = new GridLayout(
            grid,
            Array.ConvertAll(rules, rule => rule is null),
            problem.Processes!,
            keepsChains: !problem.Time.IsExplicit
        );
        GridChecks.Periodicity(layout, rules);
        RiemannSolver solver = Choices.Solver(
            law,
            problem.CustomFlux is null ? problem.Flux : null,
            problem.CustomFlux,
            problem.ShockCapturing
        );
        var space = new GridSpace(law, solver, layout, needsPositions, team)
        {
            SeeksSteady = problem.Time.Residual is not null,
        };
        layout.Part.ShedOthers();
        System = new GridSystem(new GridBoundaries(space, new Traces(space), formulas), problem.ShockCapturing);
        Inspection = new GridInspection(System, problem.Time.IsExplicit ? null : new GridStiffness(space));
        Guard = new GridGuard(System, Inspection);
        Survey = new BoundarySurvey(System);
        Events = Survey.Events(problem.Time.End);
        Policy = new GridPolicy(Guard, new GridSchemes(System, Inspection, problem), problem.Time, Events);

        InputException.Require(
            problem.AverageFrom is null or >= 0,
            "output.average_from",
            $"output.average_from is {problem.AverageFrom}; it must be 0 or above."
        );
        Average = problem.AverageFrom is null ? null : new TimeAverage(space, Readout);
        Field state = Start(problem);
        double[]? stepperMemory = saved is null ? null : Restore(saved, state, problem.AverageFrom);
        TimeSettings time = Policy.Estimated.Settings;
        Stepper = new TimeStepper(System, Guard, state, time, Policy, stepperMemory);
        Policy.RhsEvaluations = () => Stepper.Statistics.RhsEvaluations;
        if (saved is not null)
        {
            Stepper.Steady?.Memory = saved.Control[^SteadyMarch.MemoryLength..];
        }
        Problem =
            problem.Time.Method == Method.Auto || problem.Time.IsExplicit || problem.Time.Method == Method.ImexLines
                ? problem with
                {
                    Time = problem.Time with { Tolerance = Policy.Estimates ? time.Tolerance : null },
                }
                : problem with
                {
                    Time = time,
                    Operator = Policy.Schemes.Operator,
                    Solver = Policy.Schemes.IsFactored ? LinearSolver.Direct : LinearSolver.Fgmres,
                };
    }

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public GridProblem Problem { get; }

    public GridSystem System { get; }

    public GridInspection Inspection { get; }

    public GridGuard Guard { get; }

    public GridPolicy Policy { get; }

    public BoundarySurvey Survey { get; }

    public Events Events { get; }

    public TimeStepper Stepper { get; }

    /// <summary>The symbols of <see cref="Integrands"/>.</summary>
    public FieldPoint IntegrandPoint { get; }

    public Expr[] Integrands { get; }

    public GridReadout Readout => readout ??= new GridReadout(System);

    public TimeAverage? Average { get; }

    private GridSpace Space => System.Space;

    /// <summary>The fields that a resumed run needs.</summary>
    private Field[] Stored(Field state) =>
        [
            .. new[]
            {
                state,
                Policy.Schemes.Lines is { HasFactors: true } lines ? lines.State : null,
                Guard.Held?.Changes,
                Average?.Sums,
            }.OfType<Field>(),
        ];

    public void BeginReading()
    {
        Guard.UpdateShares();
        Readout.Begin(
            Stepper.StateField,
            Problem.NodalGrid == Problem.Grid && Simulation.IsUnmoved(Stepper.Statistics)
        );
    }

    /// <summary>A step ends where the average begins, and its end stands for all of it.</summary>
    public void Step(double limit)
    {
        double before = Stepper.Time;
        Stepper.Step(before < Problem.AverageFrom ? Math.Min(limit, Problem.AverageFrom.Value) : limit);
        if (before >= Problem.AverageFrom && Stepper.Time > before)
        {
            Guard.UpdateShares();
            Average!.Add(Stepper.StateField, Stepper.Time - before);
        }
    }

    /// <summary>
    /// The order of <see cref="SimulationState.Control"/> is part of the checkpoint format.
    /// </summary>
    public SavedRows Save()
    {
        Field[] fields = Stored(Stepper.StateField);
        double[] control =
        [
            .. Stepper.Memory,
            .. System.Ranges.Memory,
            .. Policy.Memory,
            .. Stepper.Steady?.Memory ?? [],
        ];

        // The processes differ in their clocks.
        return new SavedRows(
            fields.Length * Space.Size,
            row => ReadRow(fields[row / Space.Size], row % Space.Size),
            Space.Processes.Broadcast(control)
        );
    }

    private Field Start(GridProblem problem)
    {
        var initial = new GridInitialState(System, problem.Initial);
        Field state = initial.Sample();
        if (System.Boundaries.Open.Any(formula => formula.Uses(formula.Point.Start)))
        {
            System.Boundaries.Patches.SetStart(initial.Conserved, System.Capturing?.Grid);
        }

        Survey.Start(state, Events.SampleTimes);
        GridChecks.Hyperbolicity(Space, state);
        Inspection.FindRanges(state);
        System.Ranges.Include(Inspection.Extremes);
        Survey.FindBalance(state);
        if (!Policy.IsForced)
        {
            Inspection.BoundGrowth();
        }

        if (System.Capturing is not null)
        {
            Inspection.Check(state, 0);
            if (problem.NodalGrid != problem.Grid)
            {
                initial.AverageWhereRough(state);
            }
        }

        return state;
    }

    /// <summary>Gives the stepper's memory.</summary>
    private double[] Restore(SavedRows saved, Field state, double? averageFrom)
    {
        int rangesEnd = TimeStepper.MemoryLength + System.Ranges.Memory.Length;
        SavedRows.Require(saved.Control.Length >= rangesEnd + Policy.Memory.Length);
        System.Ranges.Memory = saved.Control[TimeStepper.MemoryLength..rangesEnd];
        Policy.Memory = saved.Control[rangesEnd..];

        // A run that was to end before the average begins has kept no sums for it. They are still zero.
        Field[] fields = Stored(state);
        bool lacksSums =
            Average is not null && saved.Count == (fields.Length - 1) * Space.Size && saved.Control[0] <= averageFrom;
        SavedRows.Require(saved.Count == fields.Length * Space.Size || lacksSums);
        for (int row = 0; row < saved.Count; row++)
        {
            WriteRow(fields[row / Space.Size], row % Space.Size, saved.Row(row));
        }

        return saved.Control[..TimeStepper.MemoryLength];
    }

    private double[] ReadRow(Field field, int variable)
    {
        (GridLayout layout, int nodes) = (Space.Layout, Space.Cube.Nodes);
        var own = new double[layout.Count * nodes];
        for (int place = 0; place < layout.Count; place++)
        {
            Span<double> values = own.AsSpan(layout.OwnAt(place) * nodes, nodes);
            for (int node = 0, at = GridLayout.Index(place, Space.Stride, variable); node < nodes; node++)
            {
                values[node] = field[at + node * Space.Size * Lanes.Count];
            }
        }

        return layout.Part.Slabs.FromOwners(own, nodes);
    }

    private void WriteRow(Field field, int variable, double[] slab)
    {
        (GridLayout layout, int nodes) = (Space.Layout, Space.Cube.Nodes);
        SavedRows.Require(slab.Length == layout.Part.Slabs.Count * nodes);
        double[] own = layout.Part.Slabs.ToOwners(slab, nodes);
        for (int place = 0; place < layout.Blocks * Lanes.Count; place++)
        {
            Span<double> values = own.AsSpan(layout.OwnAt(place) * nodes, nodes);
            for (int node = 0, at = GridLayout.Index(place, Space.Stride, variable); node < nodes; node++)
            {
                field[at + node * Space.Size * Lanes.Count] = values[node];
            }
        }
    }
}
