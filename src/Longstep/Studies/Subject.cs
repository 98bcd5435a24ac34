namespace Longstep;

/// <summary>How a run of a <see cref="Subject"/> went. A failure is a result like any other.</summary>
internal interface IAttempt
{
    RunStatistics Statistics { get; }

    SimulationException? Error { get; }

    /// <summary>Empty until it is measured, and if it failed.</summary>
    IReadOnlyDictionary<string, ErrorNorms> Errors { get; }

    /// <summary>With its errors against a finer run of the same kind or, without one, the exact solution.</summary>
    IAttempt Measured(IAttempt? finer);
}

/// <summary>A problem on a line or on a grid, as far as a study changes and runs it.</summary>
internal abstract class Subject
{
    public abstract TimeSettings Time { get; }

    public abstract int Dimensions { get; }

    public abstract int Elements { get; }

    public abstract int Degree { get; }

    /// <summary>Whether the exact solution of any variable is known at the end time.</summary>
    public abstract bool HasExact { get; }

    public abstract Subject WithTime(TimeSettings time);

    public abstract Subject WithDegree(int degree);

    /// <summary>With each element cut into so many along each direction.</summary>
    public abstract Subject Refine(int parts);

    /// <summary>The threads that a run would use.</summary>
    public abstract int Threads(int requested);

    /// <exception cref="InputException">A run does not fit.</exception>
    public abstract void CheckMemory();

    /// <summary>A run whose steps also end at the given times. It tells the time after each step.</summary>
    public abstract IAttempt Run(
        IEnumerable<double> stops,
        int threads,
        Action<double>? observer,
        CancellationToken cancellation
    );
}
