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
                c == IFluid.Velocity ? target[c] : BoundaryPoint.Overshoot(target[c], inner[c], gain, isPositive: true)
            )
        );
    }

    public override DiffusiveClosure Closure(BoundaryPoint point) =>
        DiffusiveClosure.Holding(point.Law.ToConserved(Target(point).State), c => c != IFluid.Velocity);

    private (Expr[] State, Expr IsChoked) Target(BoundaryPoint point)
    {
        point.Require(
            point.Law.Fluid is not null,
            $"{point.Key} is a reservoir, which needs a gas or shallow water; give its pressure alone, without a type."
        );
        string names = string.Join(" and ", point.Law.Variables.Where((_, c) => c != IFluid.Velocity));
        point.Require(
            values.Length == point.Size - 1,
            $"{point.Key} has {values.Length} values; a reservoir needs {names}."
        );

        IFluid fluid = point.Law.Fluid!;
        List<Expr> atRest = [.. values.Select(value => value(point))];
        atRest.Insert(IFluid.Velocity, 0);
        Expr velocity = point.Law.ToPrimitive(point.Inner)[IFluid.Velocity];
        Expr inward = -point.Normal * velocity;
        Expr fastest = fluid.FastestRelease([.. atRest]);
        Expr[] state = fluid.Released([.. atRest], Smaller(Larger(inward, 0), fastest));
        state[IFluid.Velocity] = -point.Normal * Smaller(inward, fastest);
        return (state, inward > fastest);
    }
}
