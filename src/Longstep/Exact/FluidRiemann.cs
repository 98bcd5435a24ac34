namespace Longstep;

/// <summary>
/// The exact Riemann solution of a fluid, after Toro, "Riemann Solvers and Numerical Methods for Fluid Dynamics",
/// chapter 4. A wave runs into each side, and between them one level holds: the pressure of a gas, or the depth of
/// water. A state is an array with the density or depth first, the velocity second. The right wave is the left one in a
/// mirror.
/// </summary>
internal abstract class FluidRiemann(double[] left, double[] right) : RiemannSolution
{
    private readonly double[] mirroredRight = Mirror(right);

    /// <summary>The pressure or depth between the waves; 0 if a vacuum or a dry bed opens.</summary>
    public double StarLevel { get; private set; }

    /// <summary>The velocity behind the left wave.</summary>
    public double StarVelocity { get; private set; }

    // The same as on the left, unless there is a vacuum between.
    private double RightStarVelocity { get; set; }

    public override double[] At(double speed) =>
        speed < StarVelocity ? LeftOfContact(left, StarVelocity, speed)
        : speed >= RightStarVelocity && right[0] > 0 ? Mirror(LeftOfContact(mirroredRight, -RightStarVelocity, -speed))
        : Empty(speed);

    /// <summary>
    /// How much a wave that takes <paramref name="ahead"/> to a level slows it. This rises with the level.
    /// </summary>
    protected abstract double VelocityDrop(double[] ahead, double level);

    protected abstract double[] LeftOfContact(double[] ahead, double starVelocity, double speed);

    protected abstract double[] Empty(double speed);

    protected void Solve()
    {
        double Mismatch(double level) => VelocityDrop(left, level) + VelocityDrop(right, level) + (right[1] - left[1]);
        bool opens = left[0] == 0 || right[0] == 0 || Mismatch(0) >= 0;
        StarLevel = opens ? 0 : Bisection.Root(Mismatch, 0, 1e300);
        double fromLeft = left[0] == 0 ? double.NegativeInfinity : left[1] - VelocityDrop(left, StarLevel);
        double fromRight = right[0] == 0 ? double.PositiveInfinity : right[1] + VelocityDrop(right, StarLevel);
        (StarVelocity, RightStarVelocity) = opens
            ? (fromLeft, fromRight)
            : ((fromLeft + fromRight) / 2, (fromLeft + fromRight) / 2);
    }

    private static double[] Mirror(double[] state)
    {
        var mirrored = (double[])state.Clone();
        mirrored[1] = 0 - state[1];
        return mirrored;
    }
}
