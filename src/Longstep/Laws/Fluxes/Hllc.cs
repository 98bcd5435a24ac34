using static Longstep.Expr;

namespace Longstep;

/// <summary>
/// The flux of Toro, Spruce and Speares (1994), which has the two outer waves and the contact between them.
/// </summary>
internal static class Hllc
{
    public static RiemannSolver ForWater { get; } = new(NumericalFlux.Hllc, WaterFlux, TellsWavesApart: true);

    public static RiemannSolver ForGas(Gas gas) =>
        new(
            NumericalFlux.Hllc,
            face => GasFlux(new GasState(face.LeftState, gas), new GasState(face.RightState, gas), face.At),
            TellsWavesApart: true
        );

    // The wave speeds of Batten et al. (1997) keep it positive.
    private static Expr[] GasFlux(GasState left, GasState right, Site at)
    {
        var mean = RoeAverage.Of(left, right);
        Expr sound = Sqrt(mean.SoundSquared),
            velocity = at.Along(mean.Velocity);
        Expr leftVelocity = at.Along(left.Velocity),
            rightVelocity = at.Along(right.Velocity);
        Expr slowest = Smaller(leftVelocity - left.SoundSpeed, velocity - sound);
        Expr fastest = Larger(rightVelocity + right.SoundSpeed, velocity + sound);

        // The mass that each outer wave sweeps up.
        Expr leftMass = left.Density * (slowest - leftVelocity),
            rightMass = right.Density * (fastest - rightVelocity);
        Expr contact =
            (right.Pressure - left.Pressure + (leftMass * leftVelocity - rightMass * rightVelocity))
            / (leftMass - rightMass);

        Expr Upwind(Expr fromLeft, Expr fromRight) => If(contact >= 0, fromLeft, fromRight);
        Expr pressure =
            Upwind(left.Pressure, right.Pressure)
            + Upwind(leftMass, rightMass) * (contact - Upwind(leftVelocity, rightVelocity));
        Expr wave = Upwind(slowest, fastest),
            inverse = 1 / (wave - contact);
        Expr isSupersonic = slowest >= 0 | fastest <= 0;
        Expr[] work = left.Layout.Compose(0, Blocks.Scale(pressure, at.Normal), pressure * contact);
        Expr[] leftFlux = left.Flux(at),
            rightFlux = right.Flux(at);
        return Build(work.Length, c =>
        {
            Expr flux = Upwind(leftFlux[c], rightFlux[c]);
            Expr swept = wave * Upwind(left.Conserved[c], right.Conserved[c]) - flux;
            return If(isSupersonic, flux, (contact * swept + wave * work[c]) * inverse);
        });
    }

    // The contact only carries the tracers, and the velocity along the face.
    private static Expr[] WaterFlux(RiemannProblem face)
    {
        FluidLayout layout = face.Law.Fluid!.Layout;
        Site at = face.At;
        Expr[] flux = Hll.Flux(face),
            left = face.Law.ToPrimitive(face.LeftState),
            right = face.Law.ToPrimitive(face.RightState);
        Expr mass = flux[IFluid.Density];
        Expr[] sliding = RiemannSolver.Carried(mass, at.Across(left[layout.Motion]), at.Across(right[layout.Motion]));
        return layout.Compose(
            mass,
            Blocks.Add(Blocks.Scale(at.Along(flux[layout.Motion]), at.Normal), sliding),
            tracers: RiemannSolver.Carried(mass, left[layout.Tracers], right[layout.Tracers])
        );
    }
}
