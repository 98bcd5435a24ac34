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

    /// <summary>In a kernel, with <see cref="Magnitudes.Sizes"/>.</summary>
    public static Expr IsNearlyDry(Expr depth, Address sizes) => depth <= NearlyDry * sizes[IFluid.Density];

    /// <summary>A component of the discharge, cut down in nearly dry water to what a front could have.</summary>
    public static Expr BoundedFlow(Expr[] u, Address sizes, int axis = 0)
    {
        (Expr depth, Expr flow) = (u[IFluid.Density], u[IFluid.Velocity + axis]);
        Expr most = FrontSpeed * sizes[IFluid.Velocity] / sizes[IFluid.Density] * depth;
        Expr bounded = If(depth > Film * sizes[IFluid.Density], Smaller(Larger(flow, -most), most), 0);
        return If(IsNearlyDry(depth, sizes), bounded, flow);
    }
}
