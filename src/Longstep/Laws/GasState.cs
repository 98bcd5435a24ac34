using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// What follows from the conserved variables of a perfect gas, with one division: the density, the momentum's
/// components, the energy.
/// </summary>
internal sealed class GasState
{
    public GasState(Expr[] u, double gamma)
    {
        Conserved = u;
        Volume = 1 / Density;
        Velocity = Blocks.Scale(Volume, Momentum);
        Pressure = (gamma - 1) * (Energy - 0.5 * Blocks.Dot(Momentum, Velocity));

        // An unlimited iterate may dip below zero on its way; only the state that ends a step must be physical.
        SoundSpeed = Sqrt(Abs(gamma * Pressure * Volume));
        Enthalpy = (Energy + Pressure) * Volume;
    }

    public Expr[] Conserved { get; }

    public Expr Density => Conserved[0];

    public Expr[] Momentum => Conserved[1..^1];

    public Expr Energy => Conserved[^1];

    public Expr Volume { get; }

    public Expr[] Velocity { get; }

    public Expr Pressure { get; }

    public Expr SoundSpeed { get; }

    public Expr Enthalpy { get; }

    public Expr[] Flux(Site at)
    {
        Expr velocity = at.Along(Velocity);
        Expr[] momentum = Build(Velocity.Length, i => Momentum[i] * velocity + Pressure * at.Normal[i]);
        return [at.Along(Momentum), .. momentum, (Energy + Pressure) * velocity];
    }
}

/// <summary>The average of two states at which the Jacobian takes their jump to that of the flux (Roe 1981).</summary>
internal sealed record RoeAverage(Expr Density, Expr[] Velocity, Expr Enthalpy, Expr SoundSquared)
{
    public static RoeAverage Of(GasState left, GasState right, double gamma)
    {
        Expr density = Sqrt(left.Density * right.Density);
        Expr rightWeight = density / (left.Density + density);
        Expr Mean(Expr before, Expr after) => before + rightWeight * (after - before);
        Expr[] velocity = [.. left.Velocity.Zip(right.Velocity, Mean)];
        Expr enthalpy = Mean(left.Enthalpy, right.Enthalpy);
        return new(density, velocity, enthalpy, Abs((gamma - 1) * (enthalpy - 0.5 * Blocks.Dot(velocity, velocity))));
    }
}
