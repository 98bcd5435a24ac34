namespace Longstep;

/// <summary>A problem on its way through time. For just the result, call <see cref="Problem.Solve"/>.</summary>
/// <remarks>
/// Where several processes share it, all must call each method, in the same order. All get the same numbers, and the
/// same exceptions.
/// </remarks>
public sealed class Simulation : IDisposable
{
    private readonly Team team;

    /// <summary>Starts at time 0.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="threads">
    /// The most threads to use, or 0 for one a core. Small problems use one. The result does not depend on it.
    /// </param>
    /// <exception cref="InputException">The problem cannot be run as stated.</exception>
    public Simulation(Problem problem, int threads = 0)
        : this(problem, threads, null) { }

    internal Simulation(Problem problem, int threads, Func<Problem, SavedRun>? saved)
    {
        problem = Choices.Complete(problem);
        team = new Team(Choices.Threads(problem, threads));
        try
        {
            Run = problem.Processes!.Together(() => new Run(problem, team, saved?.Invoke(problem)));
        }
        catch
        {
            team.Dispose();
            throw;
        }
    }

    /// <summary>
    /// The problem, with every choice that it left open filled in. Those that change as the run goes stay open: its
    /// method is then <see cref="Method.Auto"/>, without nodes or an operator.
    /// </summary>
    public Problem Problem => Run.Problem;

    /// <summary>The time that the state has reached.</summary>
    public double Time => Run.Stepper.Time;

    /// <summary>Whether <see cref="Time"/> is the end.</summary>
    public bool IsFinished => Run.Stepper.IsFinished;

    /// <summary>What the run has cost so far.</summary>
    public RunStatistics Statistics => Run.Statistics;

    internal Run Run { get; }

    /// <summary>What has taken the steps, and why.</summary>
    internal MethodUse[] Methods => StepAccount.Methods(Run);

    internal ProcessGroup Processes => Problem.Processes!;

    internal GridPart Part => Run.Operators.Part;

    private Readout Readout => Run.Operators.Readout;

    /// <summary>
    /// Goes on from a state that <see cref="Save"/> gave for the same problem, whose end may now be later.
    /// Several processes take each the state that it saved, or all one that a single process saved.
    /// </summary>
    /// <exception cref="InputException">The problem cannot be run as stated, or the state is not one of it.</exception>
    public static Simulation Resume(Problem problem, SimulationState state, int threads = 0) =>
        new(problem, threads, complete => SavedRun.Of(state, complete));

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
    public void AdvanceTo(double time, Action<Simulation>? observer = null, CancellationToken cancellation = default)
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

    /// <summary>A copy of the current state. Each process gets its own <see cref="Solution.Elements"/>.</summary>
    public Solution Snapshot()
    {
        Solution solution = CopyState();

        // A property must not wait for the other processes.
        _ = Processes.Count > 1 ? (solution.Errors, solution.Warnings) : default;
        return solution;
    }

    /// <summary>The mean of each variable over the time since <see cref="Problem.AverageFrom"/>, or null if that has not passed.</summary>
    public Solution? Average() =>
        Run.Average?.Means(Time) is { } means
            ? new Solution(
                Problem with
                {
                    ExactAt = null,
                },
                Part,
                Time,
                new ShownState(means, Readout.Show(Run.Now).Shares),
                Statistics
            )
            : null;

    /// <summary>The force and the heat on one of <see cref="Grid.Boundaries"/>, now.</summary>
    /// <exception cref="InputException">There is no such boundary, or it is periodic.</exception>
    public BoundaryLoad Load(string boundary)
    {
        double[] sums = BoundaryLoad.PartOf(Problem.Law, Surface(boundary)).Complete(Processes);
        return new(sums[..^1], sums[^1]);
    }

    /// <summary>The values of <see cref="Law.Variables"/> at a point, now, as <see cref="Solution.Sample(double[])"/> gives them.</summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public double[] Sample(params double[] point) =>
        Readout.Sample(Run.Now, GridPoint.InPart(Part, [point])).Complete(Processes);

    /// <summary>The same on a line.</summary>
    public double[] Sample(double x) => Sample([x]);

    /// <summary>The integrals of the conserved variables, now.</summary>
    public double[] Totals() => Readout.Totals(Run.Now).Complete(Processes);

    /// <summary>The values of <see cref="Problem.Integrals"/>, now, in their order.</summary>
    public double[] Integrals() => Problem.Integrals.Count == 0 ? [] : Readout.Integrals(Run.Now).Complete(Processes);

    /// <summary>
    /// The state from which a new simulation can go on. Each of several processes gets an equal stretch of the
    /// elements.
    /// </summary>
    public SimulationState Save() => Run.Save().ToState(Problem);

    /// <summary>Ends the run's threads.</summary>
    public void Dispose() => team.Dispose();

    /// <summary><see cref="Snapshot"/>, but the first use of its errors takes all processes.</summary>
    internal Solution CopyState()
    {
        ShownState shown = Readout.Show(Run.Now);
        return new(Problem, Part, Time, shown, Statistics)
        {
            Totals = Totals(),
            FindWarnings = IsFinished ? Run.Doubts.Find(Run.Now, shown) : null,
        };
    }

    /// <summary>This process's points of a boundary, with the fluxes there.</summary>
    /// <exception cref="InputException">There is no such boundary, or it is periodic.</exception>
    internal SurfacePoint[] Surface(string boundary)
    {
        IReadOnlyList<string> names = Problem.Grid.Boundaries;
        int index = Array.IndexOf([.. names], boundary);
        InputException.Require(
            index >= 0,
            "output.forces",
            $"the mesh has no boundary {boundary}. It has: {Spelling.List(names)}."
        );
        InputException.Require(
            Problem.BoundaryOn(boundary) != Boundary.Periodic,
            "output.forces",
            $"{boundary} is periodic, so nothing acts on it; remove it from output.forces."
        );
        return Readout.Surface(Run.Now, index);
    }

    /// <summary>The pressure, the friction and the heat flux at each point of a boundary. Only the first process gets rows.</summary>
    internal (string[] Columns, double[][] Rows) SurfaceTable(string boundary)
    {
        SurfacePoint[] points = Surface(boundary);
        (string[] columns, double[][] rows) = BoundaryLoad.Table(Problem.Law, points);
        double[] numbered = [.. points.Zip(rows).SelectMany(point => point.Second.Prepend(point.First.Element))];
        IEnumerable<double[]> all = Processes.Gather(numbered).SelectMany(part => part.Chunk(1 + columns.Length));
        return (columns, [.. all.OrderBy(row => row[0]).Select(row => row[1..])]);
    }

    /// <inheritdoc cref="StepAccount.Limit"/>
    internal string DescribeStepLimit() => StepAccount.Limit(Run);
}
