namespace Longstep;

/// <summary>
/// A system du/dt = φ_ex(u, t) + φ_im(u, t), as the integrators see it. Implement it to step your own
/// discretization or ODE with <see cref="TimeStepper"/>.
/// </summary>
public interface ISemiDiscreteSystem
{
    /// <summary>The number of unknowns.</summary>
    int Length { get; }

    /// <summary>Writes φ_ex, the convection or whatever else is not stiff, to <paramref name="rate"/>.</summary>
    void EvaluateExplicit(ReadOnlySpan<double> u, double t, Span<double> rate);

    /// <summary>Adds φ_im, the diffusion and the sources, to <paramref name="rate"/>.</summary>
    void AddImplicit(ReadOnlySpan<double> u, double t, Span<double> rate);

    /// <summary>
    /// A new solver for the implicit stages. Each node of SDC gets its own, which may keep its factorization.
    /// </summary>
    IImplicitSolver CreateSolver();

    /// <summary>The CFL number of a step of length 1, or 0 if the system has none.</summary>
    double CflRate(ReadOnlySpan<double> u, double t) => 0;
}

/// <summary>
/// Solves implicit stages. Frozen at a state w, the implicit part is L v + g, which equals φ_im at v = w when θ = 0.
/// For θ above 0, L also has the Lax-Wendroff term ∂/∂x(θ/2 A_c(w)² ∂v/∂x), which is what makes long steps stable.
/// </summary>
public interface IImplicitSolver
{
    /// <summary>
    /// Freezes L and g at the state <paramref name="w"/> and the time <paramref name="t"/>, and prepares to invert I -
    /// h L.
    /// </summary>
    void Factor(ReadOnlySpan<double> w, double t, double h, double theta);

    /// <summary>
    /// As <see cref="Factor"/>, with the t, h and θ of this solver's last call and a better w, in a sweep of SDC.
    /// The sweeps converge to the same solution with any operator, so the solver may keep the one it has.
    /// </summary>
    void Refactor(ReadOnlySpan<double> w, double t, double h, double theta) => Factor(w, t, h, theta);

    /// <summary>Replaces b by the solution of v = b + h (L v + g).</summary>
    void Solve(Span<double> b);

    /// <summary>Replaces b by the solution of v = b + h L v, with no source and no boundary data.</summary>
    void SolveHomogeneous(Span<double> b);
}
