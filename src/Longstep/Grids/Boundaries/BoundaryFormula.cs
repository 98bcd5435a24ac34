namespace Longstep;

/// <summary>
/// A <see cref="BoundaryRule"/> on one named boundary of a grid, stated once in symbols that each kernel replaces.
/// </summary>
internal sealed class BoundaryFormula
{
    private readonly Expr[] symbols;

    public BoundaryFormula(Law law, LawTraits traits, Grid grid, int index, BoundaryRule rule)
    {
        (Index, Rule, int size, int dimensions) = (index, rule, law.Size, grid.Dimensions);
        bool isLattice = grid.Shape.Counts is not null;
        Expr[] normal = Expr.Symbols(dimensions),
            inner = Expr.Symbols(size);
        Site site = Site.Symbolic(dimensions) with
        {
            Normal = grid.Shape.Axes is null ? normal : Site.Unit(index / 2, dimensions),
        };
        Point = new BoundaryPoint
        {
            Law = law,
            Traits = traits,
            Key = "boundary." + grid.Boundaries[index],
            Normal = isLattice && index % 2 == 0 ? -1 : 1,
            X = site.X,
            Site = site,
            Area = 1,
            Width = Expr.Symbol(),
            Length = Extent(grid, index),
            Start = Expr.Symbols(size),
            Inner = inner,
            Mean = Expr.Symbols(size),
            Diffusion = law.DiffusionMatrix(inner, site),
        };
        Outside = rule.Outside(Point);
        GivenFlux = rule.GivenFlux(Point);
        Closure = rule.Closure(Point);
        Demands = rule.Demands(Point);
        Series = [.. Point.SeriesRead.Keys];
        symbols =
        [
            .. inner,
            .. Point.Mean,
            .. Point.Start,
            .. site.Coordinates,
            .. normal,
            Point.Width,
            Point.IsRough,
            Point.IsBalanced,
            .. Point.SeriesRead.Values,
        ];
    }

    /// <summary>Its place among the grid's boundaries.</summary>
    public int Index { get; }

    public BoundaryRule Rule { get; }

    public BoundaryPoint Point { get; }

    public Expr[] Outside { get; }

    public Expr?[] GivenFlux { get; }

    public DiffusiveClosure Closure { get; }

    public Demand[] Demands { get; }

    public Series[] Series { get; }

    /// <summary>Everything that the rule computes from its data.</summary>
    public Expr[] All =>
        [
            .. Outside,
            .. GivenFlux.OfType<Expr>(),
            .. Closure.Value,
            .. Closure.Flux,
            .. Demands.Select(demand => demand.Wanted),
        ];

    public bool DependsOnTime => Series.Length > 0 || Uses(Point.Time);

    public bool Uses(params Expr[] some) => Calculus.DependsOn(All, some);

    public Expr[] At(IReadOnlyList<Expr> formulas, BoundaryInputs<Expr> inputs) =>
        Calculus.Substitute(formulas, symbols, inputs.InOrder);

    /// <summary>For <see cref="BoundaryInputs{T}.InOrder"/>.</summary>
    public Tape TapeOf(IReadOnlyList<Expr> formulas) => new(formulas, symbols);

    /// <summary>The length of a box across the boundary; otherwise the domain's longest extent.</summary>
    private static double Extent(Grid grid, int index)
    {
        if (grid.Shape.Axes?[index / 2] is { } mesh)
        {
            return mesh.Right - mesh.Left;
        }

        const int Samples = 1000;
        int spacing = grid.Elements / Samples + 1;
        double[][] corners =
        [
            .. Enumerable
                .Range(0, grid.Elements / spacing)
                .SelectMany(i => grid.Place(i * spacing, [-1, 1]).Chunk(grid.Dimensions)),
        ];
        return Enumerable.Range(0, grid.Dimensions).Max(axis => corners.Max(x => x[axis]) - corners.Min(x => x[axis]));
    }
}

/// <summary>The values of the symbols of a <see cref="BoundaryFormula"/>, as numbers or in a kernel.</summary>
internal sealed record BoundaryInputs<T>(
    T[] Inner,
    T[] Mean,
    T[] Start,
    T[] Position,
    T Time,
    T[] Normal,
    T Width,
    T IsRough,
    T IsBalanced,
    T[] Series
)
{
    public T[] InOrder =>
        [.. Inner, .. Mean, .. Start, .. Position, Time, .. Normal, Width, IsRough, IsBalanced, .. Series];
}
