namespace Longstep;

/// <summary>The steps that a problem takes, to be repeated with each one cut into parts.</summary>
internal sealed class StepGrid
{
    private readonly int steps;

    // Null where the steps are equal.
    private readonly List<double>? times;

    /// <summary>Steps that are automatic or set by a CFL number take a run to find out.</summary>
    public StepGrid(Subject subject, int threads, CancellationToken cancellation)
    {
        TimeSettings time = subject.Time;
        if (!AreEqual(time))
        {
            times = [0];
            if (subject.Run([], threads, times.Add, cancellation).Error is { } error)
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

    public IAttempt Run(
        Subject subject,
        int parts,
        int threads,
        Action<double>? observer,
        CancellationToken cancellation
    )
    {
        IEnumerable<double> stops = times is null
            ? []
            : Enumerable
                .Range(0, Count(parts))
                .Select(i => double.Lerp(times[i / parts], times[i / parts + 1], (double)(i % parts) / parts));
        return subject
            .WithTime(Trial.WithSteps(subject.Time, times is null ? Count(parts) : 1))
            .Run(stops, threads, observer, cancellation);
    }
}
