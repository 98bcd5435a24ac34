namespace Longstep;

/// <summary>One figure of progress for runs that go side by side, each weighted by its expected work.</summary>
internal sealed class SharedProgress(double[] weights, IProgress<double>? progress)
{
    private const int Ticks = 200;

    private readonly int[] reached = new int[weights.Length];
    private readonly Lock gate = new();

    /// <summary>Takes the time that a run has reached.</summary>
    public Action<double>? ObserverOf(int run, double end) =>
        progress is null
            ? null
            : time =>
            {
                int tick = (int)(Ticks * (time / end));
                if (tick > reached[run])
                {
                    lock (gate)
                    {
                        reached[run] = tick;
                        progress.Report(
                            weights.Zip(reached, (weight, ticks) => weight * ticks).Sum() / (Ticks * weights.Sum())
                        );
                    }
                }
            };
}
