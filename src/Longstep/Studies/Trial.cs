namespace Longstep;

/// <summary>One run of a study. Here a failure is a result like any other.</summary>
internal sealed record Trial(Problem Problem, RunStatistics Statistics, Solution? Solution, SimulationException? Error)
{
    // An unstable run need not overflow by its end.
    private const double UnstableGrowth = 10;

    /// <summary>Empty until it is measured, and if it failed.</summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors { get; private init; } = new Dictionary<string, ErrorNorms>();

    public bool Succeeded => Error is null;

    public string? Failure => Error?.Message;

    /// <summary>A run whose steps also end at the given times.</summary>
    public static Trial Run(
        Problem problem,
        int threads,
        Action<Simulation>? observer,
        CancellationToken cancellation,
        IEnumerable<double>? stops = null
    )
    {
        using var simulation = new Simulation(problem, threads);
        try
        {
            foreach (double stop in (stops ?? []).Append(problem.Time.End))
            {
                simulation.AdvanceTo(stop, observer, cancellation);
            }

            return new Trial(simulation.Problem, simulation.Statistics, simulation.Snapshot(), null);
        }
        catch (SimulationException failure)
        {
            return new Trial(simulation.Problem, simulation.Statistics, null, failure);
        }
    }

    /// <summary>The exact solution at the end time, if it is known there for any variable.</summary>
    public static Func<double[], double[]>? ExactAtEnd(Problem problem) =>
        problem.ExactAt is { } exact
        && !Array.TrueForAll(
            exact(problem.Grid.Shape.Middle(problem.Grid.Elements / 2), problem.Time.End),
            double.IsNaN
        )
            ? x => exact(x, problem.Time.End)
            : null;

    public static Problem WithSteps(Problem problem, int steps) =>
        problem with
        {
            Time = problem.Time with { Steps = steps, Dt = null, Cfl = null, Tolerance = null },
        };

    /// <summary>The solution of a run that the study cannot do without.</summary>
    public Solution Required() => Solution ?? throw Error!;

    /// <summary>The trial with its errors, or as failed if it has grown far beyond both its start and the reference.</summary>
    public Trial Against(Func<double[], double[]> reference)
    {
        if (Solution is null)
        {
            return this;
        }

        // Finding a point in a finer grid is costly, so one pass gives both the errors and the size to expect.
        double expected = 0;
        IReadOnlyDictionary<string, ErrorNorms> errors = Solution.ErrorsAgainst(
            (double[] x) =>
            {
                double[] values = reference(x);
                expected = values.Concat(Problem.InitialAt(x)).Where(double.IsFinite).Append(expected).Max(Math.Abs);
                return values;
            }
        );
        double peak = Solution.Values.Max(values => values.Max(Math.Abs));
        if (expected > 0 && peak > UnstableGrowth * expected)
        {
            FormattableString cause = $"it is unstable, and has grown to {peak:g3} where {expected:g3} is expected";
            var fault = new Fault(FormattableString.Invariant(cause));
            return this with { Solution = null, Error = new SimulationException(Solution.Time, fault) };
        }

        return this with
        {
            Errors = errors,
        };
    }
}
