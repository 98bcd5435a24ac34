namespace Longstep.Benchmarks;

/// <summary>Looks for the fastest settings that reach an error. A family gets little more time than the leader needs, so most cost a run or two.</summary>
internal sealed class Scan(Race race, double target)
{
    private const double Slack = 1.25, LongestRun = 4;

    private readonly HashSet<Family> tried = [];
    private readonly List<Entry> found = [];

    private Entry? Leader => found.MinBy(entry => race[entry]!.Seconds);

    private double Patience => Leader is { } leader ? Slack * race[leader]!.Seconds : LongestRun;

    /// <summary>Tries the families, then the leader's neighbours until none is faster. Gives the best three.</summary>
    public Entry[] Best(IEnumerable<Family> families)
    {
        for (Family[] next = [.. families]; next.Length > 0; next = [.. Leader?.Family.Neighbours(race.Problem).Except(tried) ?? []])
        {
            foreach (Family family in next.Where(tried.Add))
            {
                if ((family.IsAdaptive ? LoosestTolerance(family) : FewestSteps(family)) is { } effort)
                {
                    found.Add(new Entry(family, effort));
                }
            }
        }

        return [.. found.Where(entry => race[entry]!.Seconds <= Patience).OrderBy(entry => race[entry]!.Seconds).Take(3)];
    }

    /// <summary>The fewest steps, to 2%, between a number that misses and one that reaches the target.</summary>
    public static int Bisect(int misses, int reaches, Func<int, bool> isEnough)
    {
        while (reaches - misses > Math.Max(1, 0.02 * reaches))
        {
            int middle = Math.Max(misses + 1, (int)Math.Sqrt((double)misses * reaches));
            (misses, reaches) = isEnough(middle) ? (misses, middle) : (middle, reaches);
        }

        return reaches;
    }

    private double? FewestSteps(Family family)
    {
        bool IsEnough(int steps) => race.Run(new Entry(family, steps)).Error <= target;

        // A few very short steps tell how many the family can afford.
        double affordable = Patience / race.Run(new Entry(family, 1e7), patience: 2e-3).SecondsPerStep;
        if (!(affordable >= 1))
        {
            return null;
        }

        int steps = Leader is null ? 16 : (int)Math.Ceiling(affordable);
        while (!IsEnough(steps))
        {
            if ((steps *= 2) > affordable)
            {
                return null;
            }
        }

        int fewer = (int)(steps / 1.3);
        while (fewer > 0 && IsEnough(fewer))
        {
            (steps, fewer) = (fewer, (int)(fewer / 1.5));
        }

        return Bisect(fewer, steps, IsEnough);
    }

    // Bisects on the exponent, to a factor of 1.4. A run that is too slow calls for a looser tolerance, as one that is accurate enough does.
    private double? LoosestTolerance(Family family)
    {
        (double tight, double loose, double patience) = (Math.Max(Math.Log10(target) - 5, -14), Math.Min(Math.Log10(target) + 5, -0.5), Patience);
        double? best = null, slow = null;
        while (loose - tight > 0.16)
        {
            double middle = (tight + loose) / 2, tolerance = double.Parse($"{Math.Pow(10, middle):0.0e0}", null);
            Outcome outcome = race.Run(new Entry(family, tolerance), patience);
            (best, slow) = (outcome.Error <= target ? tolerance : best, outcome.GaveUp ? tolerance : slow);
            (tight, loose) = outcome.GaveUp || outcome.Error <= target ? (middle, loose) : (tight, middle);

            // Nothing between a run that is too slow and one that is far off can win.
            if (best is null && slow is not null && !outcome.GaveUp && outcome.Error > 10 * target * tolerance / slow && double.IsFinite(outcome.Error))
            {
                break;
            }
        }

        return best;
    }
}
