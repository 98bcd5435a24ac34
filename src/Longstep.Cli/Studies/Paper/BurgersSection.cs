namespace Longstep.Cli;

/// <summary>The paper's section 6.2: Figures 5 and 6.</summary>
internal static class BurgersSection
{
    public static Section Run(Lab lab)
    {
        double end = lab.IsQuick ? 0.1 : 1;
        var section = new Section(
            "Burgers' equation (section 6.2)",
            $"The examples burgers-wave-packet, burgers-front and burgers-front-coarse. The paper gives no end time for the packet; here it is {end}. Lists run over M from 2."
        );
        Ladder[] packet = lab.Ladders(Lab.Example("burgers-wave-packet", $"time.end={end}"), Method.SdcSi, m =>
            Lab.Halving(
                64,
                m <= 3 ? 1
                    : m <= 5 ? 2
                    : 4
            )
        );
        section.Figure(
            "Figure 5. Convergence of SDC-SI on the inviscid Burgers packet.",
            Ladder.ErrorPlot("(a) Error", packet),
            Ladder.OrderPlot("(b) Order", packet)
        );
        section.Claim(
            "Packet: the largest stable CFL",
            "at least 32",
            WavePacketSection.Limits(packet),
            packet.All(ladder => ladder.StableFrom >= 32),
            "64 is the largest tried."
        );
        if (lab.IsQuick)
        {
            // With few nodes, the error of a long run steepens into shocks, which the short run would hide.
            Ladder[] longer = lab.Ladders(
                Lab.Example("burgers-wave-packet", "time.end=1"),
                Lab.NodeCounts[..3].Select(m => ($"{m}", new Contender(Method.SdcSi, m), (double[])[32]))
            );
            section.Claim(
                "Packet to t = 1 at CFL 32, M = 2, 3, 4",
                "succeeds",
                Section.List(longer.Select(ladder => Profiles.Outcome(ladder.Rungs[0].Trial))),
                longer.All(ladder => ladder.StableFrom == 32)
            );
        }

        WavePacketSection.Orders(section, "Packet: order, as for convection-diffusion", packet[..3], 1);
        Front(section, lab);
        return section;
    }

    private static void Front(Section section, Lab lab)
    {
        Problem front = Lab.Example("burgers-front"),
            coarse = Lab.Example("burgers-front-coarse");
        double unitSteps = front.Time.End * Lab.CflRate(front);

        // The paper's CFL numbers stand for numbers of steps here: 64 for 16.
        Ladder LadderOf(Method method, int m)
        {
            double least = (lab.IsQuick ? 4.0 : 2.0) / (1 << Math.Clamp(5 - m, 0, 2));
            Rung At(double cfl) => new(cfl, lab.Run(new Contender(method, m).Apply(front), (int)(1024 / cfl)));
            return new Ladder($"M = {m}", [.. Lab.Halving(64, least).Select(At)]);
        }

        Ladder[] euler = Cores.Map(Lab.NodeCounts, m => LadderOf(Method.SdcEu, m)),
            semiImplicit = Cores.Map(Lab.NodeCounts, m => LadderOf(Method.SdcSi, m));
        Trial[] fine = Cores.Map([16, 32, 64, 128], steps => lab.Run(Lab.Sdc(front, 6, 11), steps)),
            rough = Cores.Map([4, 5, 10, 20, 40], steps => lab.Run(coarse, steps));
        (string, Func<double, double[]>) exact = ("exact", x => front.ExactAt!([x], front.Time.End));
        section.Figure(
            "Figure 6. The moving front. Panels c to f are SDC-SI(2,2) with 6 nodes and 11 sweeps; the right ones stand for the paper's insets.",
            Ladder.ErrorPlot("(a) SDC-EU, 50 elements of degree 15", euler),
            Ladder.ErrorPlot("(b) SDC-SI, 50 elements of degree 15", semiImplicit),
            Profiles.Draw("(c) 50 elements of degree 15", "u", exact, Profiles.BySteps(fine), (-0.2, 0.1)),
            Profiles.Draw("(d) The same, just upstream", "u", exact, Profiles.BySteps(fine), (-0.06, -0.004)),
            Profiles.Draw("(e) 20 elements of degree 10, with viscosity", "u", exact, Profiles.BySteps(rough)),
            Profiles.Draw("(f) The same, near the front", "u", exact, Profiles.BySteps(rough), (-0.2, 0.1))
        );

        double floor = semiImplicit[^1].Rungs[^1].Error;
        double Reaches(Ladder ladder) => ladder.Rungs.Find(rung => rung.Error < 1.25 * floor)?.Cfl ?? double.NaN;
        static string Fractions(IEnumerable<double> cfl) => Section.List(cfl.Select(Ladder.Fraction));
        section.About("Front: the L2 error of the mesh", 6e-4, floor, 0.1);
        section.About("Front: the CFL number of 16 steps", 64, unitSteps / 16, 0.05);
        section.Claim(
            "Front, SDC-EU: the largest stable CFL",
            "4",
            WavePacketSection.Limits(euler),
            euler.Max(ladder => ladder.StableFrom) == 4,
            "Agrees if no M gets further, and one gets that far."
        );
        section.Claim(
            "Front, SDC-SI: the largest stable CFL",
            "64 (16 steps) for every M",
            WavePacketSection.Limits(semiImplicit),
            semiImplicit.All(ladder => ladder.StableFrom == 64)
        );
        section.Claim(
            "Front: the CFL at which the least error is reached",
            "SDC-SI needs half the steps of SDC-EU",
            $"SDC-SI: {Fractions(semiImplicit.Select(Reaches))}. SDC-EU: {Fractions(euler.Select(Reaches))}",
            semiImplicit.Max(Reaches) >= 2 * euler.Max(Reaches),
            "Within 25% of the error of the mesh. Agrees if the best M of SDC-SI needs half the steps of the best of SDC-EU, or fewer."
        );
        section.Claim("Front, 6 nodes and 11 sweeps at CFL 64", "stable", Profiles.Outcome(fine[0]), fine[0].Succeeded);
        double atSixteen = new Rung(16, fine[2]).Error;
        section.Claim(
            "Front, 6 nodes and 11 sweeps at CFL 16",
            "has the least error",
            $"{Section.Numbers([atSixteen / floor])} times it",
            atSixteen < 1.25 * floor,
            "Agrees if within 25%."
        );
        section.Claim("Coarse front in 4 steps", "succeeds", Profiles.Outcome(rough[0]), rough[0].Succeeded);
        section.About("Coarse front: the CFL number of 10 steps", 20, coarse.Time.End * Lab.CflRate(coarse) / 10, 0.05);
        double[] overshoots = Array.ConvertAll(rough, trial =>
            trial.Solution is { } solution ? solution["u"].Max() / 2 - 1 : double.NaN
        );
        section.Claim(
            "Coarse front: oscillations with 4, 5 and 10 steps",
            "shrink, and nearly vanish at 10",
            $"overshoots of {Section.List(overshoots[..3].Select(Profiles.Percent))}",
            overshoots[0] > overshoots[1] && overshoots[2] < 0.03,
            "Nearly: under 3% of the jump."
        );
        double gap = Profiles.Gap(rough[3], rough[4].Required());
        section.Below("Coarse front: 20 and 40 steps", "almost identical", "at most {0} of the jump apart", gap, 0.03);
    }
}
