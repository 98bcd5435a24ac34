namespace Longstep;

/// <summary>The errors and observed orders of a problem whose step or elements are halved again and again.</summary>
/// <example><code>var study = ConvergenceStudy.Run(problem, new() { Vary = Refinement.Time });</code></example>
public sealed class ConvergenceStudy
{
    private const double LeastTolerance = 1e-12;

    private ConvergenceStudy(IReadOnlyList<ConvergenceLevel> levels, Solution? finerRun) => (Levels, FinerRun) = (levels, finerRun);

    /// <summary>The runs, from the problem as it was stated to the finest.</summary>
    public IReadOnlyList<ConvergenceLevel> Levels { get; }

    /// <summary>The run against which errors are measured, or null if that is the exact solution.</summary>
    public Solution? FinerRun { get; }

    /// <summary>Runs the levels on all cores. A level that fails is reported, and does not end the study.</summary>
    /// <exception cref="InputException">The problem or the options are not valid.</exception>
    /// <exception cref="SimulationException">A run failed that the study cannot do without.</exception>
    public static ConvergenceStudy Run(Problem problem, ConvergenceOptions options, IProgress<double>? progress = null, CancellationToken cancellation = default)
    {
        // What the problem leaves open is chosen once, so that every level runs the same method.
        using (var start = new Simulation(problem, threads: 1))
        {
            problem = start.Problem;
        }

        bool inTime = options.Vary == Refinement.Time;
        Func<double, double[]>? reference = options.UseFinerRun ? null : Trial.ExactAtEnd(problem);
        int count = InputException.RequireRange(options.Levels ?? (inTime || reference is not null ? 4 : 3), 2, 12, "levels");
        int steps = inTime ? StepsOf(problem, options.Threads, cancellation) : 0;
        List<int> factors = [.. Enumerable.Range(0, count).Select(level => 1 << level)];
        if (reference is null)
        {
            factors.Add(factors[^1] * (inTime ? 4 : 2));
        }

        Problem[] problems = [.. factors.Select(factor => inTime ? Trial.WithSteps(problem, Multiply(steps, factor)) : OnFinerMesh(problem, factor))];
        MemoryNeed.Check(problems[^1]);
        var work = new SharedProgress([.. factors.Select(factor => Math.Pow(factor, inTime ? 1 : 2))], progress);

        // The finest mesh outweighs all the others, so meshes that are large enough take all the threads in turn.
        bool sideBySide = inTime || Choices.Threads(problems[^1], options.Threads) == 1;
        Trial[] trials = Cores.Map(
            problems.Index(),
            level => Trial.Run(level.Item, sideBySide ? 1 : options.Threads, work.ObserverOf(level.Index), cancellation),
            sideBySide ? options.Threads : 1);
        Solution? finer = reference is null ? trials[count].Required() : null;
        List<ConvergenceLevel> levels = [];
        foreach (Trial trial in trials[..count])
        {
            levels.Add(new ConvergenceLevel(trial.Against(reference ?? finer!.Sample), levels.LastOrDefault()));
        }

        return new ConvergenceStudy(levels, finer);
    }

    /// <summary>The number of equal steps that stands for the problem's own choice. Automatic steps take a run to find out.</summary>
    internal static int StepsOf(Problem problem, int threads, CancellationToken cancellation) =>
        problem.Time.Steps ?? (int)(problem.Time.Dt is { } dt ? Math.Max(1, Math.Ceiling(problem.Time.End / dt - 1e-6)) : Trial.Run(problem, threads, null, cancellation).Required().Statistics.Steps);

    internal static int Multiply(int steps, int factor)
    {
        InputException.Require((long)steps * factor <= int.MaxValue, "time.steps", $"the finest run would need {(long)steps * factor} steps; start from fewer, or ask for fewer levels.");
        return steps * factor;
    }

    // The tolerance falls as the error of the mesh should, or it would hide that error.
    private static Problem OnFinerMesh(Problem problem, int factor) => factor == 1 ? problem : problem with
    {
        Mesh = problem.Mesh.Refine(factor),
        Time = problem.Time with
        {
            Steps = problem.Time.Steps is { } steps ? Multiply(steps, factor) : null,
            Dt = problem.Time.Dt / factor,
            Tolerance = problem.Time.Tolerance is { } tolerance ? Math.Max(tolerance / Math.Pow(factor, problem.Mesh.Degree + 1), Math.Min(tolerance, LeastTolerance)) : null,
        },
    };
}
