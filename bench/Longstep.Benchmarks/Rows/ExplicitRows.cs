using System.Globalization;

namespace Longstep.Benchmarks;

/// <summary>The cost of a fixed number of steps: against plain C, and of a custom law against a built-in one.</summary>
internal static class ExplicitRows
{
    private const string EulerAsCustomLaw = """
        [equation]
        type = "custom"
        variables = ["rho", "m", "E"]
        flux = ["m", "m^2/rho + p", "(E + p) * m/rho"]
        positive = ["rho", "p"]
        [constants]
        p = "0.4 * (E - m^2 / (2*rho))"
        wave = "1 + 0.5 * sin(2*pi*x)"
        [mesh]
        domain = [0, 1]
        elements = 160
        degree = 5
        [initial]
        rho = "wave"
        m = "wave"
        E = "2.5 + wave/2"
        [time]
        end = 1
        """;

    public static void AgainstC(Report report)
    {
        Compare(
            "TVD-RK3 advection, 64 elements of degree 15",
            "advection",
            1.5,
            Problems.SineWave(64, 15, Explicit(20_000, 2))
        );
        Compare(
            "TVD-RK3 Euler, 160 elements of degree 5",
            "euler",
            3,
            Problems.DensityWave(160, 5, Explicit(2_000, 0.1)) with
            {
                Flux = NumericalFlux.Roe,
            }
        );

        void Compare(string work, string program, double target, Problem problem)
        {
            (double ourError, double theirError, int steps) = (0, 0, problem.Time.Steps!.Value);
            double Baseline()
            {
                string output = Child.Run(
                    Report.Built(report.Pass, program),
                    Report.Root,
                    $"{problem.Mesh.Elements}",
                    $"{steps}",
                    $"{problem.Time.End}"
                );
                double[] printed = Array.ConvertAll(output.Split(' '), text =>
                    double.Parse(text, CultureInfo.InvariantCulture)
                );
                theirError = WrongAnswerException.Check(printed[0], 1e-9, "the C baseline");
                return printed[2] * 1e-9 * Evaluations();
            }

            double Evaluations() => 3.0 * steps * problem.Mesh.NodeCount;
            string PerNode(double seconds) => $"{Table.Number(seconds * 1e9 / Evaluations())} ns a node and stage";
            double[] best = Timing.Best(2, Baseline, () => Run(problem, 1.1 * theirError + 1e-12, out ourError));
            report.Add(
                new Row(
                    work,
                    "explicit_dg.c",
                    target,
                    new(best[1], ourError, PerNode(best[1])),
                    new(best[0], theirError, PerNode(best[0]))
                )
            );
        }
    }

    public static void CustomLaw(Report report)
    {
        Problem stated = Case.Parse(EulerAsCustomLaw).Problem;
        Compare("TVD-RK3", Explicit(1_000, 0.05));
        Compare(
            "SDC-SI",
            new TimeSettings
            {
                End = 0.05,
                Steps = 40,
                Nodes = 3,
            }
        );

        void Compare(string method, TimeSettings time)
        {
            Problem builtIn = Problems.DensityWave(160, 5, time) with { Flux = NumericalFlux.Rusanov },
                custom = builtIn with { Law = stated.Law, Initial = stated.Initial };
            (double customError, double builtInError) = (0, 0);
            double[] best = Timing.Best(
                1,
                () => Run(custom, 1e-7, out customError),
                () => Run(builtIn, 1e-7, out builtInError)
            );
            report.Add(
                new Row(
                    $"Euler as a custom law, {method}",
                    "the built-in law",
                    1.5,
                    new(best[0], customError, "Rusanov's flux"),
                    new(best[1], builtInError, "Rusanov's flux")
                )
                {
                    IsCost = true,
                }
            );
        }
    }

    private static TimeSettings Explicit(int steps, double end) =>
        new()
        {
            End = end,
            Steps = steps,
            Method = Method.TvdRk3,
        };

    private static double Run(Problem problem, double bound, out double error)
    {
        using var simulation = new Simulation(problem, threads: 1);
        double seconds = Timing.Of(() => simulation.AdvanceTo(problem.Time.End));
        error = WrongAnswerException.Check(simulation.Error(), bound, "our run");
        return seconds;
    }
}
