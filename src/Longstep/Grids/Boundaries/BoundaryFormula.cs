namespace Longstep;

/// <summary>
/// A <see cref="BoundaryRule"/> on one named boundary of a grid, stated once in symbols that each kernel replaces.
/// </summary>
internal sealed class BoundaryFormula : OpenBoundary
{
    private readonly Expr[] symbols;

    public BoundaryFormula(Law law, LawTraits traits, Grid grid, int index, BoundaryRule rule)
        : base(rule, PointOf(law, traits, grid, index), index, Extent(grid, index))
    {
        Closure = law.Fluid is not null && traits.HasDiffusion && !rule.Reflects ? Insulated(Closure) : Closure;
        symbols =
        [
            .. Point.Inner,
            .. Point.Mean,
            .. Point.Start,
            .. Point.Site.Coordinates,
            .. grid.Shape.Axes is null ? Point.Site.Normal : Expr.Symbols(grid.Dimensions),
            Point.Width,
            Point.IsRough,
            Point.IsBalanced,
            .. Point.SeriesRead.Values,
        ];
    }

    /// <summary>
    /// In a kernel: the diffusive flux that the closure adds. Where a fluid is left free, only its slopes across the
    /// boundary are 0. It keeps the stress of those along it, or a sheared flow would spread as a free jet does.
    /// </summary>
    public Expr[] AddedDiffusion(BoundarySite site)
    {
        (Law law, Expr[] added) = (Point.Law, site.Mean(Closure.Flux));
        bool IsFree(int c) => Closure.Passed[c * (law.Size + 1)].IsZero && GivenFlux[c] is null;
        if (Rule.Reflects || !Enumerable.Range(0, law.Size).Any(c => law.IsMotion(c) && IsFree(c)))
        {
            return added;
        }

        Expr[] stress = law.DiffusiveFlux(site.Inner.State, site.SlopesAlong(), site.Inner.Site);
        return Expr.Build(law.Size, c => IsFree(c) ? added[c] + stress[c] : added[c]);
    }

    public Expr[] At(KernelBuilder k, IReadOnlyList<Expr> formulas, BoundaryInputs inputs) =>
        Calculus.Substitute(
            formulas,
            [.. symbols, Point.Length],
            [.. inputs.InOrder, Uses(Point.Length) ? k.Parameter(Length) : 0]
        );

    private static BoundaryPoint PointOf(Law law, LawTraits traits, Grid grid, int index)
    {
        (int size, int dimensions) = (law.Size, grid.Dimensions);
        bool isLattice = grid.Shape.Counts is not null;
        Expr[] inner = Expr.Symbols(size);
        Site site = Site.Symbolic(dimensions) with
        {
            Normal = grid.Shape.Axes is null ? Expr.Symbols(dimensions) : Site.Unit(index / 2, dimensions),
        };
        return new BoundaryPoint
        {
            Law = law,
            Traits = traits,
            Key = "boundary." + grid.Boundaries[index],
            Normal = isLattice && index % 2 == 0 ? -1 : 1,
            X = site.X,
            Site = site,
            Area = 1,
            Width = Expr.Symbol(),
            Length = Expr.Symbol(),
            Start = Expr.Symbols(size),
            Inner = inner,
            Mean = Expr.Symbols(size),
            Diffusion = law.DiffusionMatrix(inner, site),
        };
    }

    /// <summary>
    /// Where no heat may pass, the gas keeps the temperature inside, and only the work of the stress goes through. A
    /// given density would otherwise set a temperature that no heat flux answers, which feeds sound.
    /// </summary>
    private DiffusiveClosure Insulated(DiffusiveClosure closure)
    {
        Law law = Point.Law;
        FluidLayout layout = law.Fluid!.Layout;
        int energy = layout.Energy;
        if (
            !closure.Passed[energy * (law.Size + 1)].IsZero
            || GivenFlux[energy] is not null
            || Array.TrueForAll(closure.Passed, part => part.IsZero)
        )
        {
            return closure;
        }

        (Expr[] inner, Expr[] velocity) = (law.ToPrimitive(Point.Inner), law.ToPrimitive(closure.Value)[law.Motion]);
        Expr[] work = Expr.Build(law.Size, c =>
            Expr.Sum(velocity.Length, axis => velocity[axis] * closure.Passed[(IFluid.Velocity + axis) * law.Size + c])
        );
        return closure with
        {
            Value = law.ToConserved(
                layout.Compose(inner[IFluid.Density], velocity, inner[energy], inner[layout.Tracers])
            ),
            Passed =
            [
                .. closure.Passed[..(energy * law.Size)],
                .. work,
                .. closure.Passed[((energy + 1) * law.Size)..],
            ],
        };
    }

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

/// <summary>The values of the symbols of a <see cref="BoundaryFormula"/> in a kernel.</summary>
internal sealed record BoundaryInputs(
    Expr[] Inner,
    Expr[] Mean,
    Expr[] Start,
    Expr[] Position,
    Expr Time,
    Expr[] Normal,
    Expr Width,
    Expr IsRough,
    Expr IsBalanced,
    Expr[] Series
)
{
    public Expr[] InOrder =>
        [.. Inner, .. Mean, .. Start, .. Position, Time, .. Normal, Width, IsRough, IsBalanced, .. Series];
}
