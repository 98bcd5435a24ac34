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
