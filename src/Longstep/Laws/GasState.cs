using static Longstep.Expr;

namespace Longstep;

/// <summary>What follows from the conserved variables of a gas, with one division.</summary>
internal sealed class GasState
{
    public GasState(Expr[] u, Gas gas)
    {
        Conserved = u;
        Layout = gas.Layout;
        EquationOfState = gas.EquationOfState;
        Volume = 1 / Density;
        Velocity = Blocks.Scale(Volume, Momentum);
        Pressure = EquationOfState.Pressure(Density, Energy - 0.5 * Blocks.Dot(Momentum, Velocity));

        // An unlimited iterate may dip below zero on its way; only the state that ends a step must be physical.
        SoundSpeed = Sqrt(Abs(EquationOfState.BulkModulus(Density, Pressure) * Volume));
        Enthalpy = (Energy + Pressure) * Volume;
    }

    public FluidLayout Layout { get; }

    public EquationOfState EquationOfState { get; }

    public Expr[] Conserved { get; }

    public Expr Density => Conserved[IFluid.Density];

    public Expr[] Momentum => Conserved[Layout.Motion];

    public Expr Energy => Conserved[Layout.Energy];

    /// <summary>Per unit of mass.</summary>
    public Expr[] Tracers => Blocks.Scale(Volume, Conserved[Layout.Tracers]);

    public Expr Volume { get; }

    public Expr[] Velocity { get; }

    public Expr Pressure { get; }

    public Expr SoundSpeed { get; }

    public Expr Enthalpy { get; }

    public Expr[] Flux(Site at)
    {
        Expr velocity = at.Along(Velocity);
        Expr[] momentum = Build(Velocity.Length, i => Momentum[i] * velocity + Pressure * at.Normal[i]);
        return Layout.Compose(
            at.Along(Momentum),
            momentum,
            (Energy + Pressure) * velocity,
            Blocks.Scale(velocity, Conserved[Layout.Tracers])
        );
    }
}

/// <summary>The average of two states at which the Jacobian takes their jump to that of the flux (Roe 1981).</summary>
internal sealed record RoeAverage(Expr Density, Expr[] Velocity, Expr Enthalpy, Expr SoundSquared)
{
    public static RoeAverage Of(GasState left, GasState right)
    {
        Expr density = Sqrt(left.Density * right.Density);
        Expr rightWeight = density / (left.Density + density);
        Expr Mean(Expr before, Expr after) => before + rightWeight * (after - before);
        Expr[] velocity = [.. left.Velocity.Zip(right.Velocity, Mean)];
        Expr enthalpy = Mean(left.Enthalpy, right.Enthalpy);
        Expr staticEnthalpy = enthalpy - 0.5 * Blocks.Dot(velocity, velocity);
        Expr soundSquared = left.EquationOfState.MeanSoundSquared(left, right, Mean, staticEnthalpy);
        return new(density, velocity, enthalpy, Abs(soundSquared));
    }
}
