using System.Diagnostics.CodeAnalysis;

namespace Longstep;

/// <summary>
/// The errors and observed orders of a problem whose step, elements or degree are refined again and again.
/// </summary>
/// <example><code>var study = ConvergenceStudy.Run(problem, new() { Vary = Refinement.Time });</code></example>
public sealed class ConvergenceStudy
{
    private ConvergenceStudy(IReadOnlyList<ConvergenceLevel> levels, Trial? finer)
    {
        Levels = levels;
        FinerRun = finer?.Solution;
        FinerLevel = finer is null ? null : new ConvergenceLevel(finer, 0, null);
    }

    /// <summary>The runs, from the problem as it was stated to the finest.</summary>
    public IReadOnlyList<ConvergenceLevel> Levels { get; }

    /// <summary>The run against which errors are measured, or null if that is the exact solution.</summary>
    public Solution? FinerRun { get; }

    /// <summary>The same as release 2 gave it in two or three dimensions. It is null in one.</summary>
    public GridSolution? FinerGridRun => field ??= FinerRun is { Problem.Grid.IsLine: false } finer ? new(finer) : null;

    /// <summary>The size and the cost of that run.</summary>
    internal ConvergenceLevel? FinerLevel { get; }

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
        Problem stated = Choices.Complete(problem with { Processes = ProcessGroup.Alone, AverageFrom = null });
        (bool inTime, bool onLine) = (options.Vary == Refinement.Time, stated.Operators == OperatorSet.Line);
        if (onLine)
        {
            // What the problem leaves open is chosen once, so that every level runs the same method.
            using var start = new Simulation(stated, threads: 1);
            stated = start.Problem;
        }

        bool needsFiner = options.UseFinerRun || Trial.ExactAtEnd(stated) is null;
        int usual = inTime || (!needsFiner && stated.Grid.Dimensions < 3) ? 4 : 3;
        int count = InputException.RequireRange(options.Levels ?? usual, 2, 12, "levels");

        // A finer mesh gains so much that one level more will do as the reference. A step or a degree takes two.
        int[] finest = needsFiner ? [options.Vary == Refinement.Mesh ? count : count + 1] : [];
        (Problem Problem, int Parts)[] runs =
        [
            .. Enumerable.Range(0, count).Concat(finest).Select(level => Refined(stated, options.Vary, level)),
        ];
        Choices.CheckMemory(runs[^1].Problem);

        // An explicit step that is cut in proportion would turn unstable where diffusion limits it.
        StepGrid? steps =
            onLine || inTime || StepGrid.AreEqual(stated.Time)
                ? new StepGrid(stated, options.Threads, cancellation)
                : null;
        int[] planned = Array.ConvertAll(runs, run => steps?.Count(run.Parts) ?? 0);
        var work = new SharedProgress(
            Array.ConvertAll(runs, run => run.Parts * (double)run.Problem.Grid.NodeCount),
            progress
        );

        // The finest mesh outweighs all the others, so meshes that are large enough take all the threads in turn.
        bool sideBySide = (inTime && onLine) || Choices.Threads(runs[^1].Problem, options.Threads) == 1;
        Trial Attempt(int level)
        {
            ((Problem subject, int parts), int threads) = (runs[level], sideBySide ? 1 : options.Threads);
            void Observe(Simulation run) => work.Report(level, run.Time / stated.Time.End);
            return steps?.Run(subject, parts, threads, Observe, cancellation)
                ?? Trial.Run(subject, threads, Observe, cancellation);
        }

        Trial[] attempts = Cores.Map(Enumerable.Range(0, runs.Length), Attempt, sideBySide ? options.Threads : 1);
        Trial? finer = needsFiner ? attempts[count] : null;
        if (finer?.Error is { } error)
        {
            throw error;
        }

        List<ConvergenceLevel> levels = [];
        for (int level = 0; level < count; level++)
        {
            cancellation.ThrowIfCancellationRequested();
            Trial measured = attempts[level]
                .Against(finer is null ? Trial.ExactAtEnd(stated)! : finer.Required().Sample);
            levels.Add(new ConvergenceLevel(measured, planned[level], levels.LastOrDefault()));
        }

        return new ConvergenceStudy(levels, finer);
    }

    /// <summary>The same for a problem of release 2.</summary>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a parameter that is required.")]
    public static ConvergenceStudy Run(
        GridProblem problem,
        ConvergenceOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) => Run(problem.ToProblem(), options, progress, cancellation);

    /// <summary>A level's problem, and the parts into which it cuts each step.</summary>
    private static (Problem Problem, int Parts) Refined(Problem stated, Refinement vary, int level)
    {
        if (vary != Refinement.Degree)
        {
            bool keepsGrid = vary == Refinement.Time || level == 0;
            return (keepsGrid ? stated : stated with { Grid = stated.Grid.Refine(1 << level) }, 1 << level);
        }

        int degree = stated.Grid.Degree + level;
        InputException.Require(
            degree <= Mesh.MaxDegree,
            "mesh.degree",
            $"the study would pass the highest degree, {Mesh.MaxDegree}; start from a lower one, or ask for fewer levels."
        );

        // The closest nodes are apart by about one over this.
        static double Crowding(int degree) => degree * (degree + 1);
        int parts = (int)Math.Ceiling(Crowding(degree) / Crowding(stated.Grid.Degree));
        return (stated with { Grid = stated.Grid.WithDegree(degree) }, parts);
    }
}
