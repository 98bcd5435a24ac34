namespace Longstep;

/// <summary>
/// Shortens a series for drawing, and keeps its peaks: each stretch gives its least and its greatest value, in their
/// order.
/// </summary>
internal static class Envelope
{
    public static double[] Of(IReadOnlyList<double> values, int most) => Of(values.Count, most, (start, length) =>
        {
            var stretch = new double[length];
            for (int i = 0; i < length; i++)
            {
                stretch[i] = values[(int)start + i];
            }

            return stretch;
        });

    /// <summary>
    /// At most <paramref name="most"/> (an even number) of <paramref name="count"/> values, which are read a stretch at
    /// a time.
    /// </summary>
    public static double[] Of(long count, int most, Func<long, int, double[]> read)
    {
        if (count <= most)
        {
            return read(0, (int)count);
        }

        var kept = new double[most];
        for (int i = 0; i < most; i += 2)
        {
            long start = count * i / most;
            double[] stretch = read(start, (int)(count * (i + 2) / most - start));
            int least = 0,
                greatest = 0;
            for (int j = 1; j < stretch.Length; j++)
            {
                least = stretch[j] < stretch[least] ? j : least;
                greatest = stretch[j] > stretch[greatest] ? j : greatest;
            }

            (kept[i], kept[i + 1]) = (stretch[Math.Min(least, greatest)], stretch[Math.Max(least, greatest)]);
        }

        return kept;
    }
}
