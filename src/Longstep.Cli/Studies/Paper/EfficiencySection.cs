namespace Longstep.Cli;

/// <summary>The paper's section 6.4: Figure 10.</summary>
internal static class EfficiencySection
{
    private static readonly int[] NodeCounts = [3, 5, 8];

    public static Section Run(Lab lab)
    {
        int end = lab.IsQuick ? 1 : 10;
        var section = new Section(
            "Run time (section 6.4)",
            $"The wave packet to t = {end}, timed on one thread of this computer. These claims are about the paper's program, so a difference need not be an error on either side."
        );
        Contender[] contenders =
        [
            new(Method.TvdRk3),
            new(Method.Ars443),
            .. NodeCounts.Select(m => new Contender(Method.SdcSi, m)),
            .. NodeCounts
                .Where(m => !lab.IsQuick || m == 5)
                .Select(m => new Contender(Method.SdcSi, m, LinearSolver.Pcg)),
        ];
        RaceResults Race(string example) =>
            new(
                Lab.Example(example, $"time.end={end}", $"time.steps={41 * end}"),
                contenders,
                null,
                ErrorMeasure.L2,
                lab.IsQuick ? 0.5 : 5,
                null,
                lab.Cancellation
            );
        RaceResults inviscid = Race("wave-packet"),
            viscous = Race("wave-packet-viscous");
        section.Figure(
            "Figure 10. Error against run time, with the direct solver unless pcg is named. A method marked as failed found no stable step in the time allowed.",
            inviscid.Draw("(a) Pure convection"),
            viscous.Draw("(b) ν = 0.001")
        );

        const int Tvd = 0,
            Ars = 1,
            Five = 3,
            Eight = 4;
        double FastestSdc(RaceResults race, double error) =>
            Enumerable.Range(2, NodeCounts.Length).Min(i => Seconds(race, i, error));
        static string Times(double ratio) =>
            double.IsFinite(ratio) && ratio > 0 ? Format.Number(ratio, 2) : "not reached";
        double[] loose =
        [
            .. ((double[])[1e-4, 1e-5, 1e-6]).Select(error =>
                FastestSdc(inviscid, error) / Seconds(inviscid, Tvd, error)
            ),
        ];
        section.Claim(
            "ν = 0, errors of 1e-4, 1e-5, 1e-6",
            "TVD-RK3 is the fastest",
            $"the best SDC-SI takes {Section.List(loose.Select(Times))} times as long",
            loose.All(ratio => ratio > 1)
        );
        section.About(
            "ν = 0: the time of ARS(4,4,3) over that of TVD-RK3",
            3,
            Seconds(inviscid, Ars, 1e-5) / Seconds(inviscid, Tvd, 1e-5),
            0.3,
            "At an error of 1e-5."
        );
        double tight = Seconds(inviscid, Eight, 1e-7) / Seconds(inviscid, Tvd, 1e-7);
        section.Claim(
            "ν = 0, an error of 1e-7",
            "8 nodes beat TVD-RK3",
            $"they take {Times(tight)} times as long",
            tight is > 0 and < 1
        );
        int pcg = Array.IndexOf(contenders, new Contender(Method.SdcSi, 5, LinearSolver.Pcg));
        double iterative = inviscid
            .Entries[pcg]
            .Trials.Join(
                inviscid.Entries[Five].Trials,
                run => run.Statistics.Steps,
                run => run.Statistics.Steps,
                (slow, fast) => slow.Statistics.Seconds / fast.Statistics.Seconds
            )
            .LastOrDefault(double.NaN);
        section.Claim(
            "PCG beside the direct solver",
            "slower",
            $"{Times(iterative)} times as long",
            iterative > 1,
            "With 5 nodes, in the same steps."
        );
        double[] stiff =
        [
            .. ((double[])[1e-4, 1e-6]).SelectMany(error =>
                NodeCounts.Select(
                    (_, i) =>
                        Seconds(viscous, 2 + i, error)
                        / Math.Min(Seconds(viscous, Tvd, error), Seconds(viscous, Ars, error))
                )
            ),
        ];
        section.Claim(
            "ν = 0.001: 3, 5 and 8 nodes",
            "beat both Runge-Kutta methods",
            $"they take {Section.List(stiff[..3].Select(Times))} times as long at 1e-4, and {Section.List(stiff[3..].Select(Times))} at 1e-6",
            stiff.All(ratio => ratio is > 0 and < 1)
        );
        return section;
    }

    /// <summary>
    /// The time in which a method reaches an error, between two runs on logarithmic axes; infinite if it did not.
    /// </summary>
    private static double Seconds(RaceResults race, int entry, double error)
    {
        List<(double Seconds, double Error)> runs = [.. race.CurveOf(race.Entries[entry]).Points];
        int first = runs.FindIndex(run => run.Error <= error);
        if (first <= 0)
        {
            return first < 0 ? double.PositiveInfinity : runs[0].Seconds;
        }

        ((double Seconds, double Error) before, (double Seconds, double Error) after) = (runs[first - 1], runs[first]);
        return before.Seconds
            * Math.Pow(
                after.Seconds / before.Seconds,
                Math.Log(error / before.Error) / Math.Log(after.Error / before.Error)
            );
    }
}
