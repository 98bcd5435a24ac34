namespace Longstep;

/// <summary>
/// Everything that defines a run in two or three dimensions: the law, the grid, the data and the time.
/// </summary>
public sealed record GridProblem
{
    /// <summary>The key of <see cref="Boundaries"/> that serves every boundary that has no entry of its own.</summary>
    public const string DefaultBoundary = "default";

    /// <summary>The conservation law, with the <see cref="Law.Dimensions"/> of the grid.</summary>
    public required Law Law { get; init; }

    /// <summary>The elements and their degree.</summary>
    public required Grid Grid { get; init; }

    /// <summary>
    /// The state at time 0: for the coordinates of a point, the values of <see cref="Law.Variables"/>. It may be called
    /// from several threads.
    /// </summary>
    public required Func<double[], double[]> Initial { get; init; }

    /// <summary>The end time, and optionally how to get there.</summary>
    public required TimeSettings Time { get; init; }

    /// <summary>What happens on each of <see cref="Grid.Boundaries"/>, by name. Those left out are periodic.</summary>
    public IReadOnlyDictionary<string, Boundary> Boundaries { get; init; } = new Dictionary<string, Boundary>();

    /// <summary>How shocks are captured.</summary>
    public ShockCapturing ShockCapturing { get; init; } = new();

    /// <summary>The flux across faces. Null chooses one.</summary>
    public NumericalFlux? Flux { get; init; }

    /// <summary>A flux across faces of your own, in place of <see cref="Flux"/>.</summary>
    public FaceFlux? CustomFlux { get; init; }

    /// <summary>
    /// The matrix of the implicit operator, for a method that is implicit in all directions. Null chooses one.
    /// </summary>
    public ImplicitOperator? Operator { get; init; }

    /// <summary>
    /// The solver for such a method. The direct one is factored by direction, and gives way to GMRES wherever that
    /// would not be stable.
    /// </summary>
    public LinearSolver Solver { get; init; }

    /// <summary>
    /// The exact solution, if known: for a point and a time, the values of <see cref="Law.Variables"/>. NaN marks a
    /// variable that is not known.
    /// </summary>
    public Func<double[], double, double[]>? Exact { get; init; }

    /// <summary>What to integrate over the domain, by name.</summary>
    public IReadOnlyDictionary<string, Integrand> Integrals { get; init; } = new Dictionary<string, Integrand>();

    /// <summary>The time from which on <see cref="GridSimulation.Average"/> is taken, or null for none.</summary>
    public double? AverageFrom { get; init; }

    /// <summary>
    /// The processes that share the run. Null is <see cref="ProcessGroup.World"/>. With
    /// <see cref="ProcessGroup.Alone"/>, each process may solve a problem of its own.
    /// </summary>
    public ProcessGroup? Processes { get; init; }

    /// <summary>The grid at whose nodes <see cref="Initial"/> has stored values, which are taken as they are.</summary>
    internal Grid? NodalGrid { get; init; }

    /// <summary>Runs to the end time.</summary>
    /// <param name="observer">Called after each step.</param>
    /// <param name="cancellation">Stops the run between two steps.</param>
    /// <exception cref="InputException">The problem cannot be run as stated.</exception>
    /// <exception cref="SimulationException">A step failed.</exception>
    public GridSolution Solve(Action<GridSimulation>? observer = null, CancellationToken cancellation = default)
    {
        using var simulation = new GridSimulation(this);
        simulation.AdvanceTo(Time.End, observer, cancellation);
        return simulation.Snapshot();
    }
}
