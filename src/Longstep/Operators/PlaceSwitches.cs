using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The parts of some of a law's formulas that depend on the place alone and change only in jumps, as x &lt; 1 does.
/// Where they are all the same, the formulas are on one branch.
/// </summary>
internal sealed class PlaceSwitches
{
    private readonly Site site;
    private readonly Expr[] switches;
    private readonly Tape tape;

    public PlaceSwitches(Law law, Func<Expr[], Site, Expr[]> formulas)
    {
        site = Site.Symbolic(law.Dimensions);
        Expr[] u = Symbols(law.Size);
        switches =
        [
            .. from part in Calculus.Order(formulas(u, site))
            where part.Op is Op.Less or Op.LessOrEqual or Op.Floor
            where Calculus.DependsOn([part], site.Position) && !Calculus.DependsOn([part], [.. u, site.Time])
            select part.Op == Op.Floor ? part : Truth(part),
        ];
        tape = new Tape(switches, site.Position);
    }

    public bool Exist => switches.Length > 0;

    /// <summary>Those of the flux, which part materials.</summary>
    public static PlaceSwitches OfFlux(Law law) => new(law, (u, at) => at.AlongAxes(along => law.Flux(u, along)));

    /// <summary>Their values at a point.</summary>
    public double[] At(double[] x) => tape.Evaluate(x);

    /// <summary>Whether one changes inside an element, as far as its nodes and the points between them show.</summary>
    public bool Cut(Grid grid, int element)
    {
        if (!Exist)
        {
            return false;
        }

        double[] points = [.. grid.InnerNodes(element), .. grid.Place(element, grid.Element.WeightEdges[1..^1])];
        double[] first = At(points[..grid.Dimensions]);
        return points.Chunk(grid.Dimensions).Any(x => !At(x).SequenceEqual(first));
    }

    /// <summary>In a kernel: 1 if one differs between two points.</summary>
    public Expr Part(Expr[] from, Expr[] to)
    {
        Expr[] before = Calculus.Substitute(switches, site.Position, from),
            after = Calculus.Substitute(switches, site.Position, to);
        return Sum(switches.Length, i => Abs(after[i] - before[i])) > 0;
    }
}
