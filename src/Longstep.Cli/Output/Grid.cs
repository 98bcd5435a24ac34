namespace Longstep.Cli;

internal static class Grid
{
    /// <summary>Evenly spaced points that include both ends exactly.</summary>
    public static IEnumerable<double> Even(double left, double right, int points) =>
        Enumerable.Range(0, points).Select(i => i == points - 1 ? right : left + (right - left) * i / (points - 1));
}
