namespace Longstep;

/// <summary>A number that a boundary is given: a formula in what is known there.</summary>
internal delegate Expr BoundaryValue(BoundaryPoint point);

/// <summary>
/// A point of a boundary, as the symbols and constants in which a <see cref="BoundaryRule"/> states its formulas.
/// </summary>
internal sealed class BoundaryPoint
{
    private readonly Dictionary<Series, Expr> read = [];

    public required Law Law { get; init; }

    public required LawTraits Traits { get; init; }

    /// <summary>The boundary's key in a case file, for messages.</summary>
    public required string Key { get; init; }

    /// <summary>
    /// 1 if the normal of <see cref="Site"/> points out of the domain, and -1 if it points in, as at the left end.
    /// </summary>
    public required double Normal { get; init; }

    public required Expr X { get; init; }

    /// <summary>The cross-section, which <see cref="Diffusion"/> and diffusive fluxes include.</summary>
    public required double Area { get; init; }

    /// <summary>The width of the element inside.</summary>
    public required Expr Width { get; init; }

    /// <summary>The length of the domain.</summary>
    public required Expr Length { get; init; }

    /// <summary>The conserved state inside at time 0.</summary>
    public required Expr[] Start { get; init; }

    /// <summary>The conserved state inside.</summary>
    public required Expr[] Inner { get; init; }

    /// <summary>The mean of the element inside, on the line that ends here.</summary>
    public required Expr[] Mean { get; init; }

    /// <summary>The diffusion matrix inside, row by row.</summary>
    public required Expr[] Diffusion { get; init; }

    /// <summary>
    /// Where the law is taken: just inside, and toward a larger coordinate. On a mesh from a file the normal points
    /// out.
    /// </summary>
    public required Site Site { get; init; }

    public Expr[] Position => [X, .. Site.Position[1..]];

    public Expr Time => Site.Time;

    /// <summary>1 if the element inside is wholly on subcells.</summary>
    public Expr IsRough { get; init; } = Expr.Symbol();

    /// <summary>
    /// 1 if the initial state has a slope here that a source, gravity or the cross-section holds in place.
    /// </summary>
    public Expr IsBalanced { get; init; } = Expr.Symbol();

    /// <summary>The series that the formulas have read so far, each with the symbol for its value.</summary>
    public IReadOnlyDictionary<Series, Expr> SeriesRead => read;

    public int Size => Law.Size;

    public static BoundaryValue Reader(Series series) => point => point.Read(series);

    /// <summary>
    /// A fluid's state in <see cref="Law.Variables"/>, with another velocity along the site's normal.
    /// </summary>
    public Expr[] WithNormalVelocity(Expr[] state, Expr along)
    {
        Expr[] velocity = Blocks.AddScaled(Site.Across(state[Law.Motion]), along, Site.Normal);
        return [state[IFluid.Density], .. velocity, .. state[Law.Motion.End..]];
    }

    /// <summary>The fastest that a wave of a state runs into the domain.</summary>
    public Expr InwardSpeed(Expr[] state) =>
        Law.Speeds(state, Site) is var speeds && Normal > 0 ? -speeds.Least : speeds.Most;

    public void Require(bool condition, FormattableString cause) => InputException.Require(condition, Key, cause);

    /// <summary>
    /// The value outside that makes a face's Riemann problem take on <paramref name="target"/>. A gain of 2 is the
    /// mirror image, which suits a variable that the entering and the leaving waves carry in equal parts.
    /// </summary>
    public static Expr Overshoot(Expr target, Expr inner, Expr gain, bool isPositive)
    {
        Expr excess = (gain - 1) * (target - inner);
        Expr room = 0.5 * Expr.Abs(target);
        return target + (isPositive ? Expr.Smaller(Expr.Larger(excess, -room), room) : excess);
    }

    private Expr Read(Series series)
    {
        if (!read.TryGetValue(series, out Expr? symbol))
        {
            read[series] = symbol = Expr.Symbol();
        }

        return symbol;
    }
}
