using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The blending coefficient α of an element: its rate is (1 - α) DG + α finite volumes (Hennemann et al. 2021).
/// </summary>
internal static class Blending
{
    /// <summary>α from a roughness, with so many decades of energy between 0 and 1. It is negative below the onset.</summary>
    public static Expr Ramp(Expr roughness, Expr onset, double width) =>
        Smaller((roughness - onset) / ((Math.Pow(10, width / 2) - 1) * onset), 1);

    /// <summary>(1 - α) high + α low. At α = 1 the first may not even be finite, so it is not used.</summary>
    public static Expr Mix(Expr alpha, Expr high, Expr low) =>
        If(alpha >= 1, low, If(alpha > 0, high + alpha * (low - high), high));
}
