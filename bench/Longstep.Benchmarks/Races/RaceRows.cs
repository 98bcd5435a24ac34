using System.Globalization;

namespace Longstep.Benchmarks;

/// <summary>The time to reach an error, with each side at its best settings.</summary>
internal sealed class RaceRows(Report report, Finalists finalists, bool isThorough)
{
    private const string AgainstExplicit = "our TVD-RK3",
        AgainstSundials = "the best of CVODE and ARKODE",
        AgainstLongestStep = "our TVD-RK3 at its longest stable step";

    private const double MostCostOfDefaults = 1.5;

    // Only our own scans are cut short, which can only count against us.
    private readonly double ourScanSeconds = isThorough ? double.PositiveInfinity : 8;
    private readonly Dictionary<(Race Race, string Side), Entry[]> lastWinners = [];

    public void Packet()
    {
        var race = Race.AgainstExact("packet", Problems.Example("wave-packet"));
        Rival explicitArkode = new("ARKODE, explicit", null, Scanned(race, 1e-7, "ARKODE", SundialsFamily.Explicit));
        Compare(
            race,
            "`wave-packet`",
            1e-7,
            OurFamily.ForSmooth(race.Problem),
            Explicit(race, 1e-7, 5),
            explicitArkode
        );
        Plot(race, "Wave packet", [1e-7]);
    }

    public void ViscousPacket()
    {
        var race = Race.AgainstExact("viscous-packet", Problems.Example("wave-packet-viscous"));
        Compare(race, "`wave-packet-viscous`", 1e-6, OurFamily.ForSmooth(race.Problem), BestOfSundials(race, 1e-6));
        Compare(
            race,
            "`wave-packet-viscous`",
            1e-10,
            OurFamily.ForSmooth(race.Problem),
            Explicit(race, 1e-10, 50),
            BestOfSundials(race, 1e-10)
        );
        Plot(race, "Viscous wave packet", [1e-6, 1e-10]);
    }

    // The mesh barely resolves this front, so the sensor would add viscosity, which moves the answer by 1e-3.
    public void BurgersFront() =>
        AgainstFineRun("burgers", "burgers-front", "Burgers front", 1024, [1e-4, 1e-7], keepsCapturing: true);

    public void ViscousShock() =>
        AgainstFineRun("viscous-shock", "viscous-shock", "Viscous shock on a graded mesh", 512, [1e-5, 1e-7]);

    public void Sod() =>
        Shock("sod", Problems.Example("sod-paper"), simulation => simulation.Snapshot().Errors["rho"].L1);

