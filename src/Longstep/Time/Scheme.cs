namespace Longstep;

/// <summary>A step of Euler's explicit method from one field to another.</summary>
internal delegate void EulerStep(Field u, double t, double dt, Field result);

/// <summary>One way to take a step: an integrator, and the implicit operator that goes with it.</summary>
/// <param name="settings">With the parameters of SDC filled in.</param>
/// <param name="createSolver">Gives a solver for each implicit stage.</param>
internal sealed class Scheme(TimeSettings settings, Func<IImplicitSolver> createSolver)
{
    public TimeSettings Settings => settings;

    /// <summary>Whether the solvers' L is the Jacobian of the whole right-hand side.</summary>
    public bool SolvesWholeJacobian { get; init; }

    /// <summary>The sweeps of SDC that an automatic step takes, however soon its last node settles.</summary>
    public int LeastSweeps { get; init; } = 3;

    /// <summary>What a method that is made of such steps takes in place of the plain one.</summary>
    public EulerStep? EulerStep { get; init; }

    /// <summary>How a step samples what the system is given.</summary>
    public StepQuadrature Quadrature => field ??= StepQuadrature.Of(settings);

    public IImplicitSolver CreateSolver() => createSolver();
}

/// <summary>A quadrature rule on [0, 1].</summary>
internal sealed record StepQuadrature(double[] Times, double[] Weights)
{
    /// <summary>The rule of SDC's nodes. Two Radau nodes stand in for the other methods.</summary>
    public static StepQuadrature Of(TimeSettings settings)
    {
        int count = settings.Nodes ?? 2;
        double[] times = new Collocation(settings.IsSdc ? settings.Points : CollocationPoints.Radau, count).Times[
            ^count..
        ];
        return new(times, new Lagrange(times).Integral(0, 1));
    }
}
