using static Longstep.Expr;

namespace Longstep;

/// <summary>Limits a gas wave by wave: the contact, sound going backward and forward, and the shear.</summary>
internal sealed class GasLimiting(Gas gas) : FluidLimiting(gas)
{
    // This and the steepness were fitted on the shock tubes of the manual, and checked on random ones.
    private const double MostFlattening = 1.85;

    private const int FirstShear = 3;

    public override double Steepness => 1.35;

    public override (Func<Expr[], Expr[]> ToWaves, Func<Expr[], Expr[]> FromWaves) Waves(Expr[] state, Site at)
    {
        Expr impedance = Sqrt(Abs(gas.Gamma * state[^1] * state[0]));
        Expr admittance = 1 / impedance;
        Expr softness = Square(state[0] * admittance);
        Expr[] ToWaves(Expr[] change)
        {
            Expr impulse = impedance * at.Along(change[1..^1]);
            return
            [
                change[0] - change[^1] * softness,
                change[^1] - impulse,
                change[^1] + impulse,
                .. at.Across(change[1..^1]),
            ];
        }

        Expr[] FromWaves(Expr[] waves)
        {
            Expr pressure = 0.5 * (waves[1] + waves[2]);
            Expr along = 0.5 * (waves[2] - waves[1]) * admittance;
            return
            [
                waves[0] + pressure * softness,
                .. Blocks.AddScaled(at.Across(waves[FirstShear..]), along, at.Normal),
                pressure,
            ];
        }

        return (ToWaves, FromWaves);
    }

    public override bool KeepsExtrema(int wave) => wave is 0 or >= FirstShear;

    /// <summary>A strong shock that creeps across the cells sheds noise, unless it is smeared a little more.</summary>
    public override Expr Flattening(Expr[] before, Expr[] after, Site at)
    {
        before = [before[0], at.Along(before[1..^1]), before[^1]];
        after = [after[0], at.Along(after[1..^1]), after[^1]];
        Expr jump = Abs(after[2] - before[2]);
        Expr strength = jump / (jump + 0.5 * Smaller(before[2], after[2]));
        Expr flow = Abs(after[0] - before[0]) * Larger(Abs(before[1]), Abs(after[1]));
        Expr slowness = 1 - 2 * Abs(after[0] * after[1] - before[0] * before[1]) / flow;
        return If(after[1] < before[1] & slowness > 0, MostFlattening * strength * slowness, 0);
    }
}
