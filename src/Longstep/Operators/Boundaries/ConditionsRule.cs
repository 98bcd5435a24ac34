using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// A value, a flux or a gradient for some of the variables. Outside is the inner state with those values put in, so the
/// Riemann flux changes only the waves that enter, and takes the rest from the characteristics that leave.
/// </summary>
internal sealed class ConditionsRule(Func<BoundaryPoint, Condition[]> conditions) : BoundaryRule
{
    public override bool FollowsInner => true;

    /// <summary>The same kind of condition for every conserved variable.</summary>
    public static ConditionsRule ForEach(ConditionKind kind, BoundaryValue[] values) =>
        new(point =>
        {
            IReadOnlyList<string> names = point.Law.ConservedVariables;
            point.Require(
                values.Length == point.Size,
                $"{point.Key} has {values.Length} values; give one for each of {string.Join(", ", names)}."
            );
            return [.. values.Select((value, c) => new Condition(kind, names[c], value))];
        });

    public override Expr[] Outside(BoundaryPoint point) => new GivenValues(point, Demands(point)).Outside();

    public override Expr?[] GivenFlux(BoundaryPoint point)
    {
        Expr?[] flux = new GivenValues(point, Demands(point)).KnownFluxes();
        foreach ((int c, Expr wanted) in OfKind(point, ConditionKind.Flux))
        {
            flux[c] = IsDiffusive(point, wanted) ? 0 : wanted;
        }

        return flux;
    }

    public override DiffusiveClosure Closure(BoundaryPoint point)
    {
        var values = new GivenValues(point, Demands(point));
        DiffusiveClosure closure = DiffusiveClosure.Holding(values.State(), values.Holds);
        (int Variable, Expr Wanted)[] gradients = OfKind(point, ConditionKind.Gradient);
        foreach ((int c, _) in gradients)
        {
            closure.Flux[c] = Sum(gradients.Length, j =>
                point.Diffusion[c * point.Size + gradients[j].Variable] * gradients[j].Wanted
            );
        }

        foreach ((int c, Expr wanted) in OfKind(point, ConditionKind.Flux))
        {
            closure.Flux[c] = IsDiffusive(point, wanted) ? -point.Area * wanted : 0;
        }

        return closure;
    }

    public override Demand[] Demands(BoundaryPoint point)
    {
        Condition[] given = conditions(point);
        foreach (Condition condition in given)
        {
            IEnumerable<string> primitive = condition.Kind == ConditionKind.Value ? point.Law.Variables : [];
            string[] names = [.. primitive.Union(point.Law.ConservedVariables)];
            point.Require(
                names.Contains(condition.Variable),
                $"{point.Key} cannot give the {Names.Of(condition.Kind)} of {condition.Variable}; choose from {string.Join(", ", names)}."
            );
            point.Require(
                given.Count(other => other.Variable == condition.Variable) == 1,
                $"{point.Key} has two conditions for {condition.Variable}; keep one."
            );
        }

        point.Require(
            given.Length <= point.Size,
            $"{point.Key} has {given.Length} conditions, but the law has only {point.Size} variables; remove {given.Length - point.Size}."
        );
        return Array.ConvertAll(given, condition => new Demand(
            condition.Kind,
            condition.Variable,
            condition.Formula(point)
        ));
    }

    // A flux that follows the state may be stiff, as in Robin's condition, so it goes with the implicit part.
    private static bool IsDiffusive(BoundaryPoint point, Expr flux) =>
        point.Traits.HasDiffusion && Calculus.DependsOn([flux], point.Inner);

    private (int Variable, Expr Wanted)[] OfKind(BoundaryPoint point, ConditionKind kind) =>
        [
            .. Demands(point)
                .Where(demand => demand.Kind == kind)
                .Select(demand => (point.Law.ConservedIndex(demand.Name), demand.Wanted)),
        ];
}
