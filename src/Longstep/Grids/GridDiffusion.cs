namespace Longstep;

/// <summary>A term of second order on a grid: the law's own diffusion, or that of a Lax-Wendroff step.</summary>
/// <param name="Diffused">The quantities whose slopes drive it.</param>
/// <param name="Flux">Its flux along a normal of any length.</param>
/// <param name="Penalty">The penalty on jumps, relative to the one that the lifted jumps imply.</param>
/// <param name="IsPhysical">
/// Whether it is the law's. The other kind takes no flux from the boundaries' data, and acts along each line alone.
/// </param>
internal sealed record GridDiffusion(
    Func<Expr[], Expr[]> Diffused,
    Func<Expr[], Slopes, Site, Expr[]> Flux,
    double Penalty,
    bool IsPhysical
)
{
    /// <summary>Its small penalty gives the full order.</summary>
    public static GridDiffusion Of(Law law) => new(law.Diffused, law.DiffusiveFlux, 0.1, IsPhysical: true);

    /// <summary>
    /// The paper's term for θ = 1, and with its penalty. It is doubled in each direction, which stands in for the mixed
    /// derivatives. With those themselves, the jumps in the corners of elements are unstable.
    /// </summary>
    public static GridDiffusion LaxWendroff(Law law, ImplicitOperator kind)
    {
        Expr[] Flux(Expr[] u, Slopes slopes, Site at)
        {
            Expr length = Blocks.Length(at.Normal);
            Site unit = at with
            {
                Normal = at.Axis >= 0 ? Site.Unit(at.Axis, at.Dimensions) : Blocks.Scale(1 / length, at.Normal),
            };
            Expr[] matrix = kind == ImplicitOperator.SpectralRadius ? [law.MaxSpeed(u, unit)] : law.Jacobian(u, unit);
            return Blocks.Apply(matrix, Blocks.Apply(matrix, slopes.Along(at.Normal)));
        }

        return new(u => u, Flux, 1, IsPhysical: false);
    }
}
