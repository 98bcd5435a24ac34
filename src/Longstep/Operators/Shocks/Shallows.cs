using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// What "nearly dry" means for a fluid that can run dry. There the velocity is a quotient of two errors, and must be
/// bounded.
/// </summary>
internal static class Shallows
{
    // Relative to the greatest depth: water below the first is nearly dry, and below the second it is a film at rest.
    public const double NearlyDry = 1e-3;
    private const double Film = 1e-9;

    // A dam break's front runs at twice the speed of the waves behind it.
    private const double FrontSpeed = 2;

    /// <summary>In a kernel, with the largest magnitude of each variable.</summary>
    public static Expr IsNearlyDry(Expr depth, Address sizes) => depth <= NearlyDry * sizes[IFluid.Density];

    /// <summary>
    /// A state without what rounding took below 0, and in nearly dry water with no more discharge than a front has.
    /// </summary>
    public static Expr[] Bounded(Law law, LawTraits traits, Expr[] state, Address sizes)
    {
        Expr[] u = traits.WithoutRounding(state);
        return Build(u.Length, c => traits.RunsDry && law.IsMotion(c) ? Flow(u[IFluid.Density], u[c], sizes) : u[c]);
    }

    private static Expr Flow(Expr depth, Expr flow, Address sizes)
    {
        Expr most = FrontSpeed * sizes[IFluid.Velocity] / sizes[IFluid.Density] * depth;
        Expr bounded = If(depth > Film * sizes[IFluid.Density], Smaller(Larger(flow, -most), most), 0);
        return If(IsNearlyDry(depth, sizes), bounded, flow);
    }
}
