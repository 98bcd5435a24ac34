using System.Numerics;
using ScottPlot;

namespace Longstep.Cli;

/// <summary>The paper's section 3: Figures 1 to 3 and Table 1.</summary>
internal static class StabilitySection
{
    // The growth in a step that a plot of the domain would begin to show.
    private const double Visible = 0.01;

    private static readonly (int S1, int S2, int Sweeps, double MaxRealPart)[] PaperTable =
    [
        (1, 1, 3, 0),
        (1, 2, 5, 0),
        (1, 2, 8, 0),
        (2, 2, 13, 0),
        (2, 2, 15, 0),
        (2, 2, 16, -5.2e-7),
        (2, 2, 17, -1.1e-4),
    ];

    public static Section Run(Lab lab)
    {
        var section = new Section(
            "Linear stability (section 3)",
            "R(z) comes from one step of the integrators that run every simulation. Stable means |R| ≤ 1 + 1e-12, sampled up to |z| = 1e8. Lists run over M = 2 to 8."
        );
        LowOrder(section);
        StabilityFunction[] euler = Family(Method.SdcEu, _ => (1, 1, null)),
            oneStage = Family(Method.SdcSi, _ => (1, 1, null)),
            twoStage = Family(Method.SdcSi, _ => (2, 2, null));
        StabilityFunction[] table = Family(Method.SdcSi, m =>
            (PaperTable[m - 2].S1, PaperTable[m - 2].S2, PaperTable[m - 2].Sweeps)
        );
        AxisLimits wide = new(-25, 15, 0, 50),
            zoom = new(-2e-3, 2e-3, 0, 8),
            closer = new(-2e-4, 2e-4, 0, 8);
        section.Figure(
            "Figure 3. The curves |R| = 1 of SDC on M Radau nodes; the side of the negative real axis is stable. Panels a to d have 2M - 1 sweeps.",
            Edges(euler, "(a) IMEX Euler", new AxisLimits(-25, 5, 0, 20)),
            Edges(oneStage, "(b) SI1(1)", wide),
            Edges(twoStage, "(c) SI1(2)", wide),
            Edges(twoStage, "(d) SI1(2), near the imaginary axis", zoom),
            Edges(table, "(e) Table 1", wide),
            Edges(table, "(f) Table 1, near the imaginary axis", closer)
        );
        lab.Cancellation.ThrowIfCancellationRequested();
        Wedge(section, "SDC-EU", euler, 18, 40, 0.5);
        section.Claim(
            "SDC-SI(1,1) with 2 nodes",
            "L-stable",
            Describe.Verdict(oneStage[0].Analyze()),
            oneStage[0].Analyze().IsLStable
        );
        Wedge(section, "SDC-SI(1,1) with 3 to 8 nodes", oneStage[1..], 40, 80, 1);
        double[] edges = Cores.Map(twoStage, function => new StabilitySurvey(function).MaxRealPart());
        section.Claim(
            "SDC-SI(2,2) with 2M - 1 sweeps",
            "looks A-stable, but is unstable near the axis",
            $"z_r,max = {Section.Numbers(edges, 2)}",
            edges.All(edge => edge is < 0 and > -Visible)
        );
        Optimized(section, table, lab);
        return section;
    }

    private static void LowOrder(Section section)
    {
        static StabilityFunction Of(Method method) => new(new TimeSettings { End = 1, Method = method });
        var window = new AxisLimits(-4, 6, 0, 6);
        section.Figure(
            "Figure 1. The stability domains of the first-order integrators, shaded.",
            StabilityPlots.Domain(Of(Method.Si1_1), "SI1(1)", window),
            StabilityPlots.Domain(Of(Method.Si1_2), "SI1(2)", window)
        );
        section.Figure(
            "Figure 2. The stability domain of the second-order integrator, shaded.",
            StabilityPlots.Domain(Of(Method.Si2_2), "SI2(2)", window)
        );
        StabilityProperties[] found = Cores.Map([Method.Si1_1, Method.Si1_2, Method.Si2_2], method =>
            Of(method).Analyze()
        );
        section.Claim(
            "SI1(1) and SI1(2)",
            "L-stable",
            $"{Describe.Verdict(found[0])}; {Describe.Verdict(found[1])}",
            found[0].IsLStable && found[1].IsLStable
        );
        section.Claim(
            "SI2(2)",
            "A-stable",
            Describe.Verdict(found[2]),
            found[2].IsAStable,
            "Proposition 2 misprints it as SI2(1)."
        );
    }

