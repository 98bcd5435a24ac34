namespace Longstep;

/// <summary>
/// A problem on a grid on its way through time. For just the result, call <see cref="GridProblem.Solve"/>.
/// </summary>
public sealed unsafe class GridSimulation : IDisposable
{
    private readonly Team team;
    private GridIntegrals? totals,
        integrals;

    /// <summary>Starts at time 0.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="threads">
    /// The most threads to use, or 0 for one a core. Small problems use one. The result does not depend on it.
    /// </param>
    /// <exception cref="InputException">The problem cannot be run as stated.</exception>
    public GridSimulation(GridProblem problem, int threads = 0)
        : this(problem, threads, null) { }

    private GridSimulation(GridProblem problem, int threads, SimulationState? saved)
    {
        problem = GridChoices.Complete(problem);
        GridChecks.Memory(problem);
        team = new Team(GridChoices.Threads(problem, threads));
        try
        {
            Run = new GridRun(problem, team, saved);
        }
        catch
        {
            team.Dispose();
            throw;
        }
    }

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public GridProblem Problem => Run.Problem;

    /// <summary>The time that the state has reached.</summary>
    public double Time => Run.Stepper.Time;

    /// <summary>Whether <see cref="Time"/> is the end.</summary>
    public bool IsFinished => Run.Stepper.IsFinished;

    /// <summary>What the run has cost so far.</summary>
    public RunStatistics Statistics => Run.Stepper.Statistics;

    internal GridRun Run { get; }

    /// <summary>The methods that have taken steps, with how many.</summary>
    internal MethodUse[] Methods =>
        [
            .. Run
                .Policy.StepsByMethod.Select((steps, method) => new MethodUse((Method)method, steps))
                .Where(use => use.Steps > 0),
        ];

    private GridSpace Space => Run.System.Space;

    private GridReadout Readout => Run.Readout;

    private SurfaceLoads Loads => field ??= new SurfaceLoads(Run.System);

    /// <summary>
    /// Goes on from a state that <see cref="Save"/> gave for the same problem, whose end may now be later.
    /// </summary>
    /// <exception cref="InputException">The problem cannot be run as stated, or the state is not one of it.</exception>
    public static GridSimulation Resume(GridProblem problem, SimulationState state, int threads = 0) =>
        new(problem, threads, state);

    /// <summary>Takes one step, which does not pass <paramref name="limit"/> or the end.</summary>
    /// <exception cref="SimulationException">The step failed. The state is the last good one.</exception>
    public void Step(double limit = double.PositiveInfinity) => Run.Step(limit);

    /// <summary>Steps until <paramref name="time"/> or the end, whichever comes first, and hits it exactly.</summary>
    /// <param name="time">Where to stop.</param>
    /// <param name="observer">Called after each step.</param>
    /// <param name="cancellation">Stops the run between two steps.</param>
    /// <exception cref="SimulationException">A step failed. The state is the last good one.</exception>
    public void AdvanceTo(
        double time,
        Action<GridSimulation>? observer = null,
        CancellationToken cancellation = default
    )
    {
        while (Time < time && !IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            Step(time);
            observer?.Invoke(this);
        }
    }

    /// <summary>A copy of the current state.</summary>
    public GridSolution Snapshot()
    {
        Run.BeginReading();
        (double[][] values, double[] shares) = Collect((block, worker) => (nint)Readout.Primitive(block, worker), 1);
        return new GridSolution(Problem, Time, values, shares, Statistics)
        {
            Totals = Totals(),
            Warnings = IsFinished ? GridDoubts.Find(Run) : [],
        };
    }

    /// <summary>
    /// The mean of each variable over the time since <see cref="GridProblem.AverageFrom"/>, or null if that has not
    /// passed.
    /// </summary>
    public GridSolution? Average()
    {
        if (!(Time > Problem.AverageFrom))
        {
            return null;
        }

        Run.BeginReading();
        (double[][] values, double[] shares) = Collect(
            (block, _) => (nint)Space.Block(Run.Average!.Sums, block),
            1 / (Time - Problem.AverageFrom.Value)
        );
        return new GridSolution(Problem with { Exact = null }, Time, values, shares, Statistics);
    }

    /// <summary>The force and the heat on one of <see cref="Grid.Boundaries"/>, now.</summary>
    /// <exception cref="InputException">There is no such boundary, or it is periodic.</exception>
    public BoundaryLoad Load(string boundary) => BoundaryLoad.Of(Space.Law, SurfacePoints(boundary));

    /// <summary>The pressure, the friction and the heat flux at each point of a boundary, now.</summary>
    internal (string[] Columns, double[][] Rows) Surface(string boundary) =>
        BoundaryLoad.Table(Space.Law, SurfacePoints(boundary));

