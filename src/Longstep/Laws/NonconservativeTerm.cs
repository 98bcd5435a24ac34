namespace Longstep;

/// <summary>A quantity that depends on the place alone. A grid samples it at its nodes, once.</summary>
/// <param name="Key">The key of a case file that gives it, for messages.</param>
/// <param name="At">Its value at a point.</param>
internal sealed record FixedField(string Key, Func<double[], double> At);

/// <summary>One of two nodes that exchange a flux: its <see cref="Law.PairVariables"/> and <see cref="Law.Fields"/>.</summary>
internal sealed record PairNode(Expr[] Variables, params Expr[] Fields);

/// <summary>One side of a face of an element or a subcell.</summary>
/// <param name="State">The conserved state.</param>
/// <param name="Site">Where the law is taken for it, along the face's unit normal.</param>
/// <param name="Fields">The values of <see cref="Law.Fields"/>.</param>
internal sealed record FaceSide(Expr[] State, Site Site, params Expr[] Fields);

/// <summary>
/// A term B ∂w/∂n beside the divergence of the flux, where w may be any function of the state and the fixed fields.
/// Elements and their faces take any such term. Subcells and implicit lines take only a <see cref="Hydrostatics"/>.
/// </summary>
internal abstract class NonconservativeTerm
{
    /// <summary>Whether w may jump, so that the two sides of a face see different fluxes.</summary>
    public virtual bool ActsAtFaces => true;

    /// <summary>
    /// ½ B (w_other - w_own) along a normal of any length: what a node sees besides the two-point flux of the pair.
    /// </summary>
    public abstract Expr[] PairTerm(PairNode own, PairNode other, Expr[] normal, Expr[] flux);

    /// <summary>
    /// The flux that each side of a face sees, from the Riemann flux of two states. Each takes its half of the jump, as
    /// in a path-conservative scheme (Parés 2006).
    /// </summary>
    public virtual (Expr[] Left, Expr[] Right) AtFace(
        Law law,
        FaceSide left,
        FaceSide right,
        Func<Expr[], Expr[], Expr[]> riemannFlux
    )
    {
        PairNode Node(FaceSide side) => new(law.PairVariables(side.State, side.Site), side.Fields);
        return law.SeenByBoth(riemannFlux(left.State, right.State), Node(left), Node(right), left.Site.Normal);
    }
}
