namespace Longstep;

/// <summary>Puts the parts of a simulation on a grid together, and saves and restores them.</summary>
internal sealed class GridRun
{
    private GridReadout? readout;

    /// <param name="problem">With its choices filled in.</param>
    /// <param name="team">The threads.</param>
    /// <param name="saved">The state to go on from, or null to start at time 0.</param>
    public GridRun(GridProblem problem, Team team, SimulationState? saved)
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

        var layout = new GridLayout(grid, Array.ConvertAll(rules, rule => rule is null));
        GridChecks.Periodicity(layout, rules);
        RiemannSolver solver = Choices.Solver(
            law,
            problem.CustomFlux is null ? problem.Flux : null,
            problem.CustomFlux,
            problem.ShockCapturing
        );
        var space = new GridSpace(law, solver, layout, needsPositions, team);
        System = new GridSystem(new GridBoundaries(space, new Traces(space), formulas), problem.ShockCapturing);
        Inspection = new GridInspection(System);
        Guard = new GridGuard(System, Inspection);
        Survey = new BoundarySurvey(System);
        Events = Survey.Events(problem.Time.End);
        Policy = new GridPolicy(System, Guard, Inspection, problem.Time, Events);

        InputException.Require(
            problem.AverageFrom is null or >= 0,
            "output.average_from",
            $"output.average_from is {problem.AverageFrom}; it must be 0 or above."
        );
        Average = problem.AverageFrom is null ? null : new TimeAverage(space, Readout);
        Field state = Start(problem);
        double[]? stepperMemory = saved is null ? null : Restore(saved, state);
        TimeSettings time = TimeDefaults.Resolve(Policy.Estimated.Settings);
        Stepper = new TimeStepper(System, Guard, state, time, Policy, stepperMemory);
        Problem = problem with { Time = problem.Time with { Tolerance = Policy.Estimates ? time.Tolerance : null } };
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
    private Field[] Stored(Field state) => Average is null ? [state] : [state, Average.Sums];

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
    /// The order of <see cref="SimulationState.Control"/> is part of the checkpoint format, so new parts go at its end.
    /// </summary>
    public SimulationState Save()
    {
        (Field[] fields, long length) = (Stored(Stepper.StateField), Space.Grid.NodeCount * Space.Size);
        var conserved = new double[fields.Length * length];
        foreach ((int part, Field field) in fields.Index())
        {
            ForEachValue((saved, own) => conserved[part * length + saved] = field[own]);
        }

        return new SimulationState(
            conserved,
            [
                .. Stepper.Memory,
                .. System.Ranges.Memory,
                Policy.Haste,
                .. Policy.StepsByMethod.Select(steps => (double)steps),
            ]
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
            if (Inspection.FoundRough && problem.NodalGrid != problem.Grid)
            {
                initial.AverageWhereRough(state);
            }
        }

        return state;
    }

    /// <summary>Gives the stepper's memory.</summary>
    private double[] Restore(SimulationState saved, Field state)
    {
        (Field[] fields, long length) = (Stored(state), Space.Grid.NodeCount * Space.Size);
        int haste = TimeStepper.MemoryLength + System.Ranges.Memory.Length;
        bool fits = saved.Conserved.Length == fields.Length * length && saved.Control.Length > haste;
        InputException.Require(
            fits,
            "state",
            $"the saved state is not one of this problem; resume with the law and the mesh that it was saved from."
        );
        foreach ((int part, Field field) in fields.Index())
        {
            ForEachValue((from, own) => field[own] = saved.Conserved[part * length + from]);
        }

        System.Ranges.Memory = saved.Control[TimeStepper.MemoryLength..haste];
        Policy.Haste = saved.Control[haste];
        foreach ((int method, double steps) in saved.Control.Skip(haste + 1).Take(Policy.StepsByMethod.Length).Index())
        {
            Policy.StepsByMethod[method] = (long)steps;
        }

        return saved.Control[..TimeStepper.MemoryLength];
    }

    /// <summary>
    /// Pairs each index of <see cref="SimulationState.Conserved"/> with those in the state, padding included.
    /// </summary>
    private void ForEachValue(Action<long, int> pair)
    {
        (GridLayout layout, int nodes) = (Space.Layout, Space.Cube.Nodes);
        for (int place = 0; place < layout.Blocks * Lanes.Count; place++)
        {
            for (int item = 0; item < Space.Stride; item++)
            {
                (int node, int c) = Math.DivRem(item, Space.Size);
                pair(
                    c * Space.Grid.NodeCount + (long)layout.ElementAt(place) * nodes + node,
                    GridLayout.Index(place, Space.Stride, item)
                );
            }
        }
    }
}
