namespace Longstep;

/// <summary>The steps that a problem takes, to be repeated with each one cut into parts.</summary>
internal sealed class StepGrid
{
    private readonly int steps;

    // Null where the steps are equal.
    private readonly List<double>? times;

    /// <summary>Steps that are automatic or set by a CFL number take a run to find out.</summary>
    public StepGrid(Problem problem, int threads, CancellationToken cancellation)
    {
        if (problem.Time is { Steps: null, Dt: null })
        {
            times = [0];
            Trial.Run(problem, threads, simulation => times.Add(simulation.Time), cancellation).Required();
        }

        steps =
            times?.Count - 1
            ?? problem.Time.Steps
            ?? (int)Math.Max(1, Math.Ceiling(problem.Time.End / problem.Time.Dt!.Value - 1e-6));
    }

    public int Count(int parts)
    {
        InputException.Require(
            (long)steps * parts <= int.MaxValue,
            "time.steps",
            $"the finest run would need {(long)steps * parts} steps; start from fewer, or ask for fewer levels."
        );
        return steps * parts;
    }

    public Trial Run(
        Problem problem,
        int parts,
        int threads,
        Action<Simulation>? observer,
        CancellationToken cancellation
    ) =>
        times is null
            ? Trial.Run(Trial.WithSteps(problem, Count(parts)), threads, observer, cancellation)
            : Trial.Run(
                Trial.WithSteps(problem, 1),
                Enumerable
                    .Range(0, Count(parts))
                    .Select(i => double.Lerp(times[i / parts], times[i / parts + 1], (double)(i % parts) / parts)),
                threads,
                observer,
                cancellation
            );
}