    public void ShuOsher()
    {
        double[][] table =
        [
            .. File.ReadLines("tests/Longstep.Tests/Data/shu-osher-fine.csv")
                .Skip(1)
                .Select(line =>
                    Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture))
                ),
        ];
        var density = MathNet.Numerics.Interpolate.Linear(table.Select(row => row[0]), table.Select(row => row[1]));
        Shock("shu-osher", Problems.Example("shu-osher"), simulation =>
            simulation.Snapshot().ErrorsAgainst(x => [density.Interpolate(x), double.NaN, double.NaN])["rho"].L1
        );
    }

    private void AgainstFineRun(
        string name,
        string example,
        string title,
        int steps,
        double[] errors,
        bool keepsCapturing = false
    )
    {
        // All sides solve the same equations, so they take the flux that goes with the default capturing.
        Problem stated = Problems.Example(example);
        using var start = new Simulation(stated, threads: 1);
        Problem problem = stated with { ShockCapturing = Problems.NoCapturing, Flux = start.Problem.Flux };
        var race = Race.AgainstFineRun(name, problem, steps, errors.Min() / 10);
        race.KeepsCapturing = keepsCapturing;
        foreach (double error in errors)
        {
            Compare(race, $"`{example}`", error, OurFamily.ForSmooth(race.Problem), BestOfSundials(race, error));
        }

        Plot(race, title, errors);
    }

    private void Shock(string name, Problem paper, Func<Simulation, double> error)
    {
        Shock(new Race(name, paper with { ShockCapturing = new() }, error), $"`{name}`");
        Shock(
            new Race($"{name}-paper", paper, error) { KeepsCapturing = true },
            $"`{name}` with the paper's viscosity"
        );
    }

    private void Shock(Race race, string title)
    {
        Entry[] longest = finalists.Of($"{race.Name}, TVD-RK3", () => [ExplicitLimit.AtShock(race)]);
        double bound = 1.1 * race[race.Mend(longest[0], double.MaxValue)]!.Error;
        Entry[] ours = finalists.Of($"{race.Name}, ours", () =>
            new Scan(race, bound).Best(OurFamily.ForShocks(race.Problem), ourScanSeconds)
        );
        string work = $"{title}, L1 error within 10% of TVD-RK3's";
        Entry[] defaults = [new Entry(OurFamily.Defaults, TimeDefaults.Tolerance)];
        Measure[] best = Final(race, [([.. ours, .. defaults], bound), (longest, bound), (defaults, bound)]);
        report.Add(new Row(work, AgainstLongestStep, race.KeepsCapturing ? 2 : null, best[0], best[1]));
        report.Add(new Row($"{work}, the defaults", AgainstLongestStep, null, best[2], best[1]));
        report.Add(
            OfDefaults($"{work}, the defaults", best[2], best[0], race.KeepsCapturing ? null : MostCostOfDefaults)
        );
    }

    private static Row OfDefaults(string work, Measure defaults, Measure tuned, double? target) =>
        new(work, "our tuned settings", target, defaults, tuned) { IsCost = true };

    private Rival Explicit(Race race, double error, double target) =>
        new(
            AgainstExplicit,
            target,
            finalists.Of($"{race.Name} to {error:0e0}, TVD-RK3", () =>
                [ExplicitLimit.Reaching(race, ExplicitLimit.Stable(race.Problem).Steps, error)]
            )
        );

    private Rival BestOfSundials(Race race, double error) =>
        new(AgainstSundials, 5, Scanned(race, error, "SUNDIALS", SundialsFamily.For(race.Problem)));

    // The winner at the error before comes first, since an early leader cuts the other runs short.
    private Entry[] Scanned(
        Race race,
        double error,
        string side,
        IEnumerable<Family> families,
        double seconds = double.PositiveInfinity
    )
    {
        Family[] all =
        [
            .. lastWinners.GetValueOrDefault((race, side), []).Take(1).Select(entry => entry.Family),
            .. families,
        ];
        return lastWinners[(race, side)] = finalists.Of($"{race.Name} to {error:0e0}, {side}", () =>
            new Scan(race, error).Best(all, seconds)
        );
    }

    private void Compare(Race race, string title, double error, IEnumerable<Family> families, params Rival[] rivals)
    {
        Entry[] defaults = Scanned(race, error, "defaults", [OurFamily.Defaults]),
            tuned = [.. Scanned(race, error, "ours", families, ourScanSeconds), .. defaults];
        Measure[] best = Final(
            race,
            [(tuned, error), (defaults, error), .. rivals.Select(rival => (rival.Entries, error))]
        );
        report.Add(OfDefaults($"{title} to {error:0e0}, only a tolerance given", best[1], best[0], MostCostOfDefaults));
        foreach ((int index, Rival rival) in rivals.Index())
        {
            report.Add(new Row($"{title} to {error:0e0}", rival.Name, rival.Target, best[0], best[2 + index]));
            report.Add(
                new Row($"{title} to {error:0e0}, only a tolerance given", rival.Name, 1, best[1], best[2 + index])
            );
            if (
                rival.Entries.MinBy(entry => race[entry]?.Seconds ?? double.PositiveInfinity)
                    is { Family: SundialsFamily family } winner
                && !finalists.Reuses
            )
            {
                Outcome start = (family with { HasShippedVectors = true }).Run(race, winner.Effort, patience: 0.3);
                double shipped = start.GaveUp
                    ? start.SecondsPerStep * race[winner]!.Seconds / race[winner]!.SecondsPerStep
                    : start.Seconds;
                report.Note(
                    $"{title} to {error:0e0}: with Debian's own vector operations, SUNDIALS would take about {Table.Duration(shipped)} in place of {Table.Duration(best[2 + index].Amount)}."
                );
            }
        }
    }

    /// <summary>Times all finalists in turns, and gives each side's best.</summary>
    private static Measure[] Final(Race race, (Entry[] Entries, double Error)[] sides)
    {
        Entry[][] mended = Array.ConvertAll(sides, side =>
            side.Entries.Length > 0
                ? Array.ConvertAll(side.Entries, entry => race.Mend(entry, side.Error))
                : throw new WrongAnswerException($"a scan found no settings that reach an error of {side.Error:0.0e0}")
        );
        Entry[] entries = [.. mended.SelectMany(side => side).Distinct()];
        double[] seconds = Timing.Best(
            1,
            [
                .. entries.Select(
                    Func<double> (entry) =>
                        () => race[entry] is { Seconds: > Timing.Long } once ? once.Seconds : Checked(entry)
                ),
            ]
        );
        return Array.ConvertAll(mended, side =>
            side.Select(entry => new Measure(
                    seconds[Array.IndexOf(entries, entry)],
                    race[entry]!.Error,
                    $"{entry}: {race[entry]!.Work}"
                ))
                .MinBy(measure => measure.Amount)
        );

        double Checked(Entry entry)
        {
            (double known, Outcome outcome) = (race[entry]!.Error, race.Run(entry));
            WrongAnswerException.Check(outcome.Error, 1.001 * known, $"a repeat of {entry}");
            return outcome.Seconds;
        }
    }

    private void Plot(Race race, string title, double[] errors)
    {
        if (finalists.Reuses)
        {
            return;
        }

        (int steps, double estimate) = ExplicitLimit.Stable(race.Problem);
        Ladders.Climb(race, errors, estimate < Ladders.Patience ? steps : null);
        (Entry? entry, Outcome outcome) = race
            .Runs.Where(run => run.Entry.Family == OurFamily.Explicit && run.Outcome.Error < 0.1)
            .OrderBy(run => run.Entry.Effort)
            .FirstOrDefault();
        report.Note(
            entry is null
                ? $"{title}: TVD-RK3 needs {steps:N0} steps to be stable, about {Table.Duration(estimate)} by its first few thousand."
                : $"{title}: at its longest stable step, TVD-RK3 takes {entry.Effort:N0} steps and {Table.Duration(outcome.Seconds)}, for an error of {Table.Error(outcome.Error)}."
        );
        WorkPrecision.Write(report, race, title, errors, entry is null ? estimate : null);
    }

    private sealed record Rival(string Name, double? Target, Entry[] Entries);
}
