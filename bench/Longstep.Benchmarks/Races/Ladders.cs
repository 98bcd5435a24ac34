namespace Longstep.Benchmarks;

/// <summary>
/// The scans leave many runs near the target errors. A ladder of efforts for each side fills in the rest of its curve.
/// </summary>
internal static class Ladders
{
    public const double Patience = 0.5;

    private static readonly double[] Tolerances = [1e-2, 3e-4, 1e-5, 3e-7, 1e-8, 3e-10, 1e-11, 3e-13];

    public static void Climb(Race race, double[] errors, int? explicitSteps)
    {
        void Ladder(Family family, IEnumerable<double> efforts, double patience = Patience)
        {
            foreach (double effort in efforts)
            {
                var entry = new Entry(family, effort);
                Outcome outcome = race[entry] ?? race.Run(entry, patience);
                if (outcome.GaveUp || outcome.Error < errors.Min() / 10)
                {
                    return;
                }
            }
        }

        Ladder(OurFamily.Defaults, Tolerances);
        Ladder(SundialsFamily.Multistep(race.Problem), Tolerances[1..], 3 * Patience);
        Ladder(SundialsFamily.Arkode(race.Problem), Tolerances[1..]);
        IEnumerable<Entry?> leaders =
            from error in errors
            from side in (string[])[Sides.Ours, Sides.Arkode]
            select race
                .Runs.Where(run => run.Entry.Family.Side == side && run.Outcome.Error <= error)
                .OrderBy(run => run.Outcome.Seconds)
                .Select(run => run.Entry)
                .FirstOrDefault();
        foreach (Entry leader in leaders.OfType<Entry>().DistinctBy(entry => entry.Family).ToList())
        {
            Ladder(
                leader.Family,
                leader.Family.IsAdaptive
                    ? Tolerances
                    : Enumerable.Range(-3, 6).Select(power => Math.Ceiling(leader.Effort * Math.Pow(1.5, power)))
            );
        }

        if (explicitSteps is { } steps)
        {
            Ladder(OurFamily.Explicit, Enumerable.Range(0, 6).Select(power => (double)(steps << power)));
        }
    }
}
