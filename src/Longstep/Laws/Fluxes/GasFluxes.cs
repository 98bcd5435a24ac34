using static Longstep.Expr;

namespace Longstep;

/// <summary>What follows from the conserved variables of a perfect gas, with one division.</summary>
internal sealed class GasState
{
    public GasState(Expr[] u, double gamma)
    {
        Conserved = u;
        Volume = 1 / u[0];
        Velocity = u[1] * Volume;
        Expr advected = u[1] * Velocity;
        Pressure = (gamma - 1) * (u[2] - 0.5 * advected);

        // An unlimited iterate may dip below zero on its way; only the state that ends a step must be physical.
        SoundSpeed = Sqrt(Abs(gamma * Pressure * Volume));
        Enthalpy = (u[2] + Pressure) * Volume;
        Flux = [u[1], advected + Pressure, (u[2] + Pressure) * Velocity];
    }

    public Expr[] Conserved { get; }

    public Expr Density => Conserved[0];

    public Expr Volume { get; }

    public Expr Velocity { get; }

    public Expr Pressure { get; }

    public Expr SoundSpeed { get; }

    public Expr Enthalpy { get; }

    public Expr[] Flux { get; }
}

/// <summary>Approximate Riemann solvers for a perfect gas.</summary>
internal static class GasFluxes
{
    /// <summary>Roe (1981), with the sonic fix of Harten and Hyman (1983).</summary>
    public static Expr[] Roe(GasState left, GasState right, double gamma)
    {
        (Expr density, Expr v, Expr enthalpy, Expr soundSquared) = RoeAverage(left, right, gamma);
        Expr a = Sqrt(soundSquared), inverse = 1 / soundSquared;
        Expr pressureJump = right.Pressure - left.Pressure, impulse = density * a * (right.Velocity - left.Velocity);
        Expr Acoustic(double sign)
        {
            Expr speed = v + sign * a;
            Expr spread = Larger(speed - (left.Velocity + sign * left.SoundSpeed), right.Velocity + sign * right.SoundSpeed - speed);
            return Larger(Abs(speed), spread) * (pressureJump + sign * impulse) * (0.5 * inverse);
        }

        Expr backward = Acoustic(-1), forward = Acoustic(1);
        Expr contact = Abs(v) * (right.Density - left.Density - pressureJump * inverse);
        Expr both = forward + backward, net = (forward - backward) * a;
        Expr[] upwinding = [contact + both, (contact + both) * v + net, contact * (0.5 * (v * v)) + both * enthalpy + net * v];
        return Build(3, c => 0.5 * (left.Flux[c] + right.Flux[c] - upwinding[c]));
    }

    /// <summary>Toro, Spruce and Speares (1994), with the wave speeds of Batten et al. (1997), which keep it positive.</summary>
    public static Expr[] Hllc(GasState left, GasState right, double gamma)
    {
        (_, Expr v, _, Expr soundSquared) = RoeAverage(left, right, gamma);
        Expr a = Sqrt(soundSquared);
        Expr slowest = Smaller(left.Velocity - left.SoundSpeed, v - a), fastest = Larger(right.Velocity + right.SoundSpeed, v + a);
        Expr leftMass = left.Density * (slowest - left.Velocity), rightMass = right.Density * (fastest - right.Velocity);
        Expr contact = (right.Pressure - left.Pressure + (leftMass * left.Velocity - rightMass * right.Velocity)) / (leftMass - rightMass);
        Expr Upwind(Expr fromLeft, Expr fromRight) => If(contact >= 0, fromLeft, fromRight);
        Expr pressure = Upwind(left.Pressure, right.Pressure) + Upwind(leftMass, rightMass) * (contact - Upwind(left.Velocity, right.Velocity));
        Expr wave = Upwind(slowest, fastest), supersonic = slowest >= 0 | fastest <= 0, inverse = 1 / (wave - contact);
        Expr[] work = [0, pressure, pressure * contact];
        return Build(3, c =>
        {
            Expr flux = Upwind(left.Flux[c], right.Flux[c]);
            return If(supersonic, flux, (contact * (wave * Upwind(left.Conserved[c], right.Conserved[c]) - flux) + wave * work[c]) * inverse);
        });
    }

    private static (Expr Density, Expr Velocity, Expr Enthalpy, Expr SoundSquared) RoeAverage(GasState left, GasState right, double gamma)
    {
        Expr density = Sqrt(left.Density * right.Density), share = density / (left.Density + density);
        Expr v = left.Velocity + share * (right.Velocity - left.Velocity);
        Expr enthalpy = left.Enthalpy + share * (right.Enthalpy - left.Enthalpy);
        return (density, v, enthalpy, Abs((gamma - 1) * (enthalpy - 0.5 * (v * v))));
    }
}
