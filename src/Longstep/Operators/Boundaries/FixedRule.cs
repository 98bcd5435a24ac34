namespace Longstep;

/// <summary>The state outside stays the initial one.</summary>
internal sealed class FixedRule : BoundaryRule
{
    public override bool IsDriven => false;

    public override Expr[] Outside(BoundaryPoint point) => point.Start;

    public override DiffusiveClosure Closure(BoundaryPoint point) => DiffusiveClosure.Holding(point.Start, _ => true);
}
