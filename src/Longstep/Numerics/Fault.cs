namespace Longstep;

/// <summary>
/// Why a state is not acceptable, and where. One that comes with advice is not mended by a shorter step.
/// </summary>
internal sealed record Fault(string Cause, double? Position = null, string? Advice = null)
{
    /// <summary>All coordinates of the place, where there are more than x.</summary>
    public double[]? Point { get; init; }

    /// <summary>The place in words, or null if it is not known.</summary>
    public string? Place => (Point ?? (Position is { } x ? [x] : null)) is { } point ? Describe(point) : null;

    public static string Describe(IEnumerable<double> point) =>
        string.Join(", ", point.Zip("xyz", (value, name) => FormattableString.Invariant($"{name} = {value:G6}")));
}

/// <summary>Carries a fault out of a stage to the stepper, which knows the time and may retry.</summary>
internal sealed class StageException(Fault fault) : Exception(fault.Cause)
{
    public Fault Fault => fault;
}
