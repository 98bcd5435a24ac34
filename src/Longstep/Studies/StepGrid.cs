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
        TimeSettings time = problem.Time;
        if (!AreEqual(time))
        {
            times = [0];
            if (Trial.Run(problem, threads, run => times.Add(run.Time), cancellation).Error is { } error)
            {
                throw error;
            }
        }

        steps = times?.Count - 1 ?? time.Steps ?? (int)Math.Max(1, Math.Ceiling(time.End / time.Dt!.Value - 1e-6));
    }

    /// <summary>Whether the settings give the length of the steps, whatever the mesh.</summary>
    public static bool AreEqual(TimeSettings time) => time is not { Steps: null, Dt: null };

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
    )
    {
        IEnumerable<double> stops = times is null
            ? []
            : Enumerable
                .Range(0, Count(parts))
                .Select(i => double.Lerp(times[i / parts], times[i / parts + 1], (double)(i % parts) / parts));
        return Trial.Run(
            Trial.WithSteps(problem, times is null ? Count(parts) : 1),
            threads,
            observer,
            cancellation,
            stops
        );
    }
}
