namespace Longstep;

/// <summary>
/// The linearly implicit method ROS34PW2 of Rang and Angermann (2005). It takes L u implicitly and the rest of the
/// right-hand side explicitly, and has order 3 for any matrix L. So L may be a part of the Jacobian, and an old one. It
/// needs no iteration, conserves what L does, and follows stiff boundary data without a lag.
/// </summary>
internal sealed class Rosenbrock : Integrator
{
    /// <summary>The CFL number up to which the explicit part is stable, however stiff the implicit one is.</summary>
    public const double StableCfl = 0.6;

    public const int Stages = 4;

    private const double Gamma = 0.435866521508459;

    // The method errs by about this many times the estimate, times the root of the estimate over the step's change.
    private const double ErrorGain = 6;

    // The published α and Γ, with the weights and the error weights as two more rows of α.
    private static readonly double[][] Alpha =
    [
        [],
        [0.87173304301691801],
        [0.84457060015369423, -0.11299064236484185],
        [0, 0, 1],
        [0.24212380706095346, -1.2232505839045147, 1.5452602553351020, Gamma],
        [0.37810903145369372, -0.096042292212423178, 0.5, 0.21793326075422950],
    ];

    private static readonly double[][] Lower =
    [
        [Gamma],
        [-0.87173304301691801, Gamma],
        [-0.90338057013044082, 0.054180672388095326, Gamma],
        [0.24212380706095346, -1.2232505839045147, 0.54526025533510214, Gamma],
    ];

    // In the increments Γ k, L is only ever inverted (Hairer and Wanner 1996, section IV.7).
    private static readonly double[][] StateWeights = Array.ConvertAll(Alpha, OverLower);
    private static readonly double[][] CarriedWeights =
    [
        .. Enumerable.Range(0, Stages).Select(i => OverLower([.. new double[i], -Gamma])),
    ];

    private readonly IImplicitSolver solver;

    // The start of the step, and then the increments.
    private readonly Field[] terms;

    public Rosenbrock(Workspace work, Scheme scheme)
        : base(work)
    {
        solver = scheme.CreateSolver();
        Field[] increments = Field.Many(Stages, work.System.Length);
        terms = [increments[0], .. increments];
    }

    public override int Order => 3;

    public override void Step(Field u, double t, double dt, Field next)
    {
        Span<double> weights = stackalloc double[Stages + 1];
        (terms[0], weights[0]) = (u, 1);
        solver.Factor(u.Span, t, Gamma * dt, 0);
        for (int i = 0; i < Stages && Work.Fault is null; i++)
        {
            Field increment = terms[i + 1];
            Work.Rate(i == 0 ? u : next, t + dt * Sum(Alpha[i]), increment);
            CarriedWeights[i].CopyTo(weights[1..]);
            weights[i + 1] = Gamma * dt;
            Mixer.Mix([increment], terms.AsSpan(1, i + 1), weights[1..]);
            solver.SolveHomogeneous(increment.Span);
            StateWeights[i + 1].CopyTo(weights[1..]);
            Mixer.Mix([next], terms.AsSpan(0, i + 2), weights);
            Work.Limit(next);
        }
    }

    /// <summary>
    /// The embedded method has order 2, so its difference is extrapolated to the error of the step itself.
    /// </summary>
    public override (ErrorEstimate Truncation, ErrorEstimate Iteration) StepWithin(
        double tolerance,
        Field u,
        double t,
        double dt,
        Field next
    )
    {
        Step(u, t, dt, next);
        Span<double> weights = stackalloc double[2 * Stages];
        for (int i = 0; i < Stages; i++)
        {
            (weights[i], weights[Stages + i]) = (StateWeights[^2][i] - StateWeights[^1][i], StateWeights[^2][i]);
        }

        Mixer.Mix([terms[1], terms[2]], terms.AsSpan(1), weights);
        (double difference, double change) = (Work.Guard.Norm(terms[1], next), Work.Guard.Norm(terms[2], next));
        double part = difference > 0 ? Math.Min(ErrorGain * Math.Sqrt(difference / change), 1) : 1;
        return (new ErrorEstimate(part * difference, Order + 1), new ErrorEstimate(0, 1));
    }

    private static double Sum(double[] row)
    {
        double sum = 0;
        foreach (double weight in row)
        {
            sum += weight;
        }

        return sum;
    }

    /// <summary>A row times the inverse of Γ.</summary>
    private static double[] OverLower(double[] row)
    {
        double[] result = [.. row];
        for (int i = result.Length - 1; i >= 0; i--)
        {
            result[i] /= Gamma;
            for (int j = 0; j < i; j++)
            {
                result[j] -= result[i] * Lower[i][j];
            }
        }

        return result;
    }
}
