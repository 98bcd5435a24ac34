using static Longstep.Expr;

namespace Longstep;

/// <summary>What a reconstruction limits for a law. This version limits each conserved variable alone.</summary>
internal class Limiting(Law law)
{
    // The part of its mean that a positive quantity keeps at an edge: more if the flux divides by it, less if it has a
    // pressure to stop it.
    private const double DivisorPart = 0.25,
        PositivePart = 0.05;

    /// <summary>How far beyond the usual TVD bound, which is 1, an edge may go.</summary>
    public virtual double Steepness => 1;

    public Law Law => law;

    public virtual Expr[] Variables(Expr[] conserved) => conserved;

    /// <summary>The inverse of <see cref="Variables"/>.</summary>
    public virtual Expr[] State(Expr[] variables) => variables;

    /// <summary>Maps between changes of <see cref="Variables"/> and the strengths of the waves, near a state.</summary>
    public virtual (Func<Expr[], Expr[]> ToWaves, Func<Expr[], Expr[]> FromWaves) Waves(Expr[] state, Site at) =>
        (same => same, same => same);

    /// <summary>Whether a wave keeps its smooth extrema, which only one that forms no shocks can afford.</summary>
    public virtual bool KeepsExtrema(int wave) => false;

    /// <summary>How much of its slopes a cell gives up, from the variables of its neighbours.</summary>
    public virtual Expr Flattening(Expr[] before, Expr[] after, Site at) => 0;

    /// <summary>
    /// The conserved state at an edge, kept admissible, from the variables there and in the cells on both sides.
    /// </summary>
    public virtual Expr[] Conserved(Expr[] edge, Expr[] own, Expr[] neighbour, LawTraits traits)
    {
        // Limiting each variable alone does not bound a pressure.
        Expr[] atEdge = law.PositiveSigns(edge),
            atMean = law.PositiveSigns(own);
        double part =
            traits.DividesByState ? DivisorPart
            : traits.MayVanish ? 0
            : PositivePart;
        Expr isGood = 1;
        for (int j = 0; j < atEdge.Length; j++)
        {
            isGood &= atEdge[j] >= part * atMean[j];
        }

        return Build(own.Length, c => If(isGood, edge[c], own[c]));
    }
}

/// <summary>Limits each primitive variable of a fluid alone.</summary>
internal class FluidLimiting(Law law) : Limiting(law)
{
    public override Expr[] Variables(Expr[] conserved) => Law.ToPrimitive(conserved);

    public override Expr[] State(Expr[] variables) => Law.ToConserved(variables);

    // The waves together may go further than each alone.
    public override Expr[] Conserved(Expr[] edge, Expr[] own, Expr[] neighbour, LawTraits traits) =>
        Law.ToConserved(
            Build(edge.Length, c =>
                Law.PositiveNames.Contains(Law.Variables[c])
                    ? Larger(edge[c], 0.5 * Smaller(own[c], neighbour[c]))
                    : edge[c]
            )
        );
}
