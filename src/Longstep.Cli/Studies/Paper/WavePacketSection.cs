using System.Numerics;

namespace Longstep.Cli;

/// <summary>The paper's section 6.1: Table 2 and Figure 4.</summary>
internal static class WavePacketSection
{
    private static readonly (int Periods, double Amplitude, double Shift)[] PaperWaves =
    [
        (1, 1, 0),
        (3, 1.5, 0.05),
        (5, 1.8, 0.1),
        (7, 1.7, 0.15),
        (9, 1.5, 0.2),
        (12, 1.3, 0.3),
        (15, 1.15, 0.18),
    ];

    public static Section Run(Lab lab)
    {
        string end = lab.IsQuick ? "time.end=1" : "time.end=10";
        double least = lab.IsQuick ? 1.0 / 4 : 1.0 / 32;
        var section = new Section(
            "Convection-diffusion (section 6.1)",
            $"The examples wave-packet and wave-packet-viscous: 64 elements of degree 15, to t = 10{(lab.IsQuick ? " (SDC only to t = 1 in this quick run)" : "")}. "
                + $"SDC runs from CFL 64 down to {Ladder.Fraction(least)}, or until its error is round-off. A run fails if it overflows or grows tenfold. Lists run over M from 2."
        );
        Problem packet = Lab.Example("wave-packet");
        Coefficients(section, packet);
        Ladder[] standalone = Standalone(section, lab, packet);
        Ladder[] euler = lab.Ladders(Lab.Example("wave-packet", end), Method.SdcEu, _ => Lab.Halving(64, least));
        Ladder[] inviscid = lab.Ladders(Lab.Example("wave-packet", end), Method.SdcSi, _ => Lab.Halving(64, least));
        Ladder[] viscous = lab.Ladders(Lab.Example("wave-packet-viscous", end), Method.SdcSi, _ =>
            Lab.Halving(64, least)
        );
        section.Figure(
            "Figure 4. Convergence on the wave packet. Runs that failed have no point.",
            Ladder.ErrorPlot("(a) Standalone integrators, ν = 0", standalone),
            Ladder.ErrorPlot("(b) SDC-EU, ν = 0", euler),
            Ladder.ErrorPlot("(c) SDC-SI, ν = 0", inviscid),
            Ladder.OrderPlot("(d) SDC-SI, ν = 0", inviscid),
            Ladder.ErrorPlot("(e) SDC-SI, ν = 0.001", viscous),
            Ladder.OrderPlot("(f) SDC-SI, ν = 0.001", viscous)
        );
        Orders(section, "SDC-EU: order", euler[..2]);
        section.Claim(
            "SDC-EU: the largest stable CFL",
            "1/2 for M = 2, rising to 2 for M ≥ 4",
            Limits(euler),
            euler[0].StableFrom == 0.5 && euler[2..].All(ladder => ladder.StableFrom == 2)
        );
        section.Claim(
            "SDC-SI: the largest stable CFL",
            "64, the largest tried",
            Limits(inviscid),
            inviscid.Concat(viscous).All(ladder => ladder.StableFrom == 64),
            "Also required with viscosity."
        );
        Orders(section, "SDC-SI: order", inviscid[..3]);
        double[] gains = [.. inviscid.Zip(viscous, (without, with) => without.ErrorAt(64) / with.ErrorAt(64))];
        section.Claim(
            "ν = 0.001: the error",
            "smaller than with ν = 0",
            $"at CFL 64, by factors of {Section.Numbers(gains.Select(gain => Math.Round(gain)), 6)}",
            gains.All(gain => gain > 1)
        );
        Orders(section, "ν = 0.001: order", viscous[..3]);
        return section;
    }

    public static void Orders(Section section, string subject, Ladder[] ladders, double slack = 0.4) =>
        section.Claim(
            subject,
            Section.List(ladders.Select((_, i) => 2 * i + 3)),
            Section.List(ladders.Select(ladder => $"{ladder.Order:F2}")),
            ladders.Index().All(ladder => Math.Abs(ladder.Item.Order - (2 * ladder.Index + 3)) <= slack),
            $"At the shortest steps whose error is well above that of the mesh. Agrees if within {slack}."
        );

    public static string Limits(Ladder[] ladders) =>
        Section.List(ladders.Select(ladder => Ladder.Fraction(ladder.StableFrom)));

