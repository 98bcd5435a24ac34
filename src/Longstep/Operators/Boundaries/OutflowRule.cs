using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// An open end. A flow that starts level there goes on level beyond it, so the waves that enter have no slope.
/// One that starts with a balanced slope, as an atmosphere does, would collapse that way, and meets its initial state
/// instead.
/// </summary>
internal sealed class OutflowRule : BoundaryRule
{
    public override bool IsDriven => false;

    // The trace would let entering waves grow without bound, which the mean does not. Subcells are stable with their
    // own trace, which reflects less of a shock.
    public override Expr[] Outside(BoundaryPoint point) =>
        Build(point.Size, c => If(point.IsBalanced, point.Start[c], If(point.IsRough, point.Inner[c], point.Mean[c])));
}
