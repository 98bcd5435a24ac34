namespace Longstep;

/// <summary>What rounding can leave in a number, relative to its size. Anything smaller counts as 0.</summary>
internal static class RoundOff
{
    /// <summary>After a few operations.</summary>
    public const double OfValue = 1e-15;

    /// <summary>After a formula of some dozen operations.</summary>
    public const double OfFormula = 1e-14;

    /// <summary>After a sum over an element or a step.</summary>
    public const double OfSum = 1e-13;

    /// <summary>After many steps, or a linear solve.</summary>
    public const double OfRun = 1e-12;
}
