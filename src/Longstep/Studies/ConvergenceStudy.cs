namespace Longstep;

/// <summary>The errors and observed orders of a problem whose step or elements are halved again and again.</summary>
/// <example><code>var study = ConvergenceStudy.Run(problem, new() { Vary = Refinement.Time });</code></example>
public sealed class ConvergenceStudy
{
    private ConvergenceStudy(IReadOnlyList<ConvergenceLevel> levels, Solution? finerRun) =>
        (Levels, FinerRun) = (levels, finerRun);

    /// <summary>The runs, from the problem as it was stated to the finest.</summary>
    public IReadOnlyList<ConvergenceLevel> Levels { get; }

    /// <summary>The run against which errors are measured, or null if that is the exact solution.</summary>
    public Solution? FinerRun { get; }

    /// <summary>Runs the levels on all cores. A level that fails is reported, and does not end the study.</summary>
    /// <exception cref="InputException">The problem or the options are not valid.</exception>
    /// <exception cref="SimulationException">A run failed that the study cannot do without.</exception>
    public static ConvergenceStudy Run(
        Problem problem,
        ConvergenceOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        // What the problem leaves open is chosen once, so that every level runs the same method.
        using (var start = new Simulation(problem, threads: 1))
        {
            problem = start.Problem;
        }

        bool inTime = options.Vary == Refinement.Time;
        Func<double, double[]>? reference = options.UseFinerRun ? null : Trial.ExactAtEnd(problem);
        int count = InputException.RequireRange(
            options.Levels ?? (inTime || reference is not null ? 4 : 3),
            2,
            12,
            "levels"
        );
        List<int> factors = [.. Enumerable.Range(0, count).Select(level => 1 << level)];
        if (reference is null)
        {
            factors.Add(factors[^1] * (inTime ? 4 : 2));
        }

        Problem[] problems =
        [
            .. factors.Select(factor =>
                inTime || factor == 1 ? problem : problem with { Mesh = problem.Mesh.Refine(factor) }
            ),
        ];
        MemoryNeed.Check(problems[^1]);
        var grid = new StepGrid(problem, options.Threads, cancellation);
        int[] steps = [.. factors.Select(grid.Count)];
        var work = new SharedProgress([.. factors.Select(factor => Math.Pow(factor, inTime ? 1 : 2))], progress);

        // The finest mesh outweighs all the others, so meshes that are large enough take all the threads in turn.
        bool sideBySide = inTime || Choices.Threads(problems[^1], options.Threads) == 1;
        Trial[] trials = Cores.Map(
            problems.Index(),
            level =>
                grid.Run(
                    level.Item,
                    factors[level.Index],
                    sideBySide ? 1 : options.Threads,
                    work.ObserverOf(level.Index),
                    cancellation
                ),
            sideBySide ? options.Threads : 1
        );
        Solution? finer = reference is null ? trials[count].Required() : null;
        List<ConvergenceLevel> levels = [];
        for (int level = 0; level < count; level++)
        {
            levels.Add(
                new ConvergenceLevel(
                    trials[level].Against(reference ?? finer!.Sample),
                    steps[level],
                    levels.LastOrDefault()
                )
            );
        }

        return new ConvergenceStudy(levels, finer);
    }
}
