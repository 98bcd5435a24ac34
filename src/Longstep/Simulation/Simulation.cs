namespace Longstep;

/// <summary>A problem on its way through time. For just the result, call <see cref="Problem.Solve"/>.</summary>
public sealed class Simulation : IDisposable
{
    private const int OwnMemory = 3;

    private readonly Team team;
    private readonly Layout layout;
    private readonly TimeStepper stepper;

    /// <summary>Starts at time 0.</summary>
    /// <param name="problem">What to solve.</param>
    /// <param name="threads">The most threads to use, or 0 for one a core. Small problems use one. The result does not depend on it.</param>
    /// <exception cref="InputException">The problem cannot be run as stated.</exception>
    public Simulation(Problem problem, int threads = 0)
        : this(problem, threads, null)
    {
    }

    /// <summary>Goes on from a state that <see cref="Save"/> gave for the same problem, whose end may now be later.</summary>
    /// <exception cref="InputException">The problem cannot be run as stated, or the state is not one of it.</exception>
    public Simulation(Problem problem, SimulationState state, int threads = 0)
        : this(problem, threads, state)
    {
    }

    private unsafe Simulation(Problem problem, int threads, SimulationState? saved)
    {
        problem.Time.Validate();
        problem = problem with { ShockCapturing = Choices.Capturing(problem.ShockCapturing) };
        MemoryNeed.Check(problem);
        team = new Team(Choices.Threads(problem, threads));
        try
        {
            var space = new Discretization(problem.Law, problem.Mesh, problem.Left, problem.Right, (places, pointwise) => Initial(problem, places, pointwise), team);
            layout = space.Layout;
            var measure = new Magnitudes(space);
            double[] magnitudes = measure.AtStart();
            ArtificialViscosity? viscosity = Viscosity(problem.ShockCapturing, space, magnitudes);
            Problem = Choices.Resolve(problem, viscosity is not null && Jumps.AreInInitialState(space, magnitudes));
            System = new DgSystem(Problem, space, viscosity, magnitudes);
            Field state = saved is null ? space.Initial : Restore(saved, space.Initial);
            stepper = new TimeStepper(System, new DgGuard(Problem, System, measure, magnitudes), state, Problem.Time, saved?.Control[OwnMemory..]);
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
    public unsafe Solution Snapshot()
    {
        (int d, int count) = (layout.Variables, layout.Mesh.NodeCount);
        double[][] values = [.. Enumerable.Range(0, d).Select(_ => new double[count])];
        var viscosity = new double[count];
        bool isViscous = System.Viscosity?.Update(State.Pointer, Time) ?? false;
        Span<double> u = stackalloc double[d], primitive = stackalloc double[d];
        for (int node = 0; node < count; node++)
        {
            (int e, int i) = Math.DivRem(node, layout.Nodes);
            layout.ReadNode(State.Span, e, i, u);
            System.Space.Pointwise.ToPrimitive.Evaluate(u, primitive);
            for (int c = 0; c < d; c++)
            {
                values[c][node] = primitive[c];
            }

            viscosity[node] = isViscous ? System.Viscosity!.Values[layout.Index(e, layout.Nodes, i)] : 0;
        }

        return new Solution(Problem, Time, values, viscosity, Statistics);
    }

    /// <summary>The values of <see cref="Law.Variables"/> at a point, now.</summary>
    /// <exception cref="InputException">The point is outside the domain.</exception>
    public double[] Sample(double x) => Solution.Interpolate(layout.Mesh, x, (e, i) =>
    {
        var u = new double[layout.Variables];
        layout.ReadNode(State.Span, e, i, u);
        return System.Space.Pointwise.ToPrimitive.Evaluate(u);
    });

    /// <summary>The integrals of the conserved variables, now.</summary>
    public double[] Totals()
    {
        var totals = new double[layout.Variables];
        Span<double> mean = stackalloc double[layout.Variables];
        for (int e = 0; e < layout.Elements; e++)
        {
            layout.ReadMean(State.Span, e, mean);
            for (int c = 0; c < totals.Length; c++)
            {
                totals[c] += layout.Mesh.Width(e) * mean[c];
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
        return new SimulationState(conserved, [counts.Factorizations, counts.Solves, counts.Iterations, .. stepper.Memory]);
    }

    /// <summary>Ends the run's threads.</summary>
    public void Dispose() => team.Dispose();

    internal static long EstimateBytes(Problem problem) => (long)MemoryNeed.Estimate(problem).Bytes;

    private static Field Initial(Problem problem, Layout layout, PointwiseLaw pointwise)
    {
        if (problem is { NodalInitial: { } nodal } && ReferenceEquals(problem.NodalMesh, problem.Mesh))
        {
            return InitialState.Build(problem.Law, layout, pointwise, (e, i) => Array.ConvertAll(nodal, values => values[e * layout.Nodes + i]), null);
        }

        // Over a bed, a jump in the depth may only mirror one in the bed, which is sampled at the nodes.
        bool placesJumps = problem.ShockCapturing.Method == ShockMethod.Auto && problem.Law is not ShallowWater { Bed: not null };
        return InitialState.Build(problem.Law, layout, pointwise, (e, i) => InitialState.Sample(layout, e, i, problem.Initial), placesJumps ? problem.Initial : null);
    }

    private static ArtificialViscosity? Viscosity(ShockCapturing capturing, Discretization space, double[] magnitudes) => capturing.Method switch
    {
        ShockMethod.Auto => new ArtificialViscosity(space, SharpViscosity.Model(space, capturing.Width!.Value, capturing.Strength!.Value, magnitudes)),
        ShockMethod.PerssonPeraire => new ArtificialViscosity(space, PerssonPeraire.Model(space, capturing.Width!.Value, capturing.Strength!.Value)),
        _ => null,
    };

    private int SavedIndex(int position)
    {
        (int variable, int node) = Math.DivRem(position, layout.Mesh.NodeCount);
        return layout.StateIndex(node / layout.Nodes, node % layout.Nodes, variable);
    }

    private Field Restore(SimulationState saved, Field state)
    {
        bool fits = saved.Conserved.Length == layout.Mesh.NodeCount * layout.Variables && saved.Control.Length >= OwnMemory + TimeStepper.OwnMemory + layout.Variables;
        InputException.Require(fits, "state", $"the saved state is not one of this problem; resume with the law and the mesh that it was saved from.");
        for (int i = 0; i < saved.Conserved.Length; i++)
        {
            state[SavedIndex(i)] = saved.Conserved[i];
        }

        (System.Counts.Factorizations, System.Counts.Solves, System.Counts.Iterations) = ((long)saved.Control[0], (long)saved.Control[1], (long)saved.Control[2]);
        return state;
    }
}
