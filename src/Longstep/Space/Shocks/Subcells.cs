namespace Longstep;

/// <summary>Finite volumes on the subcells of rough elements, blended with DG by each element's share (Hennemann et al. 2021).</summary>
internal abstract unsafe class Subcells(Roughness roughness)
{
    /// <summary>The subcells whose means the polynomial encodes, or null if each node is a subcell itself.</summary>
    public virtual SubcellGrid? Grid => null;

    /// <summary>The elements' shares in the state last viewed, or null if they are all 0.</summary>
    public Field? Shares { get; private set; }

    /// <summary>The state as the law should see it. Valid until the next call.</summary>
    public double* View(double* u, double t)
    {
        Shares = roughness.Sense(u, t) ? roughness.Shares : null;
        return Shares is null ? u : Tame(u, t);
    }

    /// <summary>Blends the finite-volume rate of the state last viewed, which has shares, into its DG rate. Both have the same fluxes on the faces, so it conserves.</summary>
    public abstract void Blend(double* viewed, Field faceFluxes, double t, double* rate);

    /// <summary>The DG rate of a wholly rough element may not even be finite, so it is not used.</summary>
    protected static Expr Mix(Expr share, Expr high, Expr low) => Expr.If(share >= 1, low, Expr.If(share > 0, high + share * (low - high), high));

    protected virtual double* Tame(double* u, double t) => u;
}
