namespace Longstep.Benchmarks;

/// <summary>
/// The floating-point operations an element of each kernel, with the savings that the code makes: mirror symmetry, L D
/// Lᵀ and condensation. A division or a root counts as one.
/// </summary>
internal sealed class Flops(Problem problem)
{
    private readonly int n = problem.Mesh.Degree + 1,
        d = problem.Law.Size,
        block = problem.Operator == ImplicitOperator.SpectralRadius ? 1 : problem.Law.Size;

    /// <summary>Interpolation, the flux, the Riemann flux and the weak divergence.</summary>
    public double Convection
    {
        get
        {
            (Law law, Expr x, Expr t) = (problem.Law, Expr.Symbol(), Expr.Symbol());
            int points = law.QuadratureDegree(n - 1) + 1;
            double pointwise =
                points * Count(law.Flux(Expr.Symbols(d), new Site(x, t)))
                + Count(
                    Choices
                        .Solver(problem)
                        .Flux(new RiemannProblem(law, Expr.Symbols(d), Expr.Symbols(d), new Site(x, t)))
                );
            return pointwise + d * ((points == n ? 0 : Mirrored(points, n)) + Mirrored(n, points + 2) + n);
        }
    }

    /// <summary>
    /// For a constant scalar coefficient: the slopes at both ends, the gradient, the weak divergence and their scaling.
    /// </summary>
    public double Diffusion => d * (Mirrored(2, n) + 2 * Mirrored(n, n + 2) + 3 * n);

    /// <summary>The element's matrix, the elimination of its inner nodes, and that of one face.</summary>
    public double Factor =>
        (block == 1 ? n * (n + 1) : 2 * n * n * block * block) * n + Eliminate(n + 2, n - 2) + Eliminate(6, 2);

    /// <summary>Forward and backward substitution, for the inner nodes and one face.</summary>
    public double Solve => d / block * (Substitute(n + 2, n - 2) + Substitute(6, 2));

    public static int Count(Expr[] formulas) => Calculus.Order(formulas).Count(part => part.Operands.Length > 0);

    /// <summary>Half the multiply-adds of the full matrix, and the sums and differences before and after.</summary>
    public static double Mirrored(int rows, int columns) => rows * columns + rows + columns;

    private double Eliminate(int order, int pivots) =>
        Enumerable
            .Range(order - pivots, pivots)
            .Sum(rest => block == 1 ? (rest + 1) * (rest + 1) : 2.0 * block * block * block * (rest * rest + rest + 1));

    private double Substitute(int order, int pivots) =>
        Enumerable.Range(order - pivots, pivots).Sum(rest => block * block * (4.0 * rest + (block == 1 ? 1 : 2)));
}
