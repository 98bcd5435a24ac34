namespace Longstep;

/// <summary>
/// A run cannot go on. The message says when, where and what to try. The run keeps its last good state.
/// </summary>
public sealed class SimulationException : Exception
{
    internal SimulationException(double time, Fault fault)
        : this(time, Describe(time, fault), fault) { }

    internal SimulationException(double time, string message, Fault? fault)
        : base(message)
    {
        Time = time;
        Position = fault?.Position;
        Point = fault?.Point ?? (Position is { } x ? [x] : null);
    }

    /// <summary>The time that the failed step was to reach.</summary>
    public double Time { get; }

    /// <summary>Where it failed, if that is one place.</summary>
    public double? Position { get; }

    /// <summary>All coordinates of <see cref="Position"/>.</summary>
    public IReadOnlyList<double>? Point { get; }

    private static string Describe(double time, Fault fault)
    {
        string place = fault.Place is { } words ? $", near {words}" : "";
        return FormattableString
            .Invariant($"the run failed in the step to t = {time:G6}{place}: {fault.Cause}. {fault.Advice}")
            .TrimEnd();
    }
}
