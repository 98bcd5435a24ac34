namespace Longstep;

/// <summary>One figure of progress for runs that go side by side, each weighted by its expected work.</summary>
internal sealed class SharedProgress(double[] weights, IProgress<double>? progress)
{
    private const int Ticks = 200;

    private readonly int[] reached = new int[weights.Length];
    private readonly Lock gate = new();

    /// <summary>Takes how far a run has come, from 0 to 1.</summary>
    public void Report(int run, double fraction)
    {
        int tick = (int)(Ticks * fraction);
        if (tick > reached[run])
        {
            lock (gate)
            {
                reached[run] = tick;
                progress?.Report(
                    weights.Zip(reached, (weight, ticks) => weight * ticks).Sum() / (Ticks * weights.Sum())
                );
            }
        }
    }
}
