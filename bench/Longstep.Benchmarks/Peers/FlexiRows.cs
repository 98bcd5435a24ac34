using System.Globalization;

namespace Longstep.Benchmarks;

/// <summary>Against FLEXI, on the same meshes and nodes, with flux differencing on both sides.</summary>
internal static class FlexiRows
{
    private const int NodesAlong = 32,
        NiegemannStages = 14;
    private const double WaveEnd = 0.04;

    // From the DNS in tests/Longstep.Tests/Data/taylor-green.csv.
    private const double VortexEnd = 0.5,
        VortexEnstrophy = 0.384195;

    public static void Euler(Report report)
    {
        foreach ((int degree, double bound) in (ReadOnlySpan<(int, double)>)[(3, 1e-3), (7, 5e-5)])
        {
            Euler(report, degree, isCurved: false, bound);
            Euler(report, degree, isCurved: true, bound);
        }
    }

    public static void TaylorGreen(Report report)
    {
        // The enstrophy grows by 2.4%. On this mesh and at this Mach number, both solvers end 0.13% below the DNS.
        const double Bound = 3e-3;
        GridProblem problem = GridProblems.Example("taylor-green", $"time.end={VortexEnd}");
        (double ourError, double theirError, long ourStages, double theirStages) = (0, 0, 0, 0);
        double Error(double enstrophy, string who) =>
            WrongAnswerException.Check(Math.Abs(enstrophy / VortexEnstrophy - 1), Bound, $"{who} enstrophy");

        double Ours()
        {
            (double seconds, (double enstrophy, ourStages)) = GridProblems.Run(problem, run =>
                (run.Integrals()[^1], run.Statistics.RhsEvaluations)
            );
            ourError = Error(enstrophy, "our");
            return seconds;
        }

        double Theirs()
        {
            (string output, string folder) = Flexi.Run(
                "flexi-taylor-green-7",
                7,
                FlexiMesh.Cube(NodesAlong / 8, order: 1, x => Array.ConvertAll(x, own => Math.PI * own)),
                VortexEnd,
                $"""
                IniExactFunc = 0
                IniConstDens = F
                MachNumber = 0.1
                Mu0 = {1.0 / 1600}
                Pr = 0.71
                R = {100 / 1.4}
                nAnalyzeTestCase = 1000000
                Riemann = Roe
                TimeDiscMethod = niegemannrk4-14
                CFLscale = 1
                DFLscale = 1
                """
            );
            string[] lines = File.ReadAllLines(Path.Combine(folder, "run_TGVAnalysis.csv"));
            int column = Array.FindIndex(lines[0].Split(','), name => name.Contains("Enstrophy"));
            theirError = Error(double.Parse(lines[^1].Split(',')[column], CultureInfo.InvariantCulture), "FLEXI's");
            theirStages = NiegemannStages * Child.Printed(output, "#Timesteps");
            return Flexi.StageSeconds(output) * theirStages * problem.Grid.NodeCount;
        }

        GridProblems.Run(problem with { Time = new() { End = 0.01 } }, run => run.Time);
        double[] best = Timing.Best(0, Ours, Theirs);
        report.Add(
            new Row(
                $"Taylor-Green to t = {VortexEnd}, 4³ elements of degree 7",
                "FLEXI",
                5,
                new(best[0], ourError, $"the defaults; {ourStages} stages"),
                new(best[1], theirError, $"Roe's flux, Niegemann's method; {theirStages} stages")
            )
        );
    }

    private static void Euler(Report report, int degree, bool isCurved, double bound)
    {
        Grid box = GridProblems.Box(3, NodesAlong / (degree + 1), degree);
        GridProblem problem = GridProblems.PlainWave(isCurved ? box.Map(GridProblems.Bend) : box, WaveEnd);
        (double ourError, double theirError) = (0, 0);
        double Ours()
        {
            (double seconds, (double error, long stages)) = GridProblems.Run(problem, run =>
                (run.WaveError().L2, run.Statistics.RhsEvaluations)
            );
            ourError = WrongAnswerException.Check(error, bound, "our wave");
            return seconds / stages / box.NodeCount;
        }

        double Theirs()
        {
            (string output, _) = Flexi.Run(
                $"flexi-euler-{degree}",
                degree,
                FlexiMesh.Cube(
                    NodesAlong / (degree + 1),
                    order: isCurved ? degree : 1,
                    isCurved ? GridProblems.Bend : x => x
                ),
                WaveEnd,
                $"""
                IniExactFunc = 2
                IniAmplitude = {GridProblems.Amplitude}
                IniFrequency = 0.5
                AdvVel = (/1,1,1/)
                CalcErrorNorms = T
                Riemann = LF
                TimeDiscMethod = carpenterrk4-5
                CFLscale = 0.4
                """
            );
            theirError = WrongAnswerException.Check(Child.Printed(output, "L_2"), bound, "FLEXI's wave");
            return Flexi.StageSeconds(output);
        }

        double[] best = Timing.Best(2, Ours, Theirs);
        report.Add(
            new Row(
                $"3D Euler, degree {degree}, {(isCurved ? "curved" : "box")}: a node and stage",
                "FLEXI",
                isCurved ? 4 : 5,
                new(best[0], ourError, "32³ nodes, Rusanov's flux, lsrk4, default shock capturing"),
                new(best[1], theirError, "the same, with no shock capturing")
            )
        );
    }
}
