namespace Longstep;

internal static class SharpViscosity
{
    public const double DefaultWidth = 2, DefaultStrength = 0.2;

    public static ViscosityModel Model(Discretization space, double width, double strength, double[] magnitudes) => PerssonPeraire.Model(space, width, strength + 0 * magnitudes[0]);
}
