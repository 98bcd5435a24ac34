namespace Longstep.Benchmarks;

/// <summary>
/// Looks for the fastest settings that reach an error. A family gets no more time than the leader needs, so most cost a
/// run or two.
/// </summary>
internal sealed class Scan(Race race, double target)
{
    private const double Slack = 1.1,
        LongestRun = 4;

    private readonly HashSet<Family> tried = [];
    private readonly List<Entry> found = [];

    private Entry? Leader => found.MinBy(entry => race[entry]!.Seconds);

    private double Patience => Leader is { } leader ? race[leader]!.Seconds : LongestRun;

    /// <summary>
    /// Tries the families, then the leader's neighbours until none is faster or the seconds are up. Gives the leader,
    /// and the runner-up if it is close.
    /// </summary>
    public Entry[] Best(IEnumerable<Family> families, double seconds)
    {
        double end = Timing.Now + seconds;
        while (
            (Leader is null || Timing.Now < end)
            && families.Concat(Leader?.Family.Neighbours(race.Problem) ?? []).FirstOrDefault(tried.Add) is { } family
        )
        {
            if ((family.IsAdaptive ? LoosestTolerance(family) : FewestSteps(family)) is { } entry)
            {
                found.Add(entry);
            }
        }

        return
        [
            .. found
                .Where(entry => race[entry]!.Seconds <= Slack * Patience)
                .OrderBy(entry => race[entry]!.Seconds)
                .Take(2),
        ];
    }

    private Trial Try(Family family, double effort, double patience = double.PositiveInfinity)
    {
        var entry = new Entry(
            family,
            family.IsAdaptive ? double.Parse($"{Math.Max(effort, 1e-14):0.0e0}", null) : Math.Ceiling(effort)
        );
        return new Trial(entry, race[entry] ?? race.Run(entry, patience));
    }

    private Entry? FewestSteps(Family family)
    {
        // A few very short steps tell how many the family can afford.
        double affordable = Patience / race.Run(new Entry(family, 1e7), Math.Min(Patience / 4, 5e-3)).SecondsPerStep;
        if (!(affordable >= 1))
        {
            return null;
        }

        Trial reaches = Try(family, Leader is null ? 16 : affordable / 4);
        if (Leader is not null && reaches.Error > target)
        {
            // Steps of a real length may cost more, so a run that has finished is the better guide.
            affordable =
                double.IsFinite(reaches.Error) && reaches.Effort >= 8
                    ? Patience / reaches.Outcome.SecondsPerStep
                    : affordable;
            if (IsHopeless(reaches, affordable / reaches.Effort))
            {
                return null;
            }

            reaches = Try(family, affordable);
        }

        while (reaches.Error > target)
        {
            if (2 * reaches.Effort > affordable)
            {
                return null;
            }

            reaches = Try(family, 2 * reaches.Effort);
        }

        for (double ratio = 1.2; reaches.Effort > 1; ratio = Math.Min(ratio * ratio, 3))
        {
            Trial fewer = Try(family, Math.Max(Math.Floor(reaches.Effort / ratio), 1));
            if (fewer.Error > target)
            {
                return Narrow(fewer, reaches, 1.025);
            }

            reaches = fewer;
        }

        return reaches.Entry;
    }

    // From loose tolerances, which are cheap, to tight ones.
    private Entry? LoosestTolerance(Family family)
    {
        double patience = Slack * Patience;
        Trial misses = Try(family, Math.Min(1e3 * target, 0.1), patience);
        while (misses.Error > target)
        {
            if (misses.Outcome.GaveUp || misses.Effort <= 1e-14)
            {
                return null;
            }

            Trial tighter = Try(family, misses.Effort / Math.Clamp(1.1 * misses.Error / target, 1.5, 100), patience);
            if (tighter.Outcome.GaveUp && misses.Outcome.Seconds < 0.6 * patience)
            {
                tighter = Try(family, Math.Sqrt(misses.Effort * tighter.Effort), patience);
            }

            if (tighter.Error <= target)
            {
                return Narrow(misses, tighter, 1.2);
            }

            misses = tighter;
        }

        return misses.Entry;
    }

    /// <summary>
    /// Whether so many times the work would miss the target, even at an order more than the family has.
    /// </summary>
    private bool IsHopeless(Trial trial, double room) =>
        trial.Error < 0.1 && trial.Error > target * Math.Pow(Math.Max(room, 1), trial.Entry.Family.Order + 1);

    /// <summary>
    /// Closes in on the target by interpolating the logarithms, until the effort is known to a factor.
    /// </summary>
    private Entry Narrow(Trial misses, Trial reaches, double factor)
    {
        for (int pass = 0; pass < 5; pass++)
        {
            double share =
                misses.Error < 1 ? Math.Log(target / reaches.Error) / Math.Log(misses.Error / reaches.Error) : 0.55;
            double move = 0.9 * share * Math.Log(misses.Effort / reaches.Effort);
            if (!(Math.Abs(move) > Math.Log(factor)))
            {
                break;
            }

            Trial between = Try(reaches.Entry.Family, reaches.Effort * Math.Exp(move));
            (misses, reaches) = between.Error <= target ? (misses, between) : (between, reaches);
        }

        return reaches.Entry;
    }

    private sealed record Trial(Entry Entry, Outcome Outcome)
    {
        public double Effort => Entry.Effort;

        public double Error => Outcome.Error;
    }
}
