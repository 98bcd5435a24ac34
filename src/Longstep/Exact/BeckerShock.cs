namespace Longstep;

/// <summary>
/// Becker's (1922) viscous shock: with a Prandtl number of 3/4 the total enthalpy is uniform, and the profile has a
/// closed form.
/// </summary>
internal sealed class BeckerShock
{
    private readonly double gamma;
    private readonly double position;
    private readonly double speed;
    private readonly double massFlux;
    private readonly double enthalpy;
    private readonly double thickness;

    // The velocities far from the shock, in its own frame.
    private readonly double inflow;
    private readonly double outflow;

    public BeckerShock(NavierStokes law, double mach, double density, double pressure, double position, double speed)
    {
        InputException.Require(
            Math.Abs(law.Prandtl - 0.75) < 1e-14,
            "equation.prandtl",
            $"Becker's shock is exact only for a Prandtl number of 0.75, not {law.Prandtl}; set it so, or drop exact.becker."
        );
        InputException.Require(
            mach is > 1 and < 1e6,
            "exact.becker.mach",
            $"exact.becker.mach is {mach}; it must be above 1 and below 1e6."
        );
        (gamma, this.position, this.speed) = (law.Gamma, position, speed);
        double soundSquared =
            gamma
            * InputException.RequirePositive(pressure, "exact.becker.p")
            / InputException.RequirePositive(density, "exact.becker.rho");
        inflow = mach * Math.Sqrt(soundSquared);
        outflow = inflow * (gamma - 1 + 2 / (mach * mach)) / (gamma + 1);
        massFlux = density * inflow;
        enthalpy = soundSquared / (gamma - 1) + inflow * inflow / 2;
        thickness =
            8
            * gamma
            * InputException.RequirePositive(law.Viscosity, "equation.viscosity")
            / (3 * (gamma + 1) * massFlux);
    }

    /// <summary>rho, v or p, for <paramref name="variable"/> 0, 1 or 2.</summary>
    public double Value(int variable, double x, double t)
    {
        double v = Velocity(x - position - speed * t);
        return variable == 0 ? massFlux / v
            : variable == 1 ? v + speed
            : massFlux / v * (gamma - 1) / gamma * (enthalpy - v * v / 2);
    }

    // With v = outflow + (inflow - outflow) / (1 + e^z), the offset is a concave, rising function of z, so Newton's
    // method cannot fail.
    private double Velocity(double offset)
    {
        double drop = inflow - outflow,
            target = drop * (offset / thickness - Math.Log(2));
        double z = target / (target < 0 ? inflow : outflow);
        if (Math.Abs(z) > 40)
        {
            return z < 0 ? inflow : outflow;
        }

        for (int i = 0; i < 50; i++)
        {
            double reached = z * (z < 0 ? inflow : outflow) - drop * double.LogP1(Math.Exp(-Math.Abs(z)));
            double step = (target - reached) / (outflow + drop / (1 + Math.Exp(z)));
            z += step;
            if (Math.Abs(step) < 1e-9)
            {
                break;
            }
        }

        return outflow + drop / (1 + Math.Exp(z));
    }
}
