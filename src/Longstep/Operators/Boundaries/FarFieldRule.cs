namespace Longstep;

/// <summary>A whole state outside, of which convection takes in only the waves that enter.</summary>
/// <param name="values">One for each of <see cref="Law.Variables"/>.</param>
/// <param name="isExact">
/// Whether they are the exact solution, so that missing them is an error of the run and not of the case.
/// </param>
internal sealed class FarFieldRule(BoundaryValue[] values, bool isExact = false) : BoundaryRule
{
    public override Expr[] Outside(BoundaryPoint point)
    {
        string names = string.Join(", ", point.Law.Variables);
        point.Require(
            values.Length == point.Size,
            $"{point.Key} has {values.Length} values; give one for each of {names}."
        );
        return point.Law.ToConserved(Expr.Build(point.Size, c => values[c](point)));
    }

    public override DiffusiveClosure Closure(BoundaryPoint point) =>
        DiffusiveClosure.Holding(Outside(point), _ => true);

    public override Demand[] Demands(BoundaryPoint point) =>
        isExact
            ? []
            : [.. values.Select((value, c) => new Demand(ConditionKind.Value, point.Law.Variables[c], value(point)))];
}
