namespace Longstep;

/// <summary>
/// A user's own rule: the state outside, from the one inside. Diffusion holds each variable that the rule changes at
/// the mean of the two, and lets none of the others through.
/// </summary>
internal sealed class CustomRule(BoundaryFormulas outside) : BoundaryRule
{
    public override Expr[] Outside(BoundaryPoint point)
    {
        Expr[] state = outside(
            [.. point.Inner],
            point.Position,
            point.Time,
            Blocks.Scale(point.Normal, point.Site.Normal)
        );
        string names = string.Join(", ", point.Law.ConservedVariables);
        point.Require(
            state.Length == point.Size,
            $"{point.Key} has {state.Length} formulas; give one for each of {names}."
        );
        return state;
    }

    public override DiffusiveClosure Closure(BoundaryPoint point)
    {
        Expr[] outer = Outside(point),
            inner = point.Inner;
        bool IsChanged(int c) => !ReferenceEquals(outer[c], inner[c]);
        return DiffusiveClosure.Holding(
            Expr.Build(point.Size, c => IsChanged(c) ? 0.5 * (inner[c] + outer[c]) : inner[c]),
            IsChanged
        );
    }
}
