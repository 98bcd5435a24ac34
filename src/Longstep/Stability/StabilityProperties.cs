namespace Longstep;

/// <summary>
/// Where a method is stable, from samples up to |z| = 1e8. Stable means |R| ≤ 1 + 1e-12, which allows for round-off.
/// </summary>
public sealed record StabilityProperties
{
    internal StabilityProperties() { }

    /// <summary>Whether the whole left half plane is stable.</summary>
    public bool IsAStable => MaxRealPart == 0;

    /// <summary>Whether the method is A-stable and R tends to 0 in every direction of the left half plane.</summary>
    public bool IsLStable => IsAStable && AtInfinity < 1e-4;

    /// <summary>
    /// The α of A(α)-stability in degrees: the half angle of the widest stable wedge about the negative real axis.
    /// </summary>
    public double Angle { get; internal init; }

    /// <summary>
    /// The paper's z_r,max: everything to the left of it is stable, whatever Im z. It is -∞ if there is no such line.
    /// </summary>
    public double MaxRealPart { get; internal init; }

    /// <summary>How far the imaginary axis is stable from 0: the limit for pure convection.</summary>
    public double ImaginaryLimit { get; internal init; }

    /// <summary>How far the negative real axis is stable from 0: the limit for pure diffusion.</summary>
    public double RealLimit { get; internal init; }

    /// <summary>The largest |R| in the left half plane at |z| = 1e12.</summary>
    public double AtInfinity { get; internal init; }
}
