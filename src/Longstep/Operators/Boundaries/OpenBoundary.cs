namespace Longstep;

/// <summary>A boundary that is not periodic, as the formulas of its rule in the symbols of a point.</summary>
internal abstract class OpenBoundary
{
    // A slope is balanced if less than this part of its flux is left over.
    private const double MostLeftOver = 0.5;

    protected OpenBoundary(BoundaryRule rule, BoundaryPoint point)
    {
        Rule = rule;
        Point = point;
        Outside = rule.Outside(point);
        GivenFlux = rule.GivenFlux(point);
        Closure = rule.Closure(point);
        Demands = rule.Demands(point);
        Series = [.. point.SeriesRead.Keys];
    }

    public BoundaryRule Rule { get; }

    public BoundaryPoint Point { get; }

    public Expr[] Outside { get; }

    public Expr?[] GivenFlux { get; }

    public DiffusiveClosure Closure { get; protected init; }

    public Demand[] Demands { get; }

    /// <summary>The data that are functions of time, and no formulas.</summary>
    public Series[] Series { get; }

    /// <summary>The values, fluxes and gradients that it is given.</summary>
    public Expr[] Data => [.. Demands.Select(demand => demand.Wanted)];

    /// <summary>Everything that the rule computes from its data.</summary>
    public Expr[] Formulas => [.. Outside, .. GivenFlux.OfType<Expr>(), .. Closure.Value, .. Closure.Flux, .. Data];

    public bool UsesTime => Uses(Point.Time);

    public bool DependsOnTime => Series.Length > 0 || UsesTime;

    public bool GivesFlux => Array.Exists(GivenFlux, flux => flux is not null);

    /// <summary>
    /// Whether the initial state has a slope behind a face that a source, the ground or the cross-section holds in
    /// place: (h/2) |mean rate| &lt; ½ |f(end) - f(mean)|, summed over its lines and the variables.
    /// </summary>
    public static bool IsHeld(IEnumerable<LineEnd> lines, Field sizes)
    {
        (double slope, double leftOver, double flux) = (0, 0, 0);
        foreach (LineEnd line in lines)
        {
            foreach (int c in Enumerable.Range(0, sizes.Length).Where(c => sizes[c] > 0))
            {
                slope += Math.Abs(line.Flux[c] - line.FluxOfMean[c]) / sizes[c];
                leftOver += line.Width / 2 * Math.Abs(line.MeanRate[c]) / sizes[c];
                flux += Math.Abs(line.FluxOfMean[c]) / sizes[c];
            }
        }

        return slope > RoundOff.OfSum * flux && leftOver < MostLeftOver * slope;
    }

    public bool Uses(params Expr[] some) => Calculus.DependsOn(Formulas, some);
}

/// <summary>A line of an element's nodes that ends on a boundary.</summary>
/// <param name="Flux">At its end.</param>
/// <param name="FluxOfMean">That of its mean state.</param>
/// <param name="MeanRate">The mean of the right-hand side along it.</param>
/// <param name="Width">Its length.</param>
internal readonly record struct LineEnd(double[] Flux, double[] FluxOfMean, double[] MeanRate, double Width);
