namespace Longstep;

/// <summary>A problem on its way through time. For just the result, call <see cref="Problem.Solve"/>.</summary>
public sealed class Simulation : IDisposable
{
    // Values given at the nodes are shown as they are until a wave has moved this part of the way between two.
    private const double Unmoved = 1e-6;

    private readonly Team team;
    private readonly Run run;

    /// <summary>Starts at time 0.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="threads">
    /// The most threads to use, or 0 for one a core. Small problems use one. The result does not depend on it.
    /// </param>
    /// <exception cref="InputException">The problem cannot be run as stated.</exception>
    public Simulation(Problem problem, int threads = 0)
        : this(problem, threads, null) { }

    private Simulation(Problem problem, int threads, SimulationState? saved)
    {
        problem.Time.Validate();
        InputException.Require(
            problem.Law.Dimensions == 1,
            "mesh.domain",
            $"the law has {problem.Law.Dimensions} dimensions; solve it as a GridProblem."
        );
        bool isAuto = Choices.IsAuto(problem);
        problem = problem with
        {
            Time = problem.Time.Method == Method.Auto ? problem.Time with { Method = Method.SdcSi } : problem.Time,
            ShockCapturing = Choices.Capturing(problem.ShockCapturing),
            Flux = Choices.Solver(problem).Kind,
        };
        MemoryNeed.Check(problem);
        team = new Team(Choices.Threads(problem, threads));
        try
        {
            run = new Run(problem, isAuto, team, saved);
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
    public Problem Problem => run.Problem;

    /// <summary>The time that the state has reached.</summary>
    public double Time => run.Stepper.Time;

    /// <summary>Whether <see cref="Time"/> is the end.</summary>
    public bool IsFinished => run.Stepper.IsFinished;

    /// <summary>What the run has cost so far.</summary>
    public RunStatistics Statistics =>
        run.Stepper.Statistics with
        {
            Factorizations = System.Counts.Factorizations,
            LinearSolves = System.Counts.Solves,
            LinearIterations = System.Counts.Iterations,
        };

    /// <summary>What has taken the steps, and why.</summary>
    internal MethodUse[] Methods => run.Auto?.Uses ?? [new(Problem.Time.Method, Statistics.Steps)];

    internal DgSystem System => run.System;

    /// <summary>The state in the layout of <see cref="System"/>.</summary>
    internal Field State => run.Stepper.StateField;

    private Layout Layout => System.Space.Layout;

    /// <summary>
    /// Goes on from a state that <see cref="Save"/> gave for the same problem, whose end may now be later.
    /// </summary>
    /// <exception cref="InputException">The problem cannot be run as stated, or the state is not one of it.</exception>
    public static Simulation Resume(Problem problem, SimulationState state, int threads = 0) =>
        new(problem, threads, state);

    /// <summary>Takes one step, which does not pass <paramref name="limit"/> or the end.</summary>
    /// <exception cref="SimulationException">The step failed. The state is the last good one.</exception>
    public void Step(double limit = double.PositiveInfinity) => run.Stepper.Step(limit);

    /// <summary>Steps until <paramref name="time"/> or the end, whichever comes first, and hits it exactly.</summary>
    /// <param name="time">Where to stop.</param>
    /// <param name="observer">Called after each step.</param>
    /// <param name="cancellation">Stops the run between two steps.</param>
    /// <exception cref="SimulationException">A step failed. The state is the last good one.</exception>
    public void AdvanceTo(double time, Action<Simulation>? observer = null, CancellationToken cancellation = default)
    {
        while (Time < time && !IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            run.Stepper.Step(time);
            observer?.Invoke(this);
        }
    }

    /// <summary>A copy of the current state.</summary>
    public Solution Snapshot()
    {
        var values = new double[Layout.Variables + 1][];
        for (int c = 0; c < values.Length; c++)
        {
            values[c] = new double[Layout.Mesh.NodeCount];
        }

        Readout readout = Read();
        for (int e = 0, node = 0; e < Layout.Elements; e++)
        {
            foreach (double[] atNode in readout.Element(e))
            {
                for (int c = 0; c < values.Length; c++)
                {
                    values[c][node] = atNode[c];
                }

                node++;
            }
        }

        return new Solution(Problem, Time, values[..^1], values[^1], Statistics)
        {
            WeightedTotals = Problem.Law.Area is null ? null : Totals(),
            FindWarnings = IsFinished ? run.Doubts.Find(State, Time) : null,
        };
    }

    /// <summary>
    /// The values of <see cref="Law.Variables"/> at a point, now, as <see cref="Solution.Sample(double)"/> gives them.
    /// </summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public double[] Sample(double x) => Solution.Interpolate(Layout.Mesh, x, Read().Element);

    /// <summary>The integrals of the conserved variables, now.</summary>
    public double[] Totals()
    {
        var totals = new double[Layout.Variables];
        Span<double> mean = stackalloc double[Layout.Variables];
        for (int e = 0; e < Layout.Elements; e++)
        {
            double volume = System.Space.ReadMean(State.Span, e, mean);
            for (int c = 0; c < totals.Length; c++)
            {
                totals[c] += volume * mean[c];
            }
        }

        return totals;
    }

    /// <summary>The state from which a new simulation can go on.</summary>
    public SimulationState Save() => run.Save();

    /// <summary>Ends the run's threads.</summary>
    public void Dispose() => team.Dispose();

    /// <summary><see cref="Sample"/> at several points, for the price of sensing the mesh once.</summary>
    internal double[][] SampleAll(IEnumerable<double> points)
    {
        Readout readout = Read();
        return [.. points.Select(x => Solution.Interpolate(Layout.Mesh, x, readout.Element))];
    }

    /// <summary>What kept the last step from being longer, and what to try.</summary>
    internal string DescribeStepLimit() => StepLimit.Describe(run);

    internal static bool IsUnmoved(RunStatistics statistics) => statistics.CflMax * statistics.Steps < Unmoved;

    private Readout Read() => new(System, State, Time, isAsGiven: run.HasNodalInitial && IsUnmoved(Statistics));
}
