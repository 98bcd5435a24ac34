namespace Longstep;

/// <summary>The name that release 2 had for a <see cref="Simulation"/> in two or three dimensions.</summary>
public sealed class GridSimulation : IDisposable
{
    /// <inheritdoc cref="Simulation(Longstep.Problem, int)"/>
    public GridSimulation(GridProblem problem, int threads = 0)
        : this(new Simulation(problem.ToProblem(), threads)) { }

    internal GridSimulation(Simulation inner) => Inner = inner;

    internal Simulation Inner { get; }

    /// <inheritdoc cref="Simulation.Problem"/>
    public GridProblem Problem => field ??= GridProblem.Of(Inner.Problem);

    /// <inheritdoc cref="Simulation.Time"/>
    public double Time => Inner.Time;

    /// <inheritdoc cref="Simulation.IsFinished"/>
    public bool IsFinished => Inner.IsFinished;

    /// <inheritdoc cref="Simulation.Statistics"/>
    public RunStatistics Statistics => Inner.Statistics;

    /// <inheritdoc cref="Simulation.Resume"/>
    public static GridSimulation Resume(GridProblem problem, SimulationState state, int threads = 0) =>
        new(Simulation.Resume(problem.ToProblem(), state, threads));

    /// <inheritdoc cref="Simulation.Step"/>
    public void Step(double limit = double.PositiveInfinity) => Inner.Step(limit);

    /// <inheritdoc cref="Simulation.AdvanceTo"/>
    public void AdvanceTo(
        double time,
        Action<GridSimulation>? observer = null,
        CancellationToken cancellation = default
    ) => Inner.AdvanceTo(time, observer is null ? null : Tell(observer), cancellation);

    /// <inheritdoc cref="Simulation.Snapshot"/>
    public GridSolution Snapshot() => new(Inner.Snapshot());

    /// <inheritdoc cref="Simulation.Average"/>
    public GridSolution? Average() => Inner.Average() is { } average ? new(average) : null;

    /// <inheritdoc cref="Simulation.Load"/>
    public BoundaryLoad Load(string boundary) => Inner.Load(boundary);

    /// <inheritdoc cref="Simulation.Sample(double[])"/>
    public double[] Sample(params double[] point) => Inner.Sample(point);

    /// <inheritdoc cref="Simulation.Totals"/>
    public double[] Totals() => Inner.Totals();

    /// <inheritdoc cref="Simulation.Integrals"/>
    public double[] Integrals() => Inner.Integrals();

    /// <inheritdoc cref="Simulation.Save"/>
    public SimulationState Save() => Inner.Save();

    /// <inheritdoc cref="Simulation.Dispose"/>
    public void Dispose() => Inner.Dispose();

    private Action<Simulation> Tell(Action<GridSimulation> observer) => _ => observer(this);
}
