namespace Longstep;

/// <summary>The name that release 2 had for a <see cref="Problem"/> on the operators of a grid.</summary>
public sealed record GridProblem
{
    /// <summary>The key of <see cref="Boundaries"/> that serves every boundary that has no entry of its own.</summary>
    public const string DefaultBoundary = Problem.DefaultBoundary;

    /// <inheritdoc cref="Problem.Law"/>
    public required Law Law { get; init; }

    /// <inheritdoc cref="Problem.Grid"/>
    public required Grid Grid { get; init; }

    /// <inheritdoc cref="Problem.InitialAt"/>
    public required Func<double[], double[]> Initial { get; init; }

    /// <inheritdoc cref="Problem.Time"/>
    public required TimeSettings Time { get; init; }

    /// <inheritdoc cref="Problem.Boundaries"/>
    public IReadOnlyDictionary<string, Boundary> Boundaries { get; init; } = new Dictionary<string, Boundary>();

    /// <inheritdoc cref="Problem.ShockCapturing"/>
    public ShockCapturing ShockCapturing { get; init; } = new();

    /// <inheritdoc cref="Problem.Flux"/>
    public NumericalFlux? Flux { get; init; }

    /// <inheritdoc cref="Problem.CustomFlux"/>
    public FaceFlux? CustomFlux { get; init; }

    /// <inheritdoc cref="Problem.Operator"/>
    public ImplicitOperator? Operator { get; init; }

    /// <inheritdoc cref="Problem.Solver"/>
    public LinearSolver Solver { get; init; }

    /// <inheritdoc cref="Problem.ExactAt"/>
    public Func<double[], double, double[]>? Exact { get; init; }

    /// <inheritdoc cref="Problem.Integrals"/>
    public IReadOnlyDictionary<string, Integrand> Integrals { get; init; } = new Dictionary<string, Integrand>();

    /// <inheritdoc cref="Problem.AverageFrom"/>
    public double? AverageFrom { get; init; }

    /// <inheritdoc cref="Problem.Processes"/>
    public ProcessGroup? Processes { get; init; }

    internal Grid? NodalGrid { get; init; }

    /// <summary>Runs to the end time, as <see cref="Problem.Solve"/> does.</summary>
    public GridSolution Solve(Action<GridSimulation>? observer = null, CancellationToken cancellation = default)
    {
        using var simulation = new GridSimulation(this);
        simulation.AdvanceTo(Time.End, observer, cancellation);
        return simulation.Snapshot();
    }

    internal static GridProblem Of(Problem problem) =>
        new()
        {
            Law = problem.Law,
            Grid = problem.Grid,
            Initial = problem.InitialAt,
            Time = problem.Time,
            Boundaries = problem.Boundaries,
            ShockCapturing = problem.ShockCapturing,
            Flux = problem.Flux,
            CustomFlux = problem.CustomFlux,
            Operator = problem.Operator,
            Solver = problem.Solver,
            Exact = problem.ExactAt,
            Integrals = problem.Integrals,
            AverageFrom = problem.AverageFrom,
            Processes = problem.Processes,
            NodalGrid = problem.NodalGrid,
        };

    internal Problem ToProblem() =>
        new()
        {
            Law = Law,
            Grid = Grid,
            InitialAt = Initial,
            Time = Time,
            Boundaries = Boundaries,
            ShockCapturing = ShockCapturing,
            Flux = Flux,
            CustomFlux = CustomFlux,
            Operator = Operator,
            Solver = Solver,
            ExactAt = Exact,
            Integrals = Integrals,
            AverageFrom = AverageFrom,
            Processes = Processes,
            NodalGrid = NodalGrid,
            Operators = OperatorSet.Grid,
        };
}
