namespace Longstep;

internal static class Bisection
{
    /// <summary>
    /// Where a function that is negative at <paramref name="low"/> and not at <paramref name="high"/> changes sign, to
    /// the last bit. It halves the count of doubles between the two, so 64 steps serve for any range of magnitudes.
    /// </summary>
    public static double Root(Func<double, double> function, double low, double high)
    {
        long below = Rank(low),
            above = Rank(high);
        while (below < above - 1)
        {
            long middle = (below & above) + ((below ^ above) >> 1);
            (below, above) = function(Unrank(middle)) < 0 ? (middle, above) : (below, middle);
        }

        return Unrank(above);
    }

    private static long Rank(double value) => Math.Sign(value) * BitConverter.DoubleToInt64Bits(Math.Abs(value));

    private static double Unrank(long rank) => Math.Sign(rank) * BitConverter.Int64BitsToDouble(Math.Abs(rank));
}
