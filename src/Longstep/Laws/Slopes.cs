namespace Longstep;

/// <summary>The gradient of <see cref="Law.Diffused"/>.</summary>
/// <param name="ByAxis">The derivatives of all quantities along each axis.</param>
/// <param name="Spreading">The rate at which a fluid is stretched sideways by a cross-section that widens.</param>
internal sealed record Slopes(Expr[][] ByAxis, Expr Spreading)
{
    /// <summary>Of quantities that change only along a unit vector.</summary>
    public static Slopes Toward(Expr[] normal, Expr[] derivatives) =>
        new(Array.ConvertAll(normal, part => Blocks.Scale(part, derivatives)), 0);

    public Expr[] Along(Expr[] normal) =>
        Expr.Build(ByAxis[0].Length, item => Expr.Sum(normal.Length, axis => normal[axis] * ByAxis[axis][item]));
}
