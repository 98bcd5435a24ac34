namespace Longstep;

/// <summary>
/// Watches a cylinder or a sphere that is written as sources, -α f(u)/r. The totals weighted by r^α should then be
/// conserved, but the method does not know that, and a shock near the axis can change them.
/// </summary>
internal sealed class AxisDoubts
{
    // Relative to a total. A blast wave's radius is then off by 2% or more.
    private const double MostDrift = 0.1;

    // Relative: numbers that differ by less are the same.
    private const double Agreement = 1e-6;

    private readonly Law law;
    private readonly SpotCheck spots;
    private readonly List<(Radial Radial, double[] Start)> watched = [];

    /// <summary>Watches the sources that have that form, if nothing diffuses.</summary>
    public AxisDoubts(BackEnd operators, SpotCheck spots, NodeState stored)
    {
        this.spots = spots;
        law = operators.Problem.Law;
        bool applies = law.AreaAt is null && operators.Traits is { HasReaction: true, HasDiffusion: false };
        for (int i = 0; applies && operators.Traits.DependsOnPlace && i < law.Dimensions * law.Size; i++)
        {
            if (Fit(i / law.Size, i % law.Size) is { } radial)
            {
                watched.Add((radial, Totals(radial, stored)));
            }
        }
    }

    public string? Find(NodeState stored, NodeState initial, NodeState shown, BoundaryProbe[] probes)
    {
        foreach ((Radial radial, double[] start) in watched)
        {
            double gain = start[1] > 0 ? (Totals(radial, stored)[0] - start[0]) / start[1] : 0;
            if (Math.Abs(gain) > MostDrift && probes.All(probe => IsClosed(probe, radial, initial, shown)))
            {
                double origin = Math.Abs(radial.Origin) < radial.Blur ? 0 : radial.Origin;
                return Doubts.Text(
                    $"the source acts as an area that grows as r^{radial.Power:G3} from {Law.AxisNames[radial.Axis]} = {origin:G6}, but has changed the total {law.ConservedVariables[radial.Variable]} in it by {100 * gain:F0}%; give equation.area instead, which conserves it."
                );
            }
        }

        return null;
    }

    // f / s = -(x - x₀) / α, at three unrelated states and places, so that an agreement is no accident.
    private Radial? Fit(int axis, int c)
    {
        double[] ways = [0.2, 0.5, 0.9];
        double[][] x = spots.Rows([0, 0, 0], i => spots.Grid.Place(0, [ways[i]]));
        double Ratio(int i)
        {
            Expr[] u = Expr.Build(law.Size, other => ways[i] + other * other);
            var at = new Site(Expr.Build(law.Dimensions, d => x[i][d]), ways[i], Site.Unit(axis, law.Dimensions));
            return new Tape([law.Flux(u, at)[c] / law.WholeSource(u, at)[c]], []).Value();
        }

        double PowerTo(int i) => (x[0][axis] - x[i][axis]) / (Ratio(i) - Ratio(0));
        double power = PowerTo(1);
        return Math.Abs(power - PowerTo(2)) < Agreement * power
            ? new(c, axis, x[0][axis] + power * Ratio(0), power, Agreement * Math.Abs(x[2][axis] - x[0][axis]))
            : null;
    }

    /// <summary>Whether a boundary is the axis, a wall that does not push on the variable, or still at rest.</summary>
    private bool IsClosed(BoundaryProbe probe, Radial radial, NodeState initial, NodeState state)
    {
        (BoundaryRule rule, BoundaryPoint point, int c) = (probe.Boundary.Rule, probe.Point, radial.Variable);
        Tape flux = probe.TapeOf(law.Flux(point.Inner, point.Site)[c]);
        bool IsAtRest(BoundaryProbe.Sample sample) =>
            probe.Value(flux) == 0
            && Math.Abs(state(sample.Element, sample.Node)[c] - probe.Inner[c]) <= Agreement * Math.Abs(probe.Inner[c]);
        bool IsShut(BoundaryProbe.Sample sample) =>
            Math.Abs(sample.Place[radial.Axis] - radial.Origin) < radial.Blur || (!rule.Reflects && IsAtRest(sample));
        bool isWall =
            rule is { Reflects: true, IsDriven: false } && law.Mirror(point.Inner, point.Site)[c] == point.Inner[c];
        return isWall || probe.Find(initial, 0, sample => IsShut(sample) ? null : "open").Count == 0;
    }

    /// <summary>The weighted integrals of a variable and of its magnitude.</summary>
    private double[] Totals(Radial radial, NodeState state)
    {
        Grid grid = spots.Grid;
        double[] weights = grid.Cube.Product(grid.Element.Weights);
        ExactSum[] sums = Tally.NewSums(2);
        foreach (int element in spots.Part.Elements)
        {
            double[]? jacobians = grid.Shape.Axes is null ? ElementMetric.Of(grid, element).Jacobians : null;
            double volume = spots.Volume(element);
            for (int node = 0; node < weights.Length; node++)
            {
                double area = Math.Pow(Math.Abs(spots.Node(element, node)[radial.Axis] - radial.Origin), radial.Power);
                double part =
                    area * weights[node] * (jacobians?[node] ?? volume) * state(element, node)[radial.Variable];
                sums[0].Add(part);
                sums[1].Add(Math.Abs(part));
            }
        }

        return new Tally(sums).Complete(spots.Processes);
    }

    /// <summary>A variable whose source is -α f / (x - x₀) along an axis, with x₀ known to within the blur.</summary>
    private sealed record Radial(int Variable, int Axis, double Origin, double Power, double Blur);
}
