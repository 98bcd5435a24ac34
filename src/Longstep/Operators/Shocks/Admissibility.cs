using static System.FormattableString;
using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Which states a run may go on from: those that are finite, bounded, positive where they must be, and hyperbolic. A
/// kernel finds those that may not be, and <see cref="Cause"/> then says why.
/// </summary>
internal sealed class Admissibility(Law law, LawTraits traits, Ranges ranges)
{
    // Left alone, a scalar obeys a maximum principle, and a system stays far below this multiple of its first size too.
    private const double ScalarGrowth = 1e3,
        SystemGrowth = 1e10,
        Unbounded = 1e290;

    private readonly Field limits = Field.Of([.. Enumerable.Repeat(Unbounded, law.Size + 1)]);

    /// <summary>The bound on each variable's magnitude, and then the floor of the positive quantities.</summary>
    public Field Limits
    {
        get
        {
            limits[law.Size] = traits.MayVanish ? -RoundOff.OfRun * ranges.PositiveSize : double.Epsilon;
            return limits;
        }
    }

    /// <summary>The positive quantities, and then the fastest wave along each axis.</summary>
    private Tape Quantities
    {
        get
        {
            if (field is null)
            {
                Expr[] u = Symbols(law.Size);
                Site at = Site.Symbolic(law.Dimensions);
                field = new Tape(
                    [.. law.Positives(u), .. at.AlongAxes(along => [law.MaxSpeed(u, along)])],
                    [.. u, .. at.Coordinates]
                );
            }

            return field;
        }
    }

    /// <summary>For a run that nothing drives, with any extremes of its initial state that the ranges lack.</summary>
    public void BoundGrowth(ReadOnlySpan<double> extremes = default)
    {
        double growth = law.Size == 1 && !traits.CanBalance ? ScalarGrowth : SystemGrowth;
        foreach ((int c, double size) in ranges.InitialSizes.Index())
        {
            double first = extremes.IsEmpty ? size : Math.Max(size, Math.Max(extremes[2 * c], extremes[2 * c + 1]));
            limits[c] = first > 0 ? growth * first : Unbounded;
        }
    }

    /// <summary>In a kernel, with any rate that follows the waves, and with the <see cref="Limits"/>.</summary>
    public Expr Holds(Expr[] u, Expr rate, Address limits) =>
        Build(law.Size, c => Abs(u[c]) < limits[c])
            .Concat(law.Positives(u).Select(positive => positive >= limits[law.Size]))
            .Aggregate(rate < double.PositiveInfinity, (all, one) => all & one);

    /// <summary>In a kernel: 1 where only <see cref="Cause"/> can tell whether the law is hyperbolic.</summary>
    public Expr IsDoubtful(Expr[] u, Site at) =>
        at.AlongAxes(along => [law.HyperbolicityDoubt(u, along)]).Aggregate((any, one) => any | one);

    /// <summary>Why a state is not admissible, or null if it is.</summary>
    public string? Cause(double[] u, double[] x, double t)
    {
        for (int c = 0; c < law.Size; c++)
        {
            if (!(Math.Abs(u[c]) < limits[c]))
            {
                string name = law.ConservedVariables[c];
                return double.IsFinite(u[c]) ? Invariant($"{name} has blown up to {u[c]:G3}") : $"{name} is not finite";
            }
        }

        double[] found = Quantities.Evaluate([.. u, .. x, t]);
        for (int j = 0; j < traits.Positives; j++)
        {
            if (!(found[j] >= Limits[law.Size]))
            {
                return Invariant($"{law.PositiveNames[j]} is {found[j]:G3}, which is not positive");
            }
        }

        return law.NotHyperbolic(u, x, t)?.TrimEnd('.')
            ?? (
                found.Skip(traits.Positives).All(double.IsFinite)
                    ? null
                    : Invariant($"the flux or its wave speed is not finite at {law.ConservedVariables[0]} = {u[0]:G6}")
            );
    }
}
