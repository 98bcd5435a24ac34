namespace Longstep.Cli;

/// <summary>The shock problems of the paper's section 6.3: Figures 8 and 9.</summary>
internal static class ShockSections
{
    private static readonly (double Width, double Strength)[] MoreViscosity = [(4, 0.8), (6, 1.6)];

    public static Section Sod(Lab lab)
    {
        Problem sod = Lab.Example("sod-paper");
        int referenceSteps = lab.IsQuick ? 10_000 : 100_000;
        var section = new Section(
            "Sod's shock tube (section 6.3)",
            $"The example sod-paper: SDC-SI(2,2) with 6 nodes and 11 sweeps. The reference is TVD-RK3 in {referenceSteps} steps."
        );
        Trial[] runs = Cores.Map([4, 8, 16, 32, referenceSteps], steps =>
            lab.Run(steps == referenceSteps ? Lab.Explicit(sod) : sod, steps)
        );
        Solution reference = runs[^1].Required();
        section.Figure(
            "Figure 8. The shock tube at t = 0.2.",
            Profiles.Draw("(a) Density", "rho", ("TVD-RK3", reference.Sample), Profiles.BySteps(runs[..^1])),
            Profiles.Draw("(b) Velocity", "v", ("TVD-RK3", reference.Sample), Profiles.BySteps(runs[..^1]))
        );
        string outcome = Profiles.Outcome(runs[0]) + "; the density is at most {0} of its range off";
        section.Below("4 steps", "a reasonable result", outcome, Profiles.Gap(runs[0], reference), 0.1);
        double gap = Profiles.Gap(runs[3], reference);
        section.Below("32 steps", "looks like the reference", "at most {0} of the range apart", gap, 0.02);
        section.About(
            "The CFL number of 32 steps",
            7,
            runs[3].Statistics.LastCfl,
            0.5 / 7,
            $"That is with the speeds at the end; the initial state gives {sod.Time.End * Lab.CflRate(sod) / 32:F2}."
        );
        Printed(section, lab, sod, 4, 8, 16, 32);
        return section;
    }

