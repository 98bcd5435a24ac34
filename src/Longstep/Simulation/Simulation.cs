namespace Longstep;

/// <summary>A problem on its way through time. For just the result, call <see cref="Problem.Solve"/>.</summary>
public sealed class Simulation : IDisposable
{
    private readonly Team team;
    private readonly Layout layout;
    private readonly TimeStepper stepper;
    private readonly DgPolicy policy;
    private readonly Doubts doubts;
    private readonly bool hasNodalInitial;

    /// <summary>Starts at time 0.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="threads">The most threads to use, or 0 for one a core. Small problems use one. The result does not depend on it.</param>
    /// <exception cref="InputException">The problem cannot be run as stated.</exception>
    public Simulation(Problem problem, int threads = 0)
        : this(problem, threads, null)
    {
    }

    private unsafe Simulation(Problem problem, int threads, SimulationState? saved)
    {
        problem.Time.Validate();
        problem = problem with { ShockCapturing = Choices.Capturing(problem.ShockCapturing), Flux = Choices.Flux(problem) };
        MemoryNeed.Check(problem);
        team = new Team(Choices.Threads(problem, threads));
        try
        {
            hasNodalInitial = problem.NodalInitial is not null && ReferenceEquals(problem.NodalMesh, problem.Mesh);
            var initial = new InitialData(problem.Initial, hasNodalInitial ? problem.NodalInitial : null);
            var space = new Discretization(problem.Law, problem.Flux!.Value, problem.Mesh, (problem.Left, problem.Right), initial, team);
            layout = space.Layout;
            var events = new Events(space, problem.Time.End);
            var magnitudes = new Magnitudes(space, events.SampleTimes, problem.Time.End);
            TimeSettings atShocks = Choices.AtShocks(problem.Time);
            var flow = new FlowNumbers(space, magnitudes, events.SampleTimes);
            var capturing = new Capturing(space, magnitudes, flow, problem.ShockCapturing, Choices.MayFollowFronts(problem)) { TakesBriefSteps = atShocks is { HasFixedSteps: false, Nodes: null or <= 2 } };

            // A jump may only mirror one in the ground or the material, which are sampled at the nodes.
            if (capturing.Roughness is not null && !hasNodalInitial && space.Terrain is null && !space.Interfaces.LieInsideElements)
            {
                InitialJumps.Place(space, capturing.Subcells?.Geometry, problem.Initial);
            }

            capturing.Limiter?.Apply(space.Initial);
            bool hasShock = capturing.HasShock(space.Initial.Pointer, 0);
            TimeSettings time = hasShock && capturing is { Subcells: not null, FollowsFronts: false } ? atShocks : TimeDefaults.Resolve(problem.Time);
            ShockCapturing used = capturing.Viscosity is null ? problem.ShockCapturing with { Strength = null } : problem.ShockCapturing;
            Problem = problem with { ShockCapturing = used, Operator = Choices.Operator(problem, space, capturing, hasShock), Time = time };
            System = new DgSystem(Problem, space, capturing, magnitudes);
            InitialBalance.Apply(System, flow.CflRate);
            var guard = new DgGuard(Problem, System);
            doubts = new Doubts();
            policy = new DgPolicy(System, guard, new Schemes(problem, Problem, System), events, doubts);
            policy.Alertness.Update(hasShock, 0);
            double[]? stepperMemory = saved is null ? null : Restore(saved, space.Initial);
            stepper = new TimeStepper(System, guard, space.Initial, time, policy, stepperMemory);
        }
        catch
        {
            team.Dispose();
            throw;
        }
    }

    /// <summary>The problem, with every choice that it left open filled in.</summary>
    public Problem Problem { get; }

    /// <summary>The time that the state has reached.</summary>
    public double Time => stepper.Time;

    /// <summary>Whether <see cref="Time"/> is the end.</summary>
    public bool IsFinished => stepper.IsFinished;

    /// <summary>What the run has cost so far.</summary>
    public RunStatistics Statistics =>
        stepper.Statistics with { Factorizations = System.Counts.Factorizations, LinearSolves = System.Counts.Solves, LinearIterations = System.Counts.Iterations };

