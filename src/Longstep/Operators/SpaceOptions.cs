namespace Longstep;

/// <summary>
/// The matrix of the implicit operator. In SDC it changes the cost and the stability, but not the converged solution.
/// </summary>
public enum ImplicitOperator
{
    /// <summary>The paper's: the square of the flux Jacobian and the diffusion matrix.</summary>
    Jacobian,

    /// <summary>Their largest eigenvalues, so that one scalar factorization serves all variables.</summary>
    SpectralRadius,

    /// <summary>
    /// The Jacobian of the whole right-hand side, so that convection is implicit too. For smooth flow, with SDC-SI or
    /// imex-lines, and the direct solver.
    /// </summary>
    Newton,
}

/// <summary>How the implicit systems are solved.</summary>
public enum LinearSolver
{
    /// <summary>Block elimination, in time proportional to the number of elements.</summary>
    Direct,

    /// <summary>Preconditioned conjugate gradients, for symmetric operators.</summary>
    Pcg,

    /// <summary>Flexible GMRES.</summary>
    Fgmres,
}

/// <summary>The operators that discretize a problem in space.</summary>
public enum OperatorSet
{
    /// <summary>Those of the line wherever they can serve, and otherwise those of grids.</summary>
    Auto,

    /// <summary>The paper's: its quadrature, interior penalties and a direct solver. For a line on one process.</summary>
    Line,

    /// <summary>Flux differencing on the nodes, in any dimension.</summary>
    Grid,
}
