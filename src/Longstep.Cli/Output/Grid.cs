namespace Longstep.Cli;

internal static class Grid
{
    /// <summary>Evenly spaced points that include both ends exactly.</summary>
    public static IEnumerable<double> Even(double left, double right, int points) =>
        Enumerable.Range(0, points).Select(i => i == points - 1 ? right : left + Share(right - left, i, points - 1));

    // Multiplying first gives round numbers, such as 0.3 and not 0.30000000000000004, but can overflow.
    private static double Share(double length, int part, int parts) =>
        double.IsFinite(length * part) ? length * part / parts : length / parts * part;
}
