using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// Limits a gas wave by wave: the contact, sound going backward and forward, the shear, and the tracers.
/// </summary>
internal sealed class GasLimiting(Gas gas) : FluidLimiting(gas)
{
    // This and the steepness were fitted on the shock tubes of the manual, and checked on random ones.
    private const double MostFlattening = 1.85;

    private const int FirstShear = 3;

    private readonly FluidLayout layout = gas.Layout;

    public override double Steepness => 1.35;

    public override (Func<Expr[], Expr[]> ToWaves, Func<Expr[], Expr[]> FromWaves) Waves(Expr[] state, Site at)
    {
        Expr density = state[IFluid.Density];
        Expr impedance = Sqrt(Abs(gas.EquationOfState.BulkModulus(density, state[layout.Energy]) * density));
        Expr admittance = 1 / impedance;
        Expr softness = Square(density * admittance);
        Expr[] ToWaves(Expr[] change)
        {
            Expr pressure = change[layout.Energy];
            Expr impulse = impedance * at.Along(change[layout.Motion]);
            return
            [
                change[IFluid.Density] - pressure * softness,
                pressure - impulse,
                pressure + impulse,
                .. at.Across(change[layout.Motion]),
                .. change[layout.Tracers],
            ];
        }

        Expr[] FromWaves(Expr[] waves)
        {
            int firstTracer = FirstShear + layout.Dimensions;
            Expr pressure = 0.5 * (waves[1] + waves[2]);
            Expr along = 0.5 * (waves[2] - waves[1]) * admittance;
            Expr[] velocity = Blocks.AddScaled(at.Across(waves[FirstShear..firstTracer]), along, at.Normal);
            return layout.Compose(waves[0] + pressure * softness, velocity, pressure, waves[firstTracer..]);
        }

        return (ToWaves, FromWaves);
    }

    public override bool KeepsExtrema(int wave) => wave is 0 or >= FirstShear;

    /// <summary>A strong shock that creeps across the cells sheds noise, unless it is smeared a little more.</summary>
    public override Expr Flattening(Expr[] before, Expr[] after, Site at)
    {
        before = [before[IFluid.Density], at.Along(before[layout.Motion]), before[layout.Energy]];
        after = [after[IFluid.Density], at.Along(after[layout.Motion]), after[layout.Energy]];
        Expr jump = Abs(after[2] - before[2]);
        Expr strength = jump / (jump + 0.5 * Smaller(before[2], after[2]));
        Expr flow = Abs(after[0] - before[0]) * Larger(Abs(before[1]), Abs(after[1]));
        Expr slowness = 1 - 2 * Abs(after[0] * after[1] - before[0] * before[1]) / flow;
        return If(after[1] < before[1] & slowness > 0, MostFlattening * strength * slowness, 0);
    }
}
