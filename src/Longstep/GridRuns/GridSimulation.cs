namespace Longstep;

/// <summary>
/// A problem on a grid on its way through time. For just the result, call <see cref="GridProblem.Solve"/>.
/// </summary>
/// <remarks>
/// Where several processes share it, all must call each method, in the same order. All get the same numbers, and the
/// same exceptions.
/// </remarks>
public sealed unsafe class GridSimulation : IDisposable
{
    private readonly Team team;

    /// <summary>Starts at time 0.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="threads">
    /// The most threads to use, or 0 for one a core. Small problems use one. The result does not depend on it.
    /// </param>
    /// <exception cref="InputException">The problem cannot be run as stated.</exception>
    public GridSimulation(GridProblem problem, int threads = 0)
        : this(problem, threads, null) { }

    internal GridSimulation(GridProblem problem, int threads, Func<GridProblem, SavedRows>? saved)
    {
        problem = GridChoices.Complete(problem);
        team = new Team(GridChoices.Threads(problem, threads));
        try
        {
            Run = problem.Processes!.Together(() =>
            {
                GridChecks.Memory(problem);
                return new GridRun(problem, team, saved?.Invoke(problem));
            });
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
    public RunStatistics Statistics =>
        Run.Stepper.Statistics with
        {
            Factorizations = Run.Policy.Schemes.Work.Factorizations,
            LinearSolves = Run.Policy.Schemes.Work.Solves,
            LinearIterations = Run.Policy.Schemes.Work.Iterations,
        };

    internal GridRun Run { get; }

    /// <summary>The methods that have taken steps, with how many.</summary>
    internal MethodUse[] Methods => Run.Policy.Methods;

    internal ProcessGroup Processes => Space.Processes;

    /// <summary>Whether any process had a share above 0 in the last snapshot.</summary>
    internal bool HasRoughElements => Run.System.Capturing?.Shares.IsActive == true;

    internal GridPart Part => Space.Layout.Part;

    internal GridMeasures Measures => field ??= new GridMeasures(Run);

    private GridSpace Space => Run.System.Space;

    private GridReadout Readout => Run.Readout;

    /// <summary>
    /// Goes on from a state that <see cref="Save"/> gave for the same problem, whose end may now be later.
    /// Several processes take each the state that it saved, or all one that a single process saved.
    /// </summary>
    /// <exception cref="InputException">The problem cannot be run as stated, or the state is not one of it.</exception>
    public static GridSimulation Resume(GridProblem problem, SimulationState state, int threads = 0) =>
        new(problem, threads, complete => SavedRows.Of(state, complete));

    /// <summary>Takes one step, which does not pass <paramref name="limit"/> or the end.</summary>
    /// <exception cref="SimulationException">The step failed. The state is the last good one.</exception>
    public void Step(double limit = double.PositiveInfinity)
    {
        try
        {
            Run.Step(limit);
        }
        catch (SimulationException error)
        {
            Processes.NoteCommon(error);
            throw;
        }
        catch (Exception error) when (Processes.IsLocal(error))
        {
            Processes.Share(error);
            throw;
        }
    }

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
        bool mayStop = Processes.Any(cancellation.CanBeCanceled);
        try
        {
            while (Time < time && !IsFinished)
            {
                if (mayStop && Processes.Any(cancellation.IsCancellationRequested))
                {
                    throw new OperationCanceledException(cancellation);
                }

                Step(time);
                observer?.Invoke(this);
            }

            Processes.Meet();
        }
        catch (Exception error) when (Processes.IsLocal(error))
        {
            Processes.Share(error);
            throw;
        }
    }

    /// <summary>A copy of the current state. Each process gets its own <see cref="GridSolution.Elements"/>.</summary>
    public GridSolution Snapshot()
    {
        GridSolution solution = CopyState();

        // A property must not wait for the other processes.
        _ = Processes.Count > 1 ? solution.Errors : null;
        return solution;
    }

    /// <summary>The same, but the first use of its errors takes all processes.</summary>
    internal GridSolution CopyState()
    {
        Run.BeginReading();
        (double[][] values, double[] shares) = Collect((block, worker) => (nint)Readout.Primitive(block, worker), 1);
        return new GridSolution(Problem, Part, Time, values, shares, Statistics)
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
        return new GridSolution(Problem with { Exact = null }, Part, Time, values, shares, Statistics);
    }

    /// <summary>The force and the heat on one of <see cref="Grid.Boundaries"/>, now.</summary>
    /// <exception cref="InputException">There is no such boundary, or it is periodic.</exception>
    public BoundaryLoad Load(string boundary)
    {
        double[] sums = Measures.Load(boundary).Complete(Processes);
        return new(sums[..^1], sums[^1]);
    }

    /// <summary>
    /// By variable and node, from the address of each block's values and a factor; and the shares by element.
    /// </summary>
    private (double[][] Values, double[] Shares) Collect(Func<int, Worker, nint> blockValues, double factor)
    {
        (GridLayout layout, int nodes) = (Space.Layout, Space.Cube.Nodes);
        double[][] values = [.. Enumerable.Range(0, Space.Size).Select(_ => new double[Part.Own.NodeCount])];
        var shares = new double[Part.Own.Elements];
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
                    int element = layout.OwnAt(place);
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
    public double[] Sample(params double[] point) =>
        Measures.Sample(GridPoint.InPart(Part, [point])).Complete(Processes);

    /// <summary>The integrals of the conserved variables, now.</summary>
    public double[] Totals() => Measures.Totals().Complete(Processes);

    /// <summary>The values of <see cref="GridProblem.Integrals"/>, now, in their order.</summary>
    public double[] Integrals() => Measures.Integrals().Complete(Processes);

    /// <summary>
    /// The state from which a new simulation can go on. Each of several processes gets an equal stretch of the
    /// elements.
    /// </summary>
    public SimulationState Save() => Run.Save().ToState(Problem);

    /// <summary>Ends the run's threads.</summary>
    public void Dispose() => team.Dispose();

    /// <summary>What kept the last step from being longer, and what to try.</summary>
    internal string DescribeStepLimit() => GridDoubts.StepLimit(Run);
}
