namespace Longstep;

/// <summary>Inverts I - h L for the coefficients that a <see cref="FrozenOperator"/> holds.</summary>
internal unsafe interface ILinearSolver
{
    void Factor(double h);

    /// <summary>
    /// Replaces b by the solution. With a time, the boundaries have their data at that time; without, none.
    /// </summary>
    void Solve(double* b, double? t);
}

/// <summary>The work of the linear solvers of one run.</summary>
internal sealed class SolverCounts
{
    public long Factorizations { get; set; }

    /// <summary>Those of them that serve for one step at most. A resumed run counts them from 0.</summary>
    public long PassingFactorizations { get; set; }

    public long Solves { get; set; }

    public long Iterations { get; set; }
}
