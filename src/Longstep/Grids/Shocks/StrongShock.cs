using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Whether a subcell of a fluid lies within a strong shock, from the primitive variables of its two neighbours on a
/// line. It does so by the product of both measures, each from 0 to 1.
/// </summary>
internal static class StrongShock
{
    // Of pressures, or of depths: a shock counts from the first ratio on, and fully from the second.
    private const double WeakRatio = 2,
        StrongRatio = 4;

    // The states within a smeared shock meet the jump conditions only roughly.
    private const double Leeway = 2;

    public static Expr Steepness(Law law, Expr[] before, Expr[] after)
    {
        int pressure = law.PrimitiveIndex(law.PositiveNames[^1]);
        Expr ratio = Ratio(Larger(before[pressure], after[pressure]), Smaller(before[pressure], after[pressure]));
        return Larger(Smaller((ratio - WeakRatio) * (1 / (StrongRatio - WeakRatio)), 1), 0);
    }

    /// <summary>
    /// How far the velocity jumps as it would in a shock, where (Δv)² = -Δp Δ(1/ρ). A shore or the edge of a vacuum is
    /// steep too, but falls far short of that.
    /// </summary>
    public static Expr Likeness(Law law, Expr[] before, Expr[] after)
    {
        Expr Pressure(Expr[] state) =>
            law.PressureFlux(law.ToConserved(state[..law.Size]), Site.Symbolic(law.Dimensions))[IFluid.Velocity];
        Expr[] slip = Blocks.Subtract(after[law.Motion], before[law.Motion]);
        (Expr one, Expr other) = (before[IFluid.Density], after[IFluid.Density]);
        Expr needed = Abs((Pressure(after) - Pressure(before)) * (other - one));
        return Smaller(Ratio(Leeway * one * other * Blocks.Dot(slip, slip), needed), 1);
    }
}
