namespace Longstep;

/// <summary>
/// The exact Riemann solution of shallow water, in h and v. Dam breaks onto a wet bed (Stoker) and a dry one (Ritter)
/// are cases of it.
/// </summary>
internal sealed class WaterRiemann : FluidRiemann
{
    private readonly double gravity;

    public WaterRiemann(double gravity, double[] left, double[] right)
        : base(left, right)
    {
        this.gravity = gravity;
        Solve();
    }

    protected override double VelocityDrop(double[] ahead, double level) =>
        level > ahead[0]
            ? (1 - ahead[0] / level) * BoreSpeed(ahead[0], level)
            : 2 * (Celerity(level) - Celerity(ahead[0]));

    protected override double[] LeftOfContact(double[] ahead, double starVelocity, double speed)
    {
        (double h, double v) = (ahead[0], ahead[1]);
        double local = (v + 2 * Celerity(h) - speed) / 3;
        return speed < v - (StarLevel > h ? BoreSpeed(h, StarLevel) : Celerity(h)) ? [h, v]
            : StarLevel <= h && local > Celerity(StarLevel) ? [local * local / gravity, speed + local]
            : [StarLevel, starVelocity];
    }

    protected override double[] Empty(double speed) => [0, 0];

    private double Celerity(double depth) => Math.Sqrt(gravity * depth);

    // Relative to the water ahead.
    private double BoreSpeed(double ahead, double behind) =>
        Math.Sqrt(gravity * (ahead + behind) / 2 * (behind / ahead));
}
