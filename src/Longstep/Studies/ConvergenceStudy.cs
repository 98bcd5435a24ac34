using System.Diagnostics.CodeAnalysis;

namespace Longstep;

/// <summary>
/// The errors and observed orders of a problem whose step, elements or degree are refined again and again.
/// </summary>
/// <example><code>var study = ConvergenceStudy.Run(problem, new() { Vary = Refinement.Time });</code></example>
public sealed class ConvergenceStudy
{
    private readonly IAttempt? finer;

    private ConvergenceStudy(IReadOnlyList<ConvergenceLevel> levels, Subject? finerSubject, IAttempt? finer) =>
        (Levels, FinerLevel, this.finer) = (
            levels,
            finer is null ? null : new ConvergenceLevel(finerSubject!, finer, 0, null),
            finer
        );

    /// <summary>The runs, from the problem as it was stated to the finest.</summary>
    public IReadOnlyList<ConvergenceLevel> Levels { get; }

    /// <summary>
    /// In one dimension, the run against which errors are measured, or null if that is the exact solution.
    /// </summary>
    public Solution? FinerRun => (finer as Trial)?.Solution;

    /// <summary>The same in two or three dimensions.</summary>
    public GridSolution? FinerGridRun => (finer as GridTrial)?.Solution;

    /// <summary>The size and the cost of either.</summary>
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
        // What the problem leaves open is chosen once, so that every level runs the same method.
        using (var start = new Simulation(problem, threads: 1))
        {
            problem = start.Problem;
        }

        return Study(new LineSubject(problem), options, progress, cancellation);
    }

    /// <summary>
    /// The same on a grid. Where the elements or the degree vary and the steps are automatic or set by a CFL number,
    /// each level finds its own.
    /// </summary>
    /// <exception cref="InputException">The problem or the options are not valid.</exception>
    /// <exception cref="SimulationException">A run failed that the study cannot do without.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The overloads differ in a parameter that is required.")]
    public static ConvergenceStudy Run(
        GridProblem problem,
        ConvergenceOptions options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    ) =>
        Study(
            new GridSubject(GridChoices.Complete(problem) with { AverageFrom = null }),
            options,
            progress,
            cancellation
        );

    private static ConvergenceStudy Study(
        Subject stated,
        ConvergenceOptions options,
        IProgress<double>? progress,
        CancellationToken cancellation
    )
    {
        (bool inTime, bool onLine) = (options.Vary == Refinement.Time, stated.Dimensions == 1);
        bool needsFiner = options.UseFinerRun || !stated.HasExact;
        int usual = inTime || (!needsFiner && stated.Dimensions < 3) ? 4 : 3;
        int count = InputException.RequireRange(options.Levels ?? usual, 2, 12, "levels");

        // A finer mesh gains so much that one level more will do as the reference. A step or a degree takes two.
        int[] finest = needsFiner ? [options.Vary == Refinement.Mesh ? count : count + 1] : [];
        (Subject Subject, int Parts)[] runs =
        [
            .. Enumerable.Range(0, count).Concat(finest).Select(level => Refined(stated, options.Vary, level)),
        ];
        runs[^1].Subject.CheckMemory();

        // An explicit step that is cut in proportion would turn unstable where diffusion limits it.
        StepGrid? steps =
            onLine || inTime || StepGrid.AreEqual(stated.Time)
                ? new StepGrid(stated, options.Threads, cancellation)
                : null;
        int[] planned = Array.ConvertAll(runs, run => steps?.Count(run.Parts) ?? 0);
        var work = new SharedProgress(Array.ConvertAll(runs, run => run.Parts * Nodes(run.Subject)), progress);

        // The finest mesh outweighs all the others, so meshes that are large enough take all the threads in turn.
        bool sideBySide = (inTime && onLine) || runs[^1].Subject.Threads(options.Threads) == 1;
        IAttempt Attempt(int level)
        {
            ((Subject subject, int parts), int threads) = (runs[level], sideBySide ? 1 : options.Threads);
            Action<double>? observer = work.ObserverOf(level, stated.Time.End);
            return steps?.Run(subject, parts, threads, observer, cancellation)
                ?? subject.Run([], threads, observer, cancellation);
        }

        IAttempt[] attempts = Cores.Map(Enumerable.Range(0, runs.Length), Attempt, sideBySide ? options.Threads : 1);
        IAttempt? finer = needsFiner ? attempts[count] : null;
        if (finer?.Error is { } error)
        {
            throw error;
        }

        List<ConvergenceLevel> levels = [];
        for (int level = 0; level < count; level++)
        {
            cancellation.ThrowIfCancellationRequested();
            IAttempt measured = attempts[level].Measured(finer);
            levels.Add(new ConvergenceLevel(runs[level].Subject, measured, planned[level], levels.LastOrDefault()));
        }

        return new ConvergenceStudy(levels, runs[^1].Subject, finer);
    }

    /// <summary>A level's problem, and the parts into which it cuts each step.</summary>
    private static (Subject Subject, int Parts) Refined(Subject stated, Refinement vary, int level)
    {
        if (vary != Refinement.Degree)
        {
            return (vary == Refinement.Time || level == 0 ? stated : stated.Refine(1 << level), 1 << level);
        }

        int degree = stated.Degree + level;
        InputException.Require(
            degree <= Mesh.MaxDegree,
            "mesh.degree",
            $"the study would pass the highest degree, {Mesh.MaxDegree}; start from a lower one, or ask for fewer levels."
        );

        // The closest nodes are apart by about one over this.
        static double Crowding(int degree) => degree * (degree + 1);
        return (stated.WithDegree(degree), (int)Math.Ceiling(Crowding(degree) / Crowding(stated.Degree)));
    }

    private static double Nodes(Subject subject) => subject.Elements * Math.Pow(subject.Degree + 1, subject.Dimensions);
}