    private static void Wedge(
        Section section,
        string name,
        StabilityFunction[] family,
        double least,
        double most,
        double limitPerNode
    )
    {
        double[] angles = Cores.Map(family, function => new StabilitySurvey(function).Angle());
        section.Claim(
            $"{name}: the angle α",
            $"{least}° to {most}°",
            Section.Numbers(angles),
            angles.All(angle => angle >= least - 3 && angle <= most + 3),
            "Agrees if within 3°. The paper reads α off the slopes in its plot; ours is the widest wedge that is stable throughout."
        );
        double[] limits = Array.ConvertAll(family, function =>
            new StabilitySurvey(function).Limit(Complex.ImaginaryOne, Visible) / function.Settings.Nodes!.Value
        );
        section.Claim(
            $"{name}: the limit of z_i / M for pure convection",
            $"about {limitPerNode} or less",
            Section.Numbers(limits, 2),
            limits.All(limit => Section.IsNear(limit, limitPerNode, 0.5)),
            "Where |R| passes 1.01. Agrees if within 50%."
        );
    }

    private static void Optimized(Section section, StabilityFunction[] table, Lab lab)
    {
        StabilityProperties[] found = Cores.Map(table, function => function.Analyze());
        TimeSettings[] best =
        [
            .. Lab.NodeCounts.Select(m =>
                StabilitySearch
                    .Choose(StabilitySearch.Candidates(CollocationPoints.Radau, m, 2, dimensions: 1, lab.Cancellation))
                    .Settings
            ),
        ];
        static string Triple(TimeSettings s) => $"{s.PredictorStages}, {s.CorrectorStages}, {s.Sweeps}";
        string[] Row(StabilityFunction f, int i) =>
            [
                $"{f.Order}",
                $"{f.Settings.Nodes}",
                Triple(f.Settings),
                Triple(best[i]),
                Format.Number(PaperTable[i].MaxRealPart),
                Describe.Bound(found[i].MaxRealPart),
                Describe.Angle(found[i].Angle),
                Describe.Verdict(found[i]),
            ];
        string[] header =
        [
            "order",
            "M",
            "s1, s2, sweeps: paper",
            "our search",
            "z_r,max: paper",
            "computed",
            "α in degrees",
            "verdict",
        ];
        section.Table("Table 1. SDC-SI with the best stability.", [header, .. table.Select(Row)]);
        section.Claim(
            "Table 1: L-stable for",
            "M = 2, 3, 4, 5, 6",
            $"M = {Section.List(Lab.NodeCounts.Where(m => found[m - 2].IsLStable))}",
            Lab.NodeCounts.All(m => found[m - 2].IsLStable == m <= 6)
        );
        foreach (int m in Lab.NodeCounts.Where(m => PaperTable[m - 2].MaxRealPart < 0))
        {
            (double paper, double ours) = (PaperTable[m - 2].MaxRealPart, found[m - 2].MaxRealPart);
            section.Claim(
                $"Table 1: z_r,max for M = {m}",
                Format.Number(paper),
                Format.Number(ours, 4),
                $"{paper:e1}" == $"{ours:e1}",
                "Agrees if it rounds to the printed digits."
            );
        }

        string[] others =
        [
            .. best.Where((s, i) => Triple(s) != Triple(table[i].Settings)).Select(s => $"M = {s.Nodes}: {Triple(s)}"),
        ];
        section.Claim(
            "Table 1: the stages and sweeps",
            "optimal",
            others.Length == 0 ? "the same" : $"the same, but for {string.Join("; ", others)}",
            others.Length == 0,
            "We take the most stable, and the cheapest among equals."
        );
    }

    private static StabilityFunction[] Family(Method method, Func<int, (int S1, int S2, int? Sweeps)> parameters) =>
        Array.ConvertAll(Lab.NodeCounts, m => new StabilityFunction(
            new TimeSettings
            {
                End = 1,
                Method = method,
                Nodes = m,
                PredictorStages = parameters(m).S1,
                CorrectorStages = parameters(m).S2,
                Sweeps = parameters(m).Sweeps ?? 2 * m - 1,
            }
        ));

    private static Plot Edges(StabilityFunction[] family, string title, AxisLimits window) =>
        StabilityPlots.Edges(family.Select(function => ($"M = {function.Settings.Nodes}", function)), title, window);
}
