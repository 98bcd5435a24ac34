namespace Longstep;

/// <summary>Everything that defines a run: the law, the mesh, the data and the time.</summary>
public sealed record Problem
{
    /// <summary>The conservation law.</summary>
    public required Law Law { get; init; }

    /// <summary>The elements and their degree.</summary>
    public required Mesh Mesh { get; init; }

    /// <summary>The state at time 0: for each x, the values of <see cref="Law.Variables"/>.</summary>
    public required Func<double, double[]> Initial { get; init; }

    /// <summary>The end time, and optionally how to get there.</summary>
    public required TimeSettings Time { get; init; }

    /// <summary>The left boundary.</summary>
    public Boundary Left { get; init; } = Boundary.Periodic;

    /// <summary>The right boundary.</summary>
    public Boundary Right { get; init; } = Boundary.Periodic;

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

    /// <summary>
    /// The exact solution, if known: for each x and t, the values of <see cref="Law.Variables"/>. NaN marks a variable
    /// that is not known.
    /// </summary>
    public Func<double, double, double[]>? Exact { get; init; }

    /// <summary>
    /// Values to take as they are in place of <see cref="Initial"/>: for each variable, its value at each node of
    /// <see cref="NodalMesh"/>.
    /// </summary>
    internal double[][]? NodalInitial { get; init; }

    /// <summary>
    /// The mesh that <see cref="NodalInitial"/> belongs to. On any other, <see cref="Initial"/> is sampled.
    /// </summary>
    internal Mesh? NodalMesh { get; init; }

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
}
