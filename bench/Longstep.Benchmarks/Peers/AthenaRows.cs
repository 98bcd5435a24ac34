namespace Longstep.Benchmarks;

/// <summary>
/// Against Athena++: the time to an L1 error in the density, each side on the coarsest mesh that reaches it.
/// </summary>
internal static class AthenaRows
{
    private const string Against = "Athena++";

    // The orders of the L1 error where the flow has jumps, and of Athena++'s two schemes where it is smooth.
    private const double ShockOrder = 0.9,
        LinearOrder = 2,
        ParabolicOrder = 3;

    public static void Explosion(Report report)
    {
        const double Goal = 6e-3;
        GridProblem problem = GridProblems.Example("explosion");
        var athena = new Athena(
            2,
            "outflow",
            problem.Time.End,
            "flow = explosion\nedge = 0.4\nrho1 = 1\np1 = 1\nrho2 = 0.125\np2 = 0.1",
            (x, _) => problem.Exact!(x, problem.Time.End)[0]
        );
        MeshSearch ours = OnGrids(
            problem.Grid.Degree,
            90,
            ShockOrder,
            grid => problem with { Grid = grid },
            run => run.Snapshot().Errors["rho"].L1
        );
        Race(
            report,
            $"The explosion to {Goal:0e0}",
            3,
            MeshSearch.Fastest(Goal, 2, ours),
            MeshSearch.Fastest(
                Goal,
                2,
                Theirs(athena, Athena.Linear, 480, ShockOrder),
                Theirs(athena, Athena.Parabolic, 160, ShockOrder)
            )
        );
    }

    public static void Wave(Report report)
    {
        // By the end, the wave has moved by its own length.
        const double Goal = 1e-6,
            End = 1,
            Area = 4;
        var athena = new Athena(2, "periodic", End, $"flow = wave\namplitude = {GridProblems.Amplitude}", (x, width) =>
            1 + (GridProblems.WaveDensity(x, End) - 1) * Math.Pow(Sinc(Math.PI * width / 2), 2)
        );
        (MeshSearch, MeshRun) theirs = MeshSearch.Fastest(
            Goal * Area,
            2,
            Theirs(athena, Athena.Parabolic, 64, ParabolicOrder),
            Theirs(athena, Athena.Linear, 64, LinearOrder)
        );
        foreach (int degree in (ReadOnlySpan<int>)[3, 7])
        {
            MeshSearch ours = OnGrids(
                degree,
                32 / degree,
                degree + 1,
                grid => GridProblems.Wave(grid, End),
                run => run.WaveError().L1 * Area
            );
            string work = $"A smooth 2D wave to a mean error of {Goal:0e0}, degree {degree}";
            Race(report, work, 50, MeshSearch.Fastest(Goal * Area, 2, ours), theirs);
        }
    }

    public static void Tubes(Report report)
    {
        foreach (string name in (ReadOnlySpan<string>)["sod", "toro-3"])
        {
            Problem problem = Problems.Example(name);
            (double[] left, double[] right) = (problem.Initial(0), problem.Initial(1));
            var athena = new Athena(
                1,
                "outflow",
                problem.Time.End,
                $"flow = tube\nedge = 0.5\nrho1 = {left[0]}\np1 = {left[2]}\nrho2 = {right[0]}\np2 = {right[2]}",
                (x, _) => problem.Exact!(x[0], problem.Time.End)[0]
            );
            foreach (int cells in (ReadOnlySpan<int>)[480, 4_800])
            {
                double goal = athena.Run(Athena.Linear.Lines, cells).Error;
                int degree = problem.Mesh.Degree;
                var ours = new MeshSearch($"degree {degree}", count => Tube(problem, count), cells / 8, ShockOrder);
                Race(
                    report,
                    $"{name} to the error of {cells:N0} cells",
                    3,
                    MeshSearch.Fastest(goal, 1, ours),
                    MeshSearch.Fastest(
                        goal,
                        1,
                        Theirs(athena, Athena.Linear, cells, ShockOrder),
                        Theirs(athena, Athena.Parabolic, cells / 2, ShockOrder)
                    )
                );
            }
        }
    }

    private static double Sinc(double x) => Math.Sin(x) / x;

    private static MeshRun Tube(Problem problem, int elements)
    {
        using var simulation = new Simulation(
            problem with
            {
                Mesh = Mesh.Uniform(0, 1, elements, problem.Mesh.Degree),
            },
            threads: 1
        );
        double seconds = Timing.Of(() => simulation.AdvanceTo(problem.Time.End));
        return new(elements, seconds, simulation.Snapshot().Errors["rho"].L1);
    }

    private static MeshSearch OnGrids(
        int degree,
        int first,
        double order,
        Func<Grid, GridProblem> problem,
        Func<GridSimulation, double> errorOf
    ) =>
        new(
            $"degree {degree}",
            count =>
            {
                (double seconds, double error) = GridProblems.Run(problem(GridProblems.Box(2, count, degree)), errorOf);
                return new(count, seconds, error);
            },
            first,
            order
        );

    private static MeshSearch Theirs(Athena athena, (string Name, string Lines) scheme, int first, double order) =>
        new(scheme.Name, cells => athena.Run(scheme.Lines, cells), first, order);

    private static void Race(
        Report report,
        string work,
        double target,
        (MeshSearch Method, MeshRun Run) ours,
        (MeshSearch Method, MeshRun Run) theirs
    )
    {
        static Func<double> Again((MeshSearch Method, MeshRun Run) side) =>
            () => side.Run.Seconds > Timing.Long ? side.Run.Seconds : side.Method.Run(side.Run.Count).Seconds;
        double[] best = Timing.Best(0.5, Again(ours), Again(theirs));
        report.Add(
            new Row(
                work,
                Against,
                target,
                new(best[0], ours.Run.Error, $"{ours.Run.Count} elements an axis, {ours.Method.Name}, the defaults"),
                new(best[1], theirs.Run.Error, $"{theirs.Run.Count} cells an axis, {theirs.Method.Name}, HLLC")
            )
        );
    }
}
