using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// An open end whose pressure relaxes toward a value, after Rudy and Strikwerda (1980): the sound that enters changes
/// at the rate K (target - p), where K = σ (1 - M²) c / L. A wave of angular frequency ω comes back reduced to 1 /
/// sqrt(1 + (2 ω / K)²). In shallow water the depth stands for the pressure.
/// </summary>
/// <param name="target">The pressure far away.</param>
/// <param name="relaxation">σ.</param>
internal sealed class NonReflectingRule(BoundaryValue target, double relaxation) : BoundaryRule
{
    /// <summary>The σ of Poinsot and Lele (1992).</summary>
    public const double DefaultRelaxation = 0.25;

    public override Expr[] Outside(BoundaryPoint point)
    {
        Law law = point.Law;
        point.Require(
            law.Fluid is not null,
            $"{point.Key} is non-reflecting, which needs a gas or shallow water; use \"outflow\"."
        );
        InputException.RequireNonNegative(relaxation, point.Key + ".relaxation");
        int pressure = law.PrimitiveIndex(law.PositiveNames[^1]);

        // With the element's mean outside, nothing new enters. An excess there tilts the entering wave by twice that
        // over the element, and the wave's own speed turns the tilt into a rate.
        (Expr least, Expr most) = law.Speeds(point.Mean, point.Site);
        Expr leaving = Larger(point.Normal > 0 ? most : -least, 0);
        Expr rateOverSpeed = relaxation * FiniteOrZero(2 * leaving / (most - least)) / point.Length;
        Expr shortfall = target(point) - law.ToPrimitive(point.Inner)[pressure];

        Expr[] state = law.ToPrimitive(point.Mean);
        Expr excess = Smaller(0.5 * point.Width * rateOverSpeed, 1) * shortfall;
        state[pressure] = Larger(state[pressure] + excess, 0.5 * state[pressure]);
        return law.ToConserved(state);
    }
}
