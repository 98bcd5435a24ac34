using static Longstep.Expr;

namespace Longstep;

/// <summary>How the pressure of a gas follows from its density ρ and its internal energy per volume, ρe.</summary>
internal abstract class EquationOfState
{
    public abstract Expr Pressure(Expr density, Expr internalEnergy);

    /// <summary>ρe.</summary>
    public abstract Expr InternalEnergy(Expr density, Expr pressure);

    /// <summary>ρc² = ρ ∂p/∂ρ at constant entropy.</summary>
    public abstract Expr BulkModulus(Expr density, Expr pressure);

    /// <summary>A quantity with the sign of the pressure, from the conserved variables.</summary>
    public virtual Expr PressureSign(GasState gas) => gas.Pressure;

    /// <summary>c² between two states, from Roe's mean of any quantity and his mean of the static enthalpy.</summary>
    public virtual Expr MeanSoundSquared(GasState left, GasState right, Func<Expr, Expr, Expr> mean, Expr enthalpy) =>
        mean(Square(left.SoundSpeed), Square(right.SoundSpeed));

    /// <summary>What <see cref="TwiceMeanEnergy"/> needs of a state.</summary>
    public virtual Expr PairVariable(GasState gas) => InternalEnergy(gas.Density, gas.Pressure);

    /// <summary>
    /// 2e between two nodes. With {ρe} / {ρ}, a contact keeps its pressure wherever ρe is linear in ρ and p.
    /// </summary>
    public virtual Expr TwiceMeanEnergy(Expr a, Expr b, Expr meanDensity) => (a + b) / meanDensity;
}

/// <summary>p = (γ - 1) ρe.</summary>
internal sealed class PerfectGas(double gamma) : EquationOfState
{
    public double Gamma => gamma;

    public override Expr Pressure(Expr density, Expr internalEnergy) => (gamma - 1) * internalEnergy;

    public override Expr InternalEnergy(Expr density, Expr pressure) => pressure / (gamma - 1);

    public override Expr BulkModulus(Expr density, Expr pressure) => gamma * pressure;

    // ρ · ρe, which takes no division.
    public override Expr PressureSign(GasState gas) =>
        gas.Density * gas.Energy - 0.5 * Blocks.Dot(gas.Momentum, gas.Momentum);

    public override Expr MeanSoundSquared(GasState left, GasState right, Func<Expr, Expr, Expr> mean, Expr enthalpy) =>
        (gamma - 1) * enthalpy;

    public override Expr PairVariable(GasState gas) => Sqrt(Abs(gas.Density / gas.Pressure));

    // e = 1 / ((γ - 1) {ρ/p}), with the logarithmic mean, keeps the entropy too.
    public override Expr TwiceMeanEnergy(Expr a, Expr b, Expr meanDensity) =>
        6 / (gamma - 1) / GasPair.ThriceMean(a, b);
}