    private SurfacePoint[] SurfacePoints(string boundary)
    {
        int index = Array.IndexOf([.. Space.Grid.Boundaries], boundary);
        InputException.Require(
            index >= 0,
            "output.forces",
            $"the mesh has no boundary {boundary}. It has: {Spelling.List(Space.Grid.Boundaries)}."
        );
        InputException.Require(
            Run.System.Boundaries.Formulas[index] is not null,
            "output.forces",
            $"{boundary} is periodic, so nothing acts on it; remove it from output.forces."
        );
        Run.Guard.UpdateShares();
        return Loads.Of(index, Run.Stepper.StateField, Time);
    }

    /// <summary>
    /// By variable and node, from the address of each block's values and a factor; and the shares by element.
    /// </summary>
    private (double[][] Values, double[] Shares) Collect(Func<int, Worker, nint> blockValues, double factor)
    {
        (GridLayout layout, int nodes) = (Space.Layout, Space.Cube.Nodes);
        double[][] values = [.. Enumerable.Range(0, Space.Size).Select(_ => new double[Space.Grid.NodeCount])];
        var shares = new double[Space.Grid.Elements];
        Space.Sweep(
            (block, worker) =>
            {
                double* shown = (double*)blockValues(block, worker);
                for (
                    int place = block * Lanes.Count;
                    place < Math.Min((block + 1) * Lanes.Count, layout.Count);
                    place++
                )
                {
                    int element = layout.ElementAt(place);
                    shares[element] = Run.System.Capturing?.Shares.At(place) ?? 0;
                    for (int c = 0; c < values.Length; c++)
                    {
                        Span<double> own = values[c].AsSpan(element * nodes, nodes);
                        for (int node = 0; node < nodes; node++)
                        {
                            own[node] = factor * shown[(node * values.Length + c) * Lanes.Count + place % Lanes.Count];
                        }
                    }
                }
            },
            Readout.Across
        );
        return (values, shares);
    }

    /// <summary>
    /// The values of <see cref="Law.Variables"/> at a point, now, as <see cref="GridSolution.Sample(double[])"/> gives
    /// them.
    /// </summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public double[] Sample(params double[] point) => SampleAll([new GridPoint(Space.Grid, point)])[0];

    /// <summary>The integrals of the conserved variables, now.</summary>
    public double[] Totals()
    {
        var point = new FieldPoint(Space.Law);
        totals ??= new GridIntegrals(Space, point, point.State);
        Space.Sweep((block, worker) => totals.Add(block, Space.Block(Run.Stepper.StateField, block), Time, worker));
        return totals.Results();
    }

    /// <summary>The values of <see cref="GridProblem.Integrals"/>, now, in their order.</summary>
    public double[] Integrals()
    {
        if (Run.Integrands.Length == 0)
        {
            return [];
        }

        integrals ??= new GridIntegrals(Space, Run.IntegrandPoint, Run.Integrands);
        Read((block, worker) => integrals.Add(block, Readout.Conserved(block, worker), Time, worker));
        return integrals.Results();
    }

    /// <summary>The state from which a new simulation can go on.</summary>
    public SimulationState Save() => Run.Save();

    /// <summary>Ends the run's threads.</summary>
    public void Dispose() => team.Dispose();

    /// <summary><see cref="Sample"/> at points that have been located once.</summary>
    internal double[][] SampleAll(IReadOnlyList<GridPoint> points)
    {
        var results = new double[points.Count][];
        ILookup<int, int> byBlock = Enumerable
            .Range(0, points.Count)
            .ToLookup(i => Space.Layout.PlaceOf(points[i].Element) / Lanes.Count);
        Read(
            (block, worker) =>
            {
                double* shown = byBlock.Contains(block) ? Readout.Primitive(block, worker) : null;
                foreach (int i in byBlock[block])
                {
                    int place = Space.Layout.PlaceOf(points[i].Element);
                    bool isRough = Run.System.Capturing?.Shares.At(place) > 0;
                    results[i] =
                    [
                        .. Enumerable
                            .Range(0, Space.Size)
                            .Select(c =>
                                points[i]
                                    .Interpolate(
                                        new ReadOnlySpan<double>(shown, Space.Stride * Lanes.Count)[
                                            (c * Lanes.Count + place % Lanes.Count)..
                                        ],
                                        isRough,
                                        Space.Size * Lanes.Count
                                    )
                            ),
                    ];
                }
            }
        );
        return results;
    }

    /// <summary>What kept the last step from being longer, and what to try.</summary>
    internal string DescribeStepLimit() => GridDoubts.StepLimit(Run);

    private void Read(Action<int, Worker> work)
    {
        Run.BeginReading();
        Space.Sweep(work, Readout.Across);
    }
}