    internal DgSystem System { get; }

    /// <summary>The state in the layout of <see cref="System"/>.</summary>
    internal Field State => stepper.StateField;

    /// <summary>Goes on from a state that <see cref="Save"/> gave for the same problem, whose end may now be later.</summary>
    /// <exception cref="InputException">The problem cannot be run as stated, or the state is not one of it.</exception>
    public static Simulation Resume(Problem problem, SimulationState state, int threads = 0) => new(problem, threads, state);

    /// <summary>Takes one step, which does not pass <paramref name="limit"/> or the end.</summary>
    /// <exception cref="SimulationException">The step failed. The state is the last good one.</exception>
    public void Step(double limit = double.PositiveInfinity) => stepper.Step(limit);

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
            stepper.Step(time);
            observer?.Invoke(this);
        }
    }

    /// <summary>A copy of the current state.</summary>
    public Solution Snapshot()
    {
        var values = new double[layout.Variables + 1][];
        for (int c = 0; c < values.Length; c++)
        {
            values[c] = new double[layout.Mesh.NodeCount];
        }

        Readout readout = Read();
        for (int e = 0, node = 0; e < layout.Elements; e++)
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

        return new Solution(Problem, Time, values[..^1], values[^1], Statistics) { WeightedTotals = Problem.Law.Area is null ? null : Totals() };
    }

    /// <summary>The values of <see cref="Law.Variables"/> at a point, now, as <see cref="Solution.Sample(double)"/> gives them.</summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public double[] Sample(double x) => Solution.Interpolate(layout.Mesh, x, Read().Element);

    /// <summary>The integrals of the conserved variables, now.</summary>
    public double[] Totals()
    {
        var totals = new double[layout.Variables];
        Span<double> mean = stackalloc double[layout.Variables];
        for (int e = 0; e < layout.Elements; e++)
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
    public SimulationState Save()
    {
        var conserved = new double[layout.Mesh.NodeCount * layout.Variables];
        for (int i = 0; i < conserved.Length; i++)
        {
            conserved[i] = State[SavedIndex(i)];
        }

        SolverCounts counts = System.Counts;
        return new SimulationState(conserved, [counts.Factorizations, counts.Solves, counts.Iterations, .. stepper.Memory, policy.Alertness.Level, .. System.Magnitudes.Memory]);
    }

    /// <summary>Ends the run's threads.</summary>
    public void Dispose() => team.Dispose();

    /// <summary><see cref="Sample"/> at several points, for the price of sensing the mesh once.</summary>
    internal double[][] SampleAll(IEnumerable<double> points)
    {
        Readout readout = Read();
        return [.. points.Select(x => Solution.Interpolate(layout.Mesh, x, readout.Element))];
    }

    // Values given at the nodes are shown as they are until a wave has moved measurably.
    private Readout Read() => new(System, State, Time, isAsGiven: hasNodalInitial && Statistics.CflMax * Statistics.Steps < 1e-6);

    private int SavedIndex(int position)
    {
        (int variable, int node) = Math.DivRem(position, layout.Mesh.NodeCount);
        return layout.StateIndex(node / layout.Nodes, node % layout.Nodes, variable);
    }

    private double[] Restore(SimulationState saved, Field state)
    {
        bool fits = saved.Conserved.Length == layout.Mesh.NodeCount * layout.Variables && saved.Control.Length >= 4 + TimeStepper.MemoryLength + System.Magnitudes.MemoryLength;
        InputException.Require(fits, "state", $"the saved state is not one of this problem; resume with the law and the mesh that it was saved from.");
        for (int i = 0; i < saved.Conserved.Length; i++)
        {
            state[SavedIndex(i)] = saved.Conserved[i];
        }

        (System.Counts.Factorizations, System.Counts.Solves, System.Counts.Iterations) = ((long)saved.Control[0], (long)saved.Control[1], (long)saved.Control[2]);
        policy.Alertness.Level = saved.Control[3 + TimeStepper.MemoryLength];
        System.Magnitudes.Memory = saved.Control[(4 + TimeStepper.MemoryLength)..];
        return saved.Control[3..(3 + TimeStepper.MemoryLength)];
    }
}
