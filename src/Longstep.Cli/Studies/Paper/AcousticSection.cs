namespace Longstep.Cli;

/// <summary>The first problem of the paper's section 6.3: Figure 7.</summary>
internal static class AcousticSection
{
    public static Section Run(Lab lab)
    {
        const int PaperReferenceSteps = 261_900,
            PaperMostSteps = 64_826;
        Problem wave = Lab.Example("acoustic-wave");
        int referenceSteps = lab.IsQuick ? PaperReferenceSteps / 10 : PaperReferenceSteps;
        var section = new Section(
            "An acoustic wave (section 6.3)",
            $"The example acoustic-wave, with 2M - 1 sweeps. The reference is TVD-RK3 in {referenceSteps} steps."
        );
        int MostSteps(int m) =>
            lab.IsQuick ? (m <= 3 ? 256 : 64)
            : m == 2 ? 16_384
            : m == 3 ? 4096
            : 256;
        (int Nodes, int Steps)[] plan =
        [
            .. from m in Lab.NodeCounts from steps in Lab.Halving(MostSteps(m), 4).Reverse() select (m, (int)steps),
        ];
        Trial[] runs = Cores.Map(plan.Append((0, referenceSteps)), run =>
            lab.Run(run.Item1 == 0 ? Lab.Explicit(wave) : Lab.Sdc(wave, run.Item1, 2 * run.Item1 - 1), run.Item2)
        );
        Solution reference = runs[^1].Required();
        Trial At(int nodes, int steps) => runs[Array.IndexOf(plan, (nodes, steps))];
        double unitSteps = wave.Time.End * Lab.CflRate(wave);
        IEnumerable<(string, Trial)> Curves(int nodes, params int[] steps) =>
            steps.Select(n => ($"CFL {unitSteps / n:F0}", At(nodes, n)));
        section.Figure(
            "Figure 7. The density of the acoustic wave after ten periods.",
            Profiles.Draw("(a) M = 3", "rho", ("TVD-RK3", reference.Sample), Curves(3, 16, 32, 64, 256)),
            Profiles.Draw("(b) M = 8", "rho", ("TVD-RK3", reference.Sample), Curves(8, 4, 8, 16, 64))
        );

        var gas = (NavierStokes)wave.Law;
        double[] rest = wave.InitialAt([0]);
        double sound = Math.Sqrt(gas.Gamma * rest[2] / rest[0]);
        section.About("The speed of sound", 347.36, sound, 1e-4, "It is sqrt(γRT); section 2 misprints γ - 1.");
        section.About("The Reynolds number", 4e5, rest[0] * sound / gas.Viscosity, 0.05);
        section.About("The periods until the end", 10, (sound + rest[1]) * wave.Time.End, 0.01);
        section.About("The CFL number of the reference, Δt = 1e-7", 0.016, unitSteps / PaperReferenceSteps, 0.05);
        section.About(
            "The CFL number of 4 steps",
            1013,
            unitSteps / 4,
            0.005,
            "The paper takes the speed of the undisturbed flow."
        );
        section.About(
            $"The CFL number of {PaperMostSteps} steps",
            1.0 / 32,
            unitSteps / PaperMostSteps,
            0.05,
            "The paper's own CFL number for 4 steps makes it 1/16."
        );
        int failed = runs.Count(run => !run.Succeeded);
        section.Claim(
            "M = 2 to 8, from 4 steps up",
            "every run succeeds",
            $"{plan.Length - failed} of {plan.Length} succeed",
            failed == 0,
            $"Up to {MostSteps(8)} steps for every M, and {MostSteps(2)} for M = 2."
        );
        foreach ((int nodes, int steps) in new[] { (3, 256), (8, 64) })
        {
            double gap = Profiles.Gap(At(nodes, steps), reference);
            string subject = $"M = {nodes} at CFL {unitSteps / steps:F0}";
            section.Below(subject, "looks like the reference", "at most {0} of the range apart", gap, 0.02);
        }

        return section;
    }
}
