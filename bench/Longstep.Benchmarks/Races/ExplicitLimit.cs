namespace Longstep.Benchmarks;

/// <summary>Finds the fewest steps with which TVD-RK3 does its work.</summary>
internal static class ExplicitLimit
{
    private const int ProbeSteps = 3000;

    /// <summary>
    /// On a smooth problem: the fewest steps that are stable, judged by the first few thousand, and the seconds that
    /// all of them would take.
    /// </summary>
    public static (int Steps, double Seconds) Stable(Problem problem)
    {
        double perStep = double.PositiveInfinity;
        bool IsStable(int steps)
        {
            using var simulation = new Simulation(OurFamily.Explicit.Apply(problem, steps), threads: 1);
            try
            {
                double seconds = Timing.Of(() => simulation.AdvanceTo(problem.Time.End * ProbeSteps / steps));
                perStep = Math.Min(perStep, seconds / simulation.Statistics.Steps);
                return simulation.Error() < 0.1;
            }
            catch (SimulationException)
            {
                return false;
            }
        }

        int fewest = Bisect(100, 1_000_000_000, IsStable);
        return (fewest, fewest * perStep);
    }

    /// <summary>From the stable number of steps, as many more as an error of third order asks for.</summary>
    public static Entry Reaching(Race race, int stable, double target)
    {
        var entry = new Entry(OurFamily.Explicit, stable);
        for (int attempt = 0; attempt < 6; attempt++)
        {
            double error = race.Run(entry).Error;
            if (error <= target)
            {
                return entry;
            }

            entry = entry with
            {
                Effort = Math.Ceiling(
                    entry.Effort * (error < 1 ? Math.Min(1.002 * Math.Cbrt(error / target), 8) : 1.02)
                ),
            };
        }

        throw new WrongAnswerException($"TVD-RK3 does not reach {target:0e0}");
    }

    /// <summary>
    /// At a shock: the fewest steps that finish with an error within 10% of that of much shorter ones.
    /// </summary>
    public static Entry AtShock(Race race)
    {
        double Error(int steps) => race.Run(new Entry(OurFamily.Explicit, steps)).Error;
        int steps = 100;
        while (!double.IsFinite(Error(steps)) && steps < 1_000_000)
        {
            steps *= 2;
        }

        double settled = Error(2 * steps);
        return new Entry(OurFamily.Explicit, Bisect(steps / 2, 2 * steps, count => Error(count) <= 1.1 * settled));
    }

    /// <summary>The fewest steps, to 1%, between a number that is too few and one that is enough.</summary>
    private static int Bisect(int tooFew, int enough, Func<int, bool> isEnough)
    {
        while (enough - tooFew > Math.Max(1, 0.01 * enough))
        {
            int middle = Math.Max(tooFew + 1, (int)Math.Sqrt((double)tooFew * enough));
            (tooFew, enough) = isEnough(middle) ? (tooFew, middle) : (middle, enough);
        }

        return enough;
    }
}
