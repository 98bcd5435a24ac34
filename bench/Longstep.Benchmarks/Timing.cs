using System.Diagnostics;

namespace Longstep.Benchmarks;

/// <summary>Wall-clock timing.</summary>
internal static class Timing
{
    /// <summary>A run of more seconds than this is timed once.</summary>
    public const double Long = 15;

    public static double Now => (double)Stopwatch.GetTimestamp() / Stopwatch.Frequency;

    public static double Of(Action work)
    {
        double start = Now;
        work();
        return Now - start;
    }

    /// <summary>Short work, timed in batches: the seconds of one call.</summary>
    public static Func<double> Batch(int calls, Action work) =>
        () =>
            Of(() =>
            {
                for (int call = 0; call < calls; call++)
                {
                    work();
                }
            }) / calls;

    /// <summary>The best time of each side. They take turns, for three rounds and at least the given time.</summary>
    public static double[] Best(double seconds, params Func<double>[] sides)
    {
        double[] best = Array.ConvertAll(sides, _ => double.PositiveInfinity);
        double end = Now + seconds;
        for (int round = 0; round < 3 || Now < end; round++)
        {
            for (int side = 0; side < sides.Length; side++)
            {
                best[side] = round > 0 && best[side] > Long ? best[side] : Math.Min(best[side], sides[side]());
            }
        }

        return best;
    }
}