    private static Ladder[] Standalone(Section section, Lab lab, Problem packet)
    {
        double[] range = Lab.Halving(64, lab.IsQuick ? 1.0 / 8 : 1.0 / 256);
        (string Label, Method Method)[] methods =
        [
            ("SI1(1)", Method.Si1_1),
            ("SI2(2)", Method.Si2_2),
            ("ARS(4,4,3)", Method.Ars443),
            ("TVD-RK3", Method.TvdRk3),
            ("CB2", Method.Cb2),
        ];
        Ladder[] all = lab.Ladders(packet, methods.Select(m => (m.Label, new Contender(m.Method), range)));
        (Ladder si1, Ladder si2, Ladder ars, Ladder tvd, Ladder cb2) = (all[0], all[1], all[2], all[3], all[4]);
        double apart = si1
            .Rungs.Where(rung => rung.Cfl < 2)
            .Max(rung => Math.Abs(si2.ErrorAt(rung.Cfl) / rung.Error - 1));
        section.Claim(
            "SI1(1) and SI2(2): the errors",
            "virtually identical",
            $"at most {Profiles.Percent(apart)} apart below CFL 2",
            apart < 0.01
        );
        section.Claim(
            "SI1(1) and SI2(2): the largest stable CFL",
            "64, the largest tried",
            Limits([si1, si2]),
            si1.StableFrom == 64 && si2.StableFrom == 64
        );
        double[] rates = [.. si1.Orders.Where(order => order.Cfl < 1).Select(order => order.Order)];
        section.Claim(
            "SI1(1): order below CFL 2",
            "about 2",
            $"{rates.Min():F2} to {rates.Max():F2}",
            rates.All(rate => Math.Abs(rate - 2) < 0.2),
            "From CFL 1 down."
        );
        section.Claim(
            "CB2: succeeds only for",
            "CFL < 1/16",
            $"CFL ≤ {Ladder.Fraction(cb2.StableFrom)}",
            cb2.StableFrom == 1.0 / 32,
            "Its |R| exceeds 1 on the imaginary axis, but so slightly that the upwind flux damps more."
        );
        double shared = Math.Min(cb2.StableFrom, 1.0 / 8);
        section.Claim(
            "CB2: its error beside that of SI1(1)",
            "larger",
            $"{Section.Numbers([cb2.ErrorAt(shared) / si1.ErrorAt(shared)])} times it at CFL {Ladder.Fraction(shared)}",
            cb2.ErrorAt(shared) > si1.ErrorAt(shared)
        );
        section.Claim(
            "ARS(4,4,3) and TVD-RK3: order",
            "3, 3",
            $"{ars.Order:F2}, {tvd.Order:F2}",
            Math.Abs(ars.Order - 3) < 0.1 && Math.Abs(tvd.Order - 3) < 0.1
        );
        section.Claim(
            "ARS(4,4,3) and TVD-RK3: the errors",
            "the least of these integrators",
            $"{Section.Numbers([ars.ErrorAt(0.25), tvd.ErrorAt(0.25)], 2)} at CFL 1/4, where SI1(1) has {Section.Numbers([si1.ErrorAt(0.25)], 2)}",
            Math.Max(ars.ErrorAt(0.25), tvd.ErrorAt(0.25)) < si1.ErrorAt(0.25)
        );
        double unitSteps = packet.Time.End * Lab.CflRate(packet);
        int fewest = Threshold.FewestSteps(
            steps => lab.Run(Lab.Explicit(packet), steps).Succeeded,
            (int)unitSteps,
            0.002
        );
        section.About("TVD-RK3: the largest stable CFL", 0.87, unitSteps / fewest, 0.01);
        return all;
    }

    private static void Coefficients(Section section, Problem packet)
    {
        using var simulation = new Simulation(packet);
        Solution start = simulation.Snapshot();

        // For a sin(κ(x - s)) this is a exp(-iκs).
        Complex Term(int periods, int i) =>
            Complex.FromPolarCoordinates(start.Weights[i] * start["u"][i], -Math.Tau * periods * start.X[i]);
        Complex[] modes = Array.ConvertAll(PaperWaves, wave =>
            Enumerable
                .Range(0, start.X.Count)
                .Aggregate(Complex.Zero, (sum, i) => sum + 2 * Complex.ImaginaryOne * Term(wave.Periods, i))
        );
        double[] shifts =
        [
            .. PaperWaves.Zip(modes, (wave, mode) =>
                wave.Shift
                + Math.IEEERemainder(-mode.Phase / (Math.Tau * wave.Periods) - wave.Shift, 1.0 / wave.Periods)
            ),
        ];
        section.Table(
            "Table 2. The waves of the packet, recovered from the example's initial state by Fourier analysis. A shift is fixed only up to whole wavelengths.",
            [
                ["κ", .. PaperWaves.Select(wave => $"{2 * wave.Periods}π")],
                ["a", .. modes.Select(mode => $"{mode.Magnitude:F2}")],
                ["s", .. shifts.Select(shift => $"{Math.Abs(shift):F2}")],
            ]
        );
        double worst = PaperWaves
            .Select(
                (wave, i) => Math.Max(Math.Abs(modes[i].Magnitude - wave.Amplitude), Math.Abs(shifts[i] - wave.Shift))
            )
            .Max();
        section.Claim(
            "Table 2: amplitudes and shifts",
            "as printed",
            $"within {Format.Number(worst, 1)}",
            worst < 1e-10
        );
    }
}
