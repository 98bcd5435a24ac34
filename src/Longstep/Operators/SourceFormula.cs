using static Longstep.Expr;

namespace Longstep;

/// <summary>A law's source, with what its value at a point would get wrong: dry land, poles and switches.</summary>
internal class SourceFormula
{
    // A source has a pole at a node if it falls by the second factor within the first part of the way to the next.
    private const double Nearby = 1e-4,
        SingularFall = 10;

    private readonly Law law;
    private readonly LawTraits traits;
    private readonly Site site;

    public SourceFormula(Law law, LawTraits traits)
    {
        (this.law, this.traits, site) = (law, traits, Site.Symbolic(law.Dimensions));
        Switches = new PlaceSwitches(law, law.WholeSource);
    }

    public PlaceSwitches Switches { get; }

    // The source and its Jacobian where all of the law's variables are 1.
    private Tape Probe => field ??= ProbeAt(law.ToConserved(Build(law.Size, _ => 1)), site with { Time = 0 });

    /// <summary>
    /// The source at a state. Where there is nothing, as on dry land, a term that is not defined is 0.
    /// </summary>
    public Expr[] At(Expr[] u, Site at)
    {
        Expr[] source = law.WholeSource(traits.WithoutRounding(u), at);
        Expr isEmpty = traits.VanishingVariables.Aggregate((Expr)0, (any, c) => any | u[c] <= 0);
        return Array.ConvertAll(source, term => term.IsConstant ? term : If(isEmpty & !IsFinite(term), 0, term));
    }

    public Expr[] Jacobian(Expr[] u, Site at) =>
        Array.ConvertAll(Calculus.JacobianAt(state => At(state, at), u), entry =>
            entry.IsConstant ? entry : FiniteOrZero(entry)
        );

    /// <summary>Whether a node on a boundary lies on a pole, as 1/x has on an axis. It then takes the source of the next node.</summary>
    public bool HasPole(double[] x, double[] next) =>
        Probe
            .Evaluate(x)
            .Zip(Probe.Evaluate([.. x.Zip(next, (from, to) => double.Lerp(from, to, Nearby))]))
            .Any(pair => pair.Second != 0 && Math.Abs(pair.First) > SingularFall * Math.Abs(pair.Second));

    /// <summary>
    /// The other branches in a cell of an element that a switch cuts, the largest first. With the mean
    /// s(x) + Σ part (s(X) - s(x)) in place of s(x), the totals gain what the source gives, wherever its edges lie.
    /// </summary>
    public Branch[] Branches(ElementQuadrature quadrature, Interval[] cell, double[] x) =>
        Array.FindAll(Switches.Branches(quadrature, cell), branch =>
            !Switches.At(branch.X).SequenceEqual(Switches.At(x))
        );

    private Tape ProbeAt(Expr[] u, Site at) => new([.. At(u, at), .. Jacobian(u, at)], at.Position);
}
