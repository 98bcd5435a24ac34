namespace Longstep;

/// <summary>Where and when a law's formula is taken, and along which direction.</summary>
/// <param name="Position">The coordinates.</param>
/// <param name="Time">The time.</param>
/// <param name="Normal">The unit vector along which fluxes and speeds are taken.</param>
internal sealed record Site(Expr[] Position, Expr Time, Expr[] Normal)
{
    /// <summary>On a line, toward larger x.</summary>
    public Site(Expr x, Expr time)
        : this([x], time, [1]) { }

    public Expr X => Position[0];

    /// <summary>A site of new unknowns.</summary>
    public static Site Symbolic() => new(Expr.Symbol(), Expr.Symbol());

    /// <summary>A vector's component along the normal.</summary>
    public Expr Along(Expr[] vector) => Expr.Sum(Normal.Length, i => Normal[i] * vector[i]);

    /// <summary>What is left of a vector without that component.</summary>
    public Expr[] Across(Expr[] vector) =>
        Normal.Length == 1 ? [0] : Blocks.Subtract(vector, Blocks.Scale(Along(vector), Normal));

    /// <summary>A vector's image in the plane across the normal.</summary>
    public Expr[] Reflect(Expr[] vector) => Blocks.Subtract(Across(vector), Blocks.Scale(Along(vector), Normal));
}
