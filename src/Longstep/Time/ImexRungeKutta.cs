namespace Longstep;

/// <summary>
/// A pair of Butcher tableaus without their first stage, which is the start of the step. The last row of each holds the
/// weights.
/// </summary>
internal sealed record ImexTableau(int Order, double[][] Explicit, double[][] Implicit)
{
    /// <summary>Cavaglieri and Bewley (2015).</summary>
    public static ImexTableau Cb2 { get; } =
        new(
            2,
            [
                [2.0 / 5],
                [0, 1],
                [0, 5.0 / 6, 1.0 / 6],
            ],
            [
                [2.0 / 5],
                [5.0 / 6, 1.0 / 6],
                [5.0 / 6, 1.0 / 6, 0],
            ]
        );

    /// <summary>Ascher, Ruuth and Spiteri (1997). Its weights are its last stage.</summary>
    public static ImexTableau Ars443 { get; } =
        new(
            3,
            [
                [0.5],
                [11.0 / 18, 1.0 / 18],
                [5.0 / 6, -5.0 / 6, 0.5],
                [0.25, 1.75, 0.75, -1.75],
            ],
            [
                [0.5],
                [1.0 / 6, 0.5],
                [-0.5, 0.5, 0.5],
                [1.5, -1.5, 0.5, 0.5],
            ]
        );
}

/// <summary>
/// An implicit-explicit Runge-Kutta method. A stage whose operator depends on the solution is iterated, which keeps the
/// order.
/// </summary>
internal sealed class ImexRungeKutta : Integrator
{
    private const int MostIterations = 12;
    private const double Converged = 1e-13;

    private readonly ImexTableau tableau;
    private readonly IImplicitSolver[] solvers;

    // The start, then φ_ex of stage i and φ_im of stage i + 1 in turn, so that a stage's terms are a prefix.
    private readonly Field[] terms;
    private readonly Field known,
        iterate;

    public ImexRungeKutta(Workspace work, Scheme scheme, ImexTableau tableau)
        : base(work)
    {
        this.tableau = tableau;
        terms = Field.Many(2 * tableau.Explicit.Length, work.System.Length);
        (known, iterate) = (work.NewField(), work.NewField());
        solvers = new IImplicitSolver[tableau.Explicit.Length];
        for (int i = 0; i < solvers.Length; i++)
        {
            bool isNew =
                i == 0 || (tableau.Implicit[i][i] is not 0 && tableau.Implicit[i][i] != tableau.Implicit[i - 1][i - 1]);
            solvers[i] = isNew ? scheme.CreateSolver() : solvers[i - 1];
        }
    }

    public override int Order => tableau.Order;

    public override double UnstableCfl => RungeKuttaCfl;

    public override void Step(Field u, double t, double dt, Field next)
    {
        Span<double> weights = stackalloc double[terms.Length];
        (terms[0], weights[0]) = (u, 1);
        double time = t;
        for (int i = 0; i < solvers.Length; i++)
        {
            Work.Explicit(i == 0 ? u : next, time, terms[2 * i + 1]);
            time = t;
            for (int j = 0; j <= i; j++)
            {
                time += weights[2 * j + 1] = dt * tableau.Explicit[i][j];
                if (j < i)
                {
                    weights[2 * j + 2] = dt * tableau.Implicit[i][j];
                }
            }

            double h = dt * tableau.Implicit[i][i];
            Mixer.Mix([known], terms.AsSpan(0, 2 * i + 2), weights);
            SolveStage(solvers[i], i == 0 ? u : next, time, h, next);
            if (i + 1 < solvers.Length)
            {
                Mixer.Mix([terms[2 * i + 2]], [next, known], [1 / h, -1 / h]);
            }

            Work.Limit(next);
        }
    }

    private void SolveStage(IImplicitSolver solver, Field guess, double time, double h, Field result)
    {
        if (h == 0 || !Work.Guard.HasImplicitPart)
        {
            Mixer.Copy(result, known);
            return;
        }

        // Each pass gains an order, so the last one is accurate even where a limiter keeps it from settling.
        for (int pass = 0; pass < MostIterations; pass++)
        {
            solver.Factor(guess.Span, time, h, 0);
            Mixer.Copy(iterate, known);
            solver.Solve(iterate.Span);
            Mixer.Mix([result, iterate], [iterate, guess], [1, 0, 1, -1]);
            guess = result;
            if (Work.Guard.HasLinearImplicitPart || !(Work.Guard.Norm(iterate, result) > Converged))
            {
                return;
            }
        }
    }
}