    public static Section ShuOsher(Lab lab)
    {
        Problem problem = Lab.Example("shu-osher");
        int referenceSteps = lab.IsQuick ? 18_000 : 180_000;
        double share = lab.IsQuick ? 0.12 : 0.03;
        var section = new Section(
            "Shu and Osher's problem (section 6.3)",
            $"The example shu-osher: SDC-SI(2,2) with 6 nodes and 11 sweeps. The reference is TVD-RK3 in {referenceSteps} steps. CFL numbers are taken halfway. "
                + $"The fewest steps are bracketed to {100 * share}%; near that edge, success is patchy. The paper does not say how much more viscosity it took."
        );
        Midway[] runs = Cores.Map([100, 200, referenceSteps, 400], steps =>
            Run(lab, steps == referenceSteps ? Lab.Explicit(problem) : problem, steps)
        );
        (Midway coarse, Midway middle, Midway fine) = (runs[0], runs[1], runs[3]);
        Solution reference = runs[2].Trial.Required();
        int[] nodeCounts = lab.IsQuick ? [2, 6, 16] : [.. Enumerable.Range(2, 15)];
        Problem[] variants =
        [
            .. MoreViscosity.Select(more =>
                problem with
                {
                    ShockCapturing = problem.ShockCapturing with { Width = more.Width, Strength = more.Strength },
                }
            ),
            .. nodeCounts.Select(m =>
                problem with
                {
                    Time = problem.Time with
                    {
                        Nodes = m,
                        Sweeps = 2 * m - 1,
                        PredictorStages = m > 8 ? 2 : null,
                        CorrectorStages = m > 8 ? 2 : null,
                    },
                }
            ),
        ];
        Midway[] edges = Cores.Map(variants, variant => Longest(lab, variant, share));
        Midway[] viscous = edges[..MoreViscosity.Length],
            byNodes = edges[MoreViscosity.Length..];
        Midway six = byNodes[Array.IndexOf(nodeCounts, 6)];
        (string, Func<double, double[]>) standard = ("TVD-RK3", reference.Sample);
        (string, Trial)[] bySteps = [.. Profiles.BySteps([coarse.Trial, middle.Trial, fine.Trial])];
        (string, Trial)[] byViscosity =
        [
            .. viscous.Prepend(six).Select(run => ($"{Constants(run)}: {run.Steps} steps", run.Trial)),
        ];
        section.Figure(
            "Figure 9. The density at t = 1.8, and below it a closer view. The right panels name κ_s, c_s and the fewest steps that succeed with them.",
            Profiles.Draw("(a) Shorter steps", "rho", standard, bySteps),
            Profiles.Draw("(b) More viscosity", "rho", standard, byViscosity),
            Profiles.Draw("", "rho", standard, bySteps, (0.3, 2.6)),
            Profiles.Draw("", "rho", standard, byViscosity, (0.3, 2.6))
        );
        section.Table(
            "The longest steps by number of nodes, with 2M - 1 sweeps and the stages of Table 1 (2 and 2 beyond it).",
            [
                ["M", .. nodeCounts.Select(m => $"{m}")],
                ["fewest steps", .. byNodes.Select(run => $"{run.Steps}")],
                ["CFL", .. byNodes.Select(run => Format.Number(run.Cfl, 3))],
            ]
        );

        double Distance(Midway run) =>
            run.Trial.Solution is { } solution
                ? solution.ErrorsAgainst(reference.Sample)["rho"].L1 / reference.Totals[0]
                : double.NaN;
        const string Off = "the density is {0} off in L1";
        section.Below("400 steps", "agree well with the reference", Off, Distance(fine), 0.002);
        section.Below("100 steps", "a moderate error", Off, Distance(coarse), 0.02);
        section.About("The CFL number of 400 steps", 2.3, fine.Cfl, 0.05);
        section.About("The CFL number of 100 steps", 9.3, coarse.Cfl, 0.05);
        section.About(
            "The fewest steps",
            90,
            six.Steps,
            0.15,
            "The paper fails on a negative value inside a step; Longstep checks only the state that ends one."
        );
        section.About("The largest CFL with 2 nodes", 8, byNodes[0].Cfl, 0.15);
        section.About("The largest CFL with 16 nodes", 21, byNodes[^1].Cfl, 0.15);
        double[] gains = Array.ConvertAll(viscous, run => (double)six.Steps / run.Steps);
        section.Claim(
            "More viscosity lengthens the step by",
            "about 1.7",
            string.Join("; ", viscous.Zip(gains, (run, gain) => $"{gain:F2} with {Constants(run)}")),
            gains.Max() > 0.85 * 1.7,
            "Agrees if one comes within 15% or goes beyond."
        );
        Printed(section, lab, problem, 100, 200);
        return section;
    }

    private static string Constants(Midway run) =>
        $"{run.Trial.Problem.ShockCapturing.Width}, {run.Trial.Problem.ShockCapturing.Strength}";

    private static void Printed(Section section, Lab lab, Problem problem, params int[] steps)
    {
        Trial[] runs = Cores.Map(steps, count =>
            lab.Run(problem with { Time = problem.Time with { Linearization = Linearization.Previous } }, count)
        );
        section.Claim(
            $"The corrector as printed, in {Section.List(steps)} steps",
            "succeeds",
            Section.List(runs.Select(Profiles.Outcome)),
            runs.All(run => run.Succeeded),
            "It takes the implicit coefficients from the node before. All other results here take them from the latest iterate."
        );
    }

    private static Midway Run(Lab lab, Problem problem, int steps)
    {
        double cfl = double.NaN;
        void Watch(Simulation run) => cfl = run.Statistics.Steps == steps / 2 + 1 ? run.Statistics.LastCfl : cfl;
        Trial trial = lab.Run(problem, steps, Watch);
        return new Midway(trial, steps, cfl);
    }

    private static Midway Longest(Lab lab, Problem problem, double share)
    {
        Dictionary<int, Midway> tried = [];
        int guess = (int)(220 / Math.Sqrt(problem.Time.Nodes!.Value));
        return tried[
            Threshold.FewestSteps(steps => (tried[steps] = Run(lab, problem, steps)).Trial.Succeeded, guess, share)
        ];
    }

    private sealed record Midway(Trial Trial, int Steps, double Cfl);
}
