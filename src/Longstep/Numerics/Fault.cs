namespace Longstep;

/// <summary>
/// Why a state is not acceptable, and where. One that comes with advice is not mended by a shorter step.
/// </summary>
internal sealed record Fault(string Cause, double? Position = null, string? Advice = null);

/// <summary>Carries a fault out of a stage to the stepper, which knows the time and may retry.</summary>
internal sealed class StageException(Fault fault) : Exception(fault.Cause)
{
    public Fault Fault => fault;
}
