namespace Longstep;

/// <summary>A boundary that is not periodic, as the formulas of its rule in the symbols of a point.</summary>
internal abstract class OpenBoundary
{
    protected OpenBoundary(BoundaryRule rule, BoundaryPoint point, int index, double length)
    {
        Index = index;
        Length = length;
        Rule = rule;
        Point = point;
        Outside = rule.Outside(point);
        GivenFlux = rule.GivenFlux(point);
        Closure = rule.Closure(point);
        Demands = rule.Demands(point);
        Series = [.. point.SeriesRead.Keys];
    }

    /// <summary>Its place among the grid's boundaries.</summary>
    public int Index { get; }

    /// <summary>The value of <see cref="BoundaryPoint.Length"/>.</summary>
    public double Length { get; }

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

    /// <summary>Those in its fluxes.</summary>
    public PlaceSwitches Switches => field ??= new(Point.Site, _ => [.. GivenFlux.OfType<Expr>(), .. Closure.Flux]);

    public bool UsesTime => Uses(Point.Time);

    public bool DependsOnTime => Series.Length > 0 || UsesTime;

    public bool GivesFlux => Array.Exists(GivenFlux, flux => flux is not null);

    public bool Uses(params Expr[] some) => Calculus.DependsOn(Formulas, some);
}
