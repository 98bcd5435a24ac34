namespace Longstep;

/// <summary>Everything that defines a run in one, two or three dimensions: the law, the grid, the data and the time.</summary>
public sealed partial record Problem
{
    internal const string DefaultBoundary = "default";

    /// <summary>The conservation law. It takes its <see cref="Law.Dimensions"/> from the grid.</summary>
    public required Law Law { get; init; }

    /// <summary>The elements and their degree: a <see cref="Longstep.Mesh"/> for a line, a box, or a mesh file.</summary>
    /// <exception cref="InputException">It was never set.</exception>
    public Grid Grid
    {
        get => field ?? throw new InputException("the problem has no elements; set its Grid.", "mesh");
        init;
    }

    /// <summary>
    /// The state at time 0: for the coordinates of a point, the values of <see cref="Law.Variables"/>. It may be called
    /// from several threads.
    /// </summary>
    /// <exception cref="InputException">It was never set.</exception>
    public Func<double[], double[]> InitialAt
    {
        get => field ?? throw new InputException("the problem has no initial state; set its InitialAt.", "initial");
        init;
    }

    /// <summary>The end time, and optionally how to get there.</summary>
    public required TimeSettings Time { get; init; }

    /// <summary>
    /// What happens on each of <see cref="Grid.Boundaries"/>, by name. The entry "default" serves all that have none.
    /// Without it, those are periodic.
    /// </summary>
    public IReadOnlyDictionary<string, Boundary> Boundaries { get; init; } =
        System.Collections.ObjectModel.ReadOnlyDictionary<string, Boundary>.Empty;

    /// <summary>How shocks are captured.</summary>
    public ShockCapturing ShockCapturing { get; init; } = new();

    /// <summary>The flux across faces. Null chooses one.</summary>
    public NumericalFlux? Flux { get; init; }

    /// <summary>A flux across faces of your own, in place of <see cref="Flux"/>.</summary>
    public FaceFlux? CustomFlux { get; init; }

    /// <summary>The matrix of the implicit operator. Null chooses one.</summary>
    public ImplicitOperator? Operator { get; init; }

    /// <summary>The solver of the implicit systems.</summary>
    public LinearSolver Solver { get; init; }

    /// <summary>The operators in space.</summary>
    public OperatorSet Operators { get; init; }

    /// <summary>
    /// The exact solution, if known: for a point and a time, the values of <see cref="Law.Variables"/>. NaN marks a
    /// variable that is not known.
    /// </summary>
    public Func<double[], double, double[]>? ExactAt { get; init; }

    /// <summary>What to integrate over the domain, by name.</summary>
    public IReadOnlyDictionary<string, Integrand> Integrals { get; init; } =
        System.Collections.ObjectModel.ReadOnlyDictionary<string, Integrand>.Empty;

    /// <summary>The time from which on <see cref="Simulation.Average"/> is taken, or null for none.</summary>
    public double? AverageFrom { get; init; }

    /// <summary>
    /// The processes that share the run. Null is <see cref="ProcessGroup.World"/>, but on a line
    /// <see cref="ProcessGroup.Alone"/>, with which each process may solve a problem of its own.
    /// </summary>
    public ProcessGroup? Processes { get; init; }

    /// <summary>The grid at whose nodes the initial state has stored values, which are taken as they are.</summary>
    internal Grid? NodalGrid { get; init; }

    /// <summary>By variable and node: those values, if <see cref="InitialAt"/> does not give them to the last bit.</summary>
    internal double[][]? NodalInitial { get; init; }

    internal bool HasNodalInitial => NodalGrid == Grid;

    /// <summary>Whether anything is set that only SDC and its kin use.</summary>
    internal bool AsksForSdc => Time.HasSdcSetting || Operator is not null || Solver != LinearSolver.Direct;

    /// <summary>Runs to the end time.</summary>
    /// <param name="observer">Called after each step.</param>
    /// <param name="progress">Told the fraction of the time that is done, at each whole percent.</param>
    /// <param name="cancellation">Stops the run between two steps.</param>
    /// <exception cref="InputException">The problem cannot be run as stated.</exception>
    /// <exception cref="SimulationException">A step failed.</exception>
    public Solution Solve(
        Action<Simulation>? observer = null,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        using var simulation = new Simulation(this);
        int reported = 0;
        simulation.AdvanceTo(Time.End, Observe, cancellation);
        return simulation.Snapshot();

        void Observe(Simulation running)
        {
            observer?.Invoke(running);
            double fraction = running.Time / Time.End;
            if ((int)(100 * fraction) > reported)
            {
                reported = (int)(100 * fraction);
                progress?.Report(fraction);
            }
        }
    }

    /// <summary>The law and the end time.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"Problem {{ {string.Join(", ", Law.Variables)} to t = {Time.End} }}");

    internal Boundary BoundaryOn(string name) =>
        Boundaries.GetValueOrDefault(name) ?? Boundaries.GetValueOrDefault(DefaultBoundary) ?? Boundary.Periodic;
}
