namespace Longstep;

/// <summary>Where and when a law's formula is taken, and along which direction.</summary>
/// <param name="Position">The coordinates.</param>
/// <param name="Time">The time.</param>
/// <param name="Normal">
/// The unit vector along which fluxes and speeds are taken. A flux alone takes one of any length.
/// </param>
internal sealed record Site(Expr[] Position, Expr Time, Expr[] Normal)
{
    /// <summary>On a line, toward larger x.</summary>
    public Site(Expr x, Expr time)
        : this([x], time, [1]) { }

    public Expr X => Position[0];

    public int Dimensions => Position.Length;

    /// <summary>The axis along which the normal lies, or -1 if that is not known to be so.</summary>
    public int Axis => Normal.Count(part => !part.IsZero) == 1 ? Array.FindIndex(Normal, part => !part.IsZero) : -1;

    /// <summary>The unknowns of a symbolic site: the coordinates, then the time.</summary>
    public Expr[] Coordinates => [.. Position, Time];

    /// <summary>A site of new unknowns, toward larger x.</summary>
    public static Site Symbolic(int dimensions = 1) =>
        new(Expr.Symbols(dimensions), Expr.Symbol(), Unit(0, dimensions));

    public static Expr[] Unit(int axis, int dimensions) => Expr.Build(dimensions, i => i == axis ? 1 : 0);

    public Site Toward(int axis) => this with { Normal = Unit(axis, Dimensions) };

    /// <summary>What a formula gives along each axis, one after the other.</summary>
    public Expr[] AlongAxes(Func<Site, Expr[]> formula) =>
        [.. Enumerable.Range(0, Dimensions).SelectMany(axis => formula(Toward(axis)))];

    /// <summary>A vector's component along the normal.</summary>
    public Expr Along(Expr[] vector) => Expr.Sum(Normal.Length, i => Normal[i] * vector[i]);

    /// <summary>What is left of a vector without that component.</summary>
    public Expr[] Across(Expr[] vector) =>
        Axis is >= 0 and var axis
            ? Expr.Build(vector.Length, i => i == axis ? 0 : vector[i])
            : Blocks.Subtract(vector, Blocks.Scale(Along(vector), Normal));

    /// <summary>A vector's image in the plane across the normal.</summary>
    public Expr[] Reflect(Expr[] vector) => Blocks.Subtract(Across(vector), Blocks.Scale(Along(vector), Normal));
}
