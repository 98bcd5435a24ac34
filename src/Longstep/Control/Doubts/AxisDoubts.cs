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
    private const double Rounding = 1e-6;

    private readonly Discretization space;
    private readonly BoundaryFace axis,
        rim;

    // By variable: α, or null if its source is another.
    private readonly double?[] powers;
    private readonly (double Total, double Size)[] start;
    private readonly double[] rimAtStart;

    private AxisDoubts(Discretization space, BoundaryFace axis)
    {
        (this.space, this.axis, rim) = (space, axis, space.Ends[1 - (int)axis.Side]);
        powers = FindPowers();
        start = [.. Enumerable.Range(0, powers.Length).Select(c => Total(space.Initial, c))];
        rimAtStart = AtRim(space.Initial);
    }

    /// <summary>Null unless the source has a pole at one end, and nothing diffuses.</summary>
    public static AxisDoubts? Of(DgSystem system) =>
        system is { Source.Poles: [var axis], Space: { Section: null, Traits.HasDiffusion: false } }
            ? new AxisDoubts(system.Space, axis)
            : null;

    public string? Find(Field state)
    {
        for (int c = 0; c < powers.Length; c++)
        {
            double gain = (Total(state, c).Total - start[c].Total) / start[c].Size;
            if (powers[c] is { } power && start[c].Size > 0 && Math.Abs(gain) > MostDrift && IsClosed(state, c))
            {
                return Doubts.Text(
                    $"the source acts as an area that grows as r^{power:G3} from x = {X(axis):G6}, but has changed the total {space.Law.ConservedVariables[c]} in it by {100 * gain:F0}%; give equation.area instead, which conserves it."
                );
            }
        }

        return null;
    }

    /// <summary>Whether the far end is a wall, or is still at rest as it began.</summary>
    private bool IsClosed(Field state, int c)
    {
        Expr flux = space.Law.Flux(rim.Point.Start, rim.Point.Site)[c];
        return rim.Rule.Reflects
            ? !rim.Rule.IsDriven && space.Law.MirrorSigns![c] > 0
            : flux.IsZero && Math.Abs(AtRim(state)[c] - rimAtStart[c]) <= Rounding * Math.Abs(rimAtStart[c]);
    }

    private double X(BoundaryFace end) => space.Layout.X(end.Element, end.Node);

    private double[] AtRim(Field state)
    {
        var values = new double[powers.Length];
        space.Layout.ReadNode(state.Span, rim.Element, rim.Node, values);
        return values;
    }

    // At two unrelated states and places, so that an agreement is no accident.
    private double?[] FindPowers()
    {
        (Law law, int size) = (space.Law, space.Law.Size);
        double[] PowersAt(double way)
        {
            double x = double.Lerp(X(axis), X(rim), way);
            (Expr[] u, Site at) = (Expr.Build(size, c => way + c * c), new Site(x, way));
            (Expr[] source, Expr[] flux) = (law.WholeSource(u, at), law.Flux(u, at));
            return new Tape(Expr.Build(size, c => (X(axis) - x) * source[c] / flux[c]), []).Evaluate();
        }

        return
        [
            .. PowersAt(0.6)
                .Zip(PowersAt(0.9), double? (near, far) => Math.Abs(near - far) < Rounding * near ? near : null),
        ];
    }

    /// <summary>The weighted integrals of a variable and of its magnitude.</summary>
    private (double Total, double Size) Total(Field state, int c)
    {
        Layout layout = space.Layout;
        (double total, double size) = (0, 0);
        for (int i = 0; i < layout.Mesh.NodeCount && powers[c] is { } power; i++)
        {
            (int element, int node) = Math.DivRem(i, layout.Nodes);
            double area = Math.Pow(Math.Abs(layout.X(element, node) - X(axis)), power);
            double weight = area * layout.Element.Weights[node] * layout.Mesh.Width(element);
            double part = weight * state[layout.StateIndex(element, node, c)];
            (total, size) = (total + part, size + Math.Abs(part));
        }

        return (total, size);
    }
}
