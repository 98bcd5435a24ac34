namespace Longstep;

/// <summary>One figure of progress for runs that go side by side, each weighted by its expected work.</summary>
internal sealed class SharedProgress(double[] weights, IProgress<double>? progress)
{
    private const int Ticks = 200;

    private readonly int[] reached = new int[weights.Length];
    private readonly Lock gate = new();

    public Action<Simulation>? ObserverOf(int run) =>
        progress is null
            ? null
            : simulation =>
            {
                int tick = (int)(Ticks * (simulation.Time / simulation.Problem.Time.End));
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
