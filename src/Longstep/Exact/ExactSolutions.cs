namespace Longstep;

/// <summary>Exact solutions, as functions of x and t that fit <see cref="Problem.Exact"/>.</summary>
public static class ExactSolutions
{
    /// <summary>
    /// The entropy solution of a jump between two constant states on the whole line: for <see cref="Euler"/> (vacuum
    /// included), <see cref="ShallowWater"/> (dry bed included), and any scalar law whose flux depends on the state
    /// alone.
    /// </summary>
    /// <param name="law">A law with no source, diffusion or bed.</param>
    /// <param name="left">The values of <see cref="Law.Variables"/> left of the jump.</param>
    /// <param name="right">Their values from the jump on.</param>
    /// <param name="position">Where the jump is at time 0.</param>
    /// <exception cref="InputException">The law has no exact solver, or a state is not physical.</exception>
    public static Func<double, double, double[]> Riemann(
        Law law,
        IReadOnlyList<double> left,
        IReadOnlyList<double> right,
        double position = 0
    )
    {
        InputException.Require(
            left.Count == law.Size && right.Count == law.Size && left.Concat(right).All(double.IsFinite),
            "exact",
            $"each state needs a finite value for each of {Spelling.List(law.Variables)}."
        );
        RiemannSolution solution = RiemannSolution.Of(law, [.. left], [.. right])
            ?? throw new InputException(
                "an exact Riemann solution needs physical states of Euler, shallow water or a scalar law, with no source, diffusion or bed.",
                "exact"
            );
        return (x, t) => solution.At(x - position, t);
    }

    /// <summary>Becker's viscous shock, which gas enters from the left.</summary>
    /// <param name="law">A gas with a Prandtl number of 0.75.</param>
    /// <param name="mach">The Mach number upstream, relative to the shock.</param>
    /// <param name="density">The density upstream.</param>
    /// <param name="pressure">The pressure upstream.</param>
    /// <param name="position">Where, at time 0, the velocity is halfway between its two ends.</param>
    /// <param name="speed">The velocity of the shock.</param>
    /// <exception cref="InputException">The gas or the state allows no such shock.</exception>
    public static Func<double, double, double[]> Becker(
        NavierStokes law,
        double mach,
        double density = 1,
        double pressure = 1,
        double position = 0,
        double speed = 0
    )
    {
        var shock = new BeckerShock(law, mach, density, pressure, position, speed);
        return (x, t) => [shock.Value(0, x, t), shock.Value(1, x, t), shock.Value(2, x, t)];
    }
}
