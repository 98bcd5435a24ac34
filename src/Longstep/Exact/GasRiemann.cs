namespace Longstep;

/// <summary>The exact Riemann solution of the Euler equations, in rho, v and p.</summary>
internal sealed class GasRiemann : FluidRiemann
{
    private readonly double gamma;

    public GasRiemann(double gamma, double[] left, double[] right)
        : base(left, right)
    {
        this.gamma = gamma;
        Solve();
    }

    public static bool IsPhysical(double[] state) => state is [> 0, _, > 0] or [0, _, 0];

    protected override double VelocityDrop(double[] ahead, double level) =>
        level > ahead[2]
            ? (level - ahead[2]) / MassFlux(ahead, level)
            : 2 * SoundSpeed(ahead) / (gamma - 1) * (Math.Pow(level / ahead[2], (gamma - 1) / (2 * gamma)) - 1);

    protected override double[] LeftOfContact(double[] ahead, double starVelocity, double speed)
    {
        (double rho, double v, double p) = (ahead[0], ahead[1], ahead[2]);
        double sound = SoundSpeed(ahead),
            ratio = StarLevel / p,
            mu = (gamma - 1) / (gamma + 1);
        if (speed < v - (ratio > 1 ? MassFlux(ahead, StarLevel) / rho : sound))
        {
            return [rho, v, p];
        }

        if (ratio > 1)
        {
            return [rho * (ratio + mu) / (mu * ratio + 1), starVelocity, StarLevel];
        }

        double local = (1 - mu) * sound + mu * (v - speed);
        return local > sound * Math.Pow(ratio, (gamma - 1) / (2 * gamma))
            ?
            [
                rho * Math.Pow(local / sound, 2 / (gamma - 1)),
                speed + local,
                p * Math.Pow(local / sound, 2 * gamma / (gamma - 1)),
            ]
            : [rho * Math.Pow(ratio, 1 / gamma), starVelocity, StarLevel];
    }

    // A vacuum has no velocity; this one joins those at its edges.
    protected override double[] Empty(double speed) => [0, double.IsFinite(speed) ? speed : 0, 0];

    private double SoundSpeed(double[] state) => Math.Sqrt(gamma * state[2] / state[0]);

    private double MassFlux(double[] ahead, double pressure) =>
        Math.Sqrt(ahead[0]) * Math.Sqrt(((gamma + 1) * pressure + (gamma - 1) * ahead[2]) / 2);
}
