using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// A large volume of fluid at rest. What it feeds in has sped up without loss, to the velocity inside but no faster
/// than its waves. What flows back meets its pressure.
/// </summary>
/// <param name="values">One for each of <see cref="Law.Variables"/> but the velocity.</param>
internal sealed class ReservoirRule(BoundaryValue[] values) : BoundaryRule
{
    public override bool FollowsInner => true;

    public override Expr[] Outside(BoundaryPoint point)
    {
        (Expr[] target, Expr isChoked) = Target(point);
        Expr[] inner = point.Law.ToPrimitive(point.Inner);
        Expr gain = If(isChoked, 1, 2);
        return point.Law.ToConserved(
            Build(point.Size, c =>
                point.Law.IsMotion(c) ? target[c] : BoundaryPoint.Overshoot(target[c], inner[c], gain, isPositive: true)
            )
        );
    }

    public override DiffusiveClosure Closure(BoundaryPoint point) =>
        DiffusiveClosure.Holding(point.Law.ToConserved(Target(point).State), c => !point.Law.IsMotion(c));

    private (Expr[] State, Expr IsChoked) Target(BoundaryPoint point)
    {
        point.Require(
            point.Law.Fluid is not null,
            $"{point.Key} is a reservoir, which needs a gas or shallow water; give its pressure alone, without a type."
        );
        string names = string.Join(" and ", point.Law.Variables.Where((_, c) => !point.Law.IsMotion(c)));
        point.Require(
            values.Length == point.Size - point.Law.Dimensions,
            $"{point.Key} has {values.Length} values; a reservoir needs {names}."
        );

        IFluid fluid = point.Law.Fluid!;
        List<Expr> atRest = [.. values.Select(value => value(point))];
        atRest.Insert(IFluid.Velocity, 0);
        Expr velocity = point.Site.Along(point.Law.ToPrimitive(point.Inner)[point.Law.Motion]);
        Expr inward = -point.Normal * velocity;
        Expr fastest = fluid.FastestRelease([.. atRest]);
        Expr[] state = fluid.Released([.. atRest], Smaller(Larger(inward, 0), fastest));
        Expr[] flow = Blocks.Scale(-point.Normal * Smaller(inward, fastest), point.Site.Normal);
        return ([state[IFluid.Density], .. flow, .. state[(IFluid.Velocity + 1)..]], inward > fastest);
    }
}
