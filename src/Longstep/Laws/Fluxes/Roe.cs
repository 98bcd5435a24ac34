using static Longstep.Expr;

namespace Longstep;

/// <summary>The flux of Roe (1981) for a perfect gas, with the sonic fix of Harten and Hyman (1983).</summary>
internal static class Roe
{
    public static RiemannSolver Solver(Gas gas) =>
        new(
            NumericalFlux.Roe,
            face => Flux(new GasState(face.LeftState, gas), new GasState(face.RightState, gas), face.At),
            TellsWavesApart: true
        );

    private static Expr[] Flux(GasState left, GasState right, Site at)
    {
        var mean = RoeAverage.Of(left, right);
        Expr sound = Sqrt(mean.SoundSquared),
            inverse = 1 / mean.SoundSquared;
        Expr velocity = at.Along(mean.Velocity);
        Expr[] velocityJump = Blocks.Subtract(right.Velocity, left.Velocity);
        Expr pressureJump = right.Pressure - left.Pressure;
        Expr impulse = mean.Density * sound * at.Along(velocityJump);

        // Each wave's strength times the magnitude of its speed.
        Expr Acoustic(double sign)
        {
            Expr SpeedIn(GasState side) => at.Along(side.Velocity) + sign * side.SoundSpeed;
            Expr speed = velocity + sign * sound;
            Expr spread = Larger(speed - SpeedIn(left), SpeedIn(right) - speed);
            return Larger(Abs(speed), spread) * (pressureJump + sign * impulse) * (0.5 * inverse);
        }

        Expr backward = Acoustic(-1),
            forward = Acoustic(1);
        Expr contact = Abs(velocity) * (right.Density - left.Density - pressureJump * inverse);
        Expr[] shear = Blocks.Scale(Abs(velocity) * mean.Density, at.Across(velocityJump));

        Expr both = forward + backward,
            net = (forward - backward) * sound;
        Expr[] momentum = Build(shear.Length, i => (contact + both) * mean.Velocity[i] + net * at.Normal[i] + shear[i]);
        Expr kinetic = 0.5 * Blocks.Dot(mean.Velocity, mean.Velocity);
        Expr energy = contact * kinetic + both * mean.Enthalpy + net * velocity + Blocks.Dot(shear, mean.Velocity);
        Expr[] upwinding = [contact + both, .. momentum, energy];
        Expr[] fromLeft = left.Flux(at),
            fromRight = right.Flux(at);
        Expr[] flux = Build(upwinding.Length, c => 0.5 * (fromLeft[c] + fromRight[c] - upwinding[c]));
        return [.. flux, .. RiemannSolver.Carried(flux[IFluid.Density], left.Tracers, right.Tracers)];
    }
}
