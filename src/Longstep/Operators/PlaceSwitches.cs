using static Longstep.Expr;

namespace Longstep;

/// <summary>The part of a cell in which some switches all keep their values.</summary>
/// <param name="X">A point in it.</param>
/// <param name="Part">Its volume over the cell's.</param>
internal readonly record struct Branch(double[] X, double Part);

/// <summary>
/// The parts of some formulas that depend on the place alone and change only in jumps, as x &lt; 1 does.
/// Where they are all the same, the formulas are on one branch.
/// </summary>
internal sealed class PlaceSwitches
{
    private readonly Site site;
    private readonly Expr[] switches;
    private readonly Tape tape;

    public PlaceSwitches(Law law, Func<Expr[], Site, Expr[]> formulas)
        : this(Site.Symbolic(law.Dimensions), at => formulas(Symbols(law.Size), at)) { }

    public PlaceSwitches(Site site, Func<Site, Expr[]> formulas)
    {
        this.site = site;
        switches =
        [
            .. from part in Calculus.Order(formulas(site))
            where part.Op is Op.Less or Op.LessOrEqual or Op.Floor
            let read = Calculus.Order([part]).FindAll(inner => inner.Op == Op.Symbol)
            where read.Count > 0 && read.TrueForAll(site.Position.Contains)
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

    /// <summary>Those in a cell of an element, the largest first.</summary>
    public Branch[] Branches(ElementQuadrature quadrature, Interval[] cell) =>
        [
            .. quadrature
                .On(cell, At, spreads: new double[switches.Length])
                .Where(sample => sample.Weight > 0)
                .GroupBy(sample => string.Join(' ', sample.Values))
                .Select(samples => Merge([.. samples]))
                .OrderByDescending(branch => branch.Part),
        ];

    /// <summary>In a kernel: 1 if one differs between two points.</summary>
    public Expr Part(Expr[] from, Expr[] to)
    {
        Expr[] before = Calculus.Substitute(switches, site.Position, from),
            after = Calculus.Substitute(switches, site.Position, to);
        return Sum(switches.Length, i => Abs(after[i] - before[i])) > 0;
    }

    // At the centroid, unless the branch curves around that.
    private Branch Merge(WeightedSample[] samples)
    {
        double part = samples.Sum(sample => sample.Weight);
        double[] centroid = [.. samples[0].X.Select((_, axis) => samples.Sum(one => one.Weight * one.X[axis]) / part)];
        bool isInside = At(centroid).SequenceEqual(samples[0].Values);
        return new(isInside ? centroid : samples.MaxBy(sample => sample.Weight).X, part);
    }
}
