namespace Longstep.Benchmarks;

/// <summary>Long steps on grids against explicit ones, at equal error.</summary>
internal static class LongStepRows
{
    // An error in time of this part of the mesh's adds under 5% to it.
    private const double NegligiblePart = 0.3;

    public static void WallFlows(Report report)
    {
        foreach (
            (int dimensions, int aspect, int target) in (ReadOnlySpan<(int, int, int)>)
                [(2, 100, 5), (3, 100, 5), (2, 1000, 30), (3, 1000, 30)]
        )
        {
            AtTheMeshsError(
                report,
                $"A wall-bounded flow in {dimensions}D, elements {aspect} times as long as thick",
                target,
                LongStepProblems.WallFlow(dimensions, aspect)
            );
        }
    }

    public static void Atmosphere(Report report) =>
        AtTheMeshsError(report, "gravity-waves", 30, GridProblems.Example("gravity-waves"));

    public static void Plate(Report report)
    {
        const double Bound = 0.02,
            Residual = 1e-4;
        GridProblem problem = GridProblems.Example("flat-plate", $"time.residual={Residual}");
        GridProblems.Run(problem, run => run.Time);
        (double seconds, (double error, long steps)) = GridProblems.Run(problem, run =>
            (BlasiusError(run), run.Statistics.Steps)
        );
        WrongAnswerException.Check(error, Bound, "the friction");

        // The explicit side may stop as soon as it is near enough, steady or not. Its way there is that of imex-lines.
        const double Interval = 0.02,
            LatestEnd = 10;
        GridProblem unsteady = problem with { ShockCapturing = new() { Method = ShockMethod.None } };
        using var path = new GridSimulation(
            unsteady with
            {
                Time = new()
                {
                    End = LatestEnd,
                    Method = Method.ImexLines,
                    Tolerance = 1e-2,
                },
            }
        );
        do
        {
            path.AdvanceTo(path.Time + Interval);
        } while (BlasiusError(path) > Bound && !path.IsFinished);

        Measure theirs = Explicit(
            unsteady with
            {
                Time = new() { End = path.Time },
            },
            WrongAnswerException.Check(BlasiusError(path), Bound, "the friction in time")
        );
        report.Add(
            new Row(
                "flat-plate, friction within 2% of Blasius's",
                "lsrk4",
                30,
                new(seconds, error, $"{steps} steps to a residual of {Residual:0e0}"),
                theirs with
                {
                    Settings = $"{theirs.Settings}, to t = {path.Time:G3}",
                }
            )
        );
    }

    public static void Packet(Report report, int elements)
    {
        const double Bound = 1e-8;
        GridProblem problem = LongStepProblems.Packet(elements);
        problem = problem with { Time = problem.Time with { Tolerance = Bound } };
        GridProblems.Run(
            problem with
            {
                Grid = LongStepProblems.Packet(2).Grid,
                Time = problem.Time with { Method = Method.SdcSi },
            },
            run => run.Time
        );
        (double seconds, (double error, string methods)) = GridProblems.Run(problem, run =>
            (run.Snapshot().Errors["u"].L2, InWords(run))
        );
        WrongAnswerException.Check(error, Bound, "the packet");
        report.Add(
            new Row(
                $"The viscous wave packet on {elements}² elements of degree 15, to 1e-8",
                "lsrk4",
                5,
                new(seconds, error, methods),
                Explicit(problem, double.NaN)
            )
        );
    }

    /// <summary>Where explicit steps are best, auto must cost no more.</summary>
    public static void ShocksAndTurbulence(Report report)
    {
        Method[] methods = [Method.Auto, Method.Lsrk4, Method.Ssprk43, Method.TvdRk3];
        foreach (
            (string name, string[] settings) in ((string, string[])[])
                [("explosion", ["mesh.elements=40"]), ("taylor-green", [])]
        )
        {
            GridProblem problem = GridProblems.Example(name, settings);
            Func<double> Side(Method method) =>
                () =>
                    GridProblems
                        .Run(problem with { Time = problem.Time with { Method = method } }, run => run.Time)
                        .Seconds;
            Side(Method.Auto)();
            double[] best = Timing.Best(0, Array.ConvertAll(methods, Side));
            int fastest = Enumerable.Range(1, methods.Length - 1).MinBy(side => best[side]);
            report.Add(
                new Row(
                    $"{name} on auto",
                    "our best explicit method",
                    1.1,
                    new(best[0]),
                    new(best[fastest], Settings: Names.Of(methods[fastest]))
                )
                {
                    IsCost = true,
                }
            );
        }
    }

    /// <summary>The distance in L2 of vx.</summary>
    public static double Distance(GridSolution one, GridSolution other) => one.ErrorsAgainst(other.Sample)["vx"].L2;

    /// <summary>Explicit steps are so short that they have only the mesh's error.</summary>
    private static void AtTheMeshsError(Report report, string work, double target, GridProblem problem)
    {
        (Measure ours, double meshError, _) = LongSteps(problem);
        report.Add(new Row(work, "lsrk4", target, ours, Explicit(problem, meshError)));
    }

    /// <summary>
    /// Times steps whose error is negligible beside the mesh's. That is the distance from a reference of a degree higher
    /// by one.
    /// </summary>
    public static (Measure Ours, double MeshError, GridSolution Reference) LongSteps(GridProblem problem)
    {
        // With half the step, a method of order 3 keeps an eighth of its error.
        const double SeenPart = 7.0 / 8,
            Margin = 1.25,
            Tolerance = 1e-4;
        const int MostAttempts = 4;
        GridProblem InSteps(long steps) =>
            problem with
            {
                Time = new()
                {
                    End = problem.Time.End,
                    Method = Method.ImexLines,
                    Steps = (int)steps,
                },
            };

        GridProblem timed = problem with { Time = problem.Time with { Tolerance = Tolerance } };
        GridSolution ours = timed.Solve();
        GridProblem halved = InSteps(2 * ours.Statistics.Steps);
        GridSolution shorter = halved.Solve(),
            reference = (halved with { Grid = problem.Grid.WithDegree(problem.Grid.Degree + 1) }).Solve();
        double meshError = Distance(shorter, reference),
            timeError = Distance(ours, shorter) / SeenPart;
        for (int attempt = 0; attempt < MostAttempts && timeError > NegligiblePart * meshError; attempt++)
        {
            timed = InSteps(
                (long)(
                    Margin
                    * (timed.Time.Steps ?? ours.Statistics.Steps)
                    * Math.Cbrt(timeError / (NegligiblePart * meshError))
                )
            );
            timeError = Distance(timed.Solve(), InSteps(2 * timed.Time.Steps!.Value).Solve()) / SeenPart;
        }

        WrongAnswerException.Check(timeError, NegligiblePart * meshError, "our error in time");
        string methods = "";
        double Ours()
        {
            (double seconds, methods) = GridProblems.Run(timed, InWords);
            return seconds;
        }

        return (new(Timing.Best(0, Ours)[0], double.Hypot(meshError, timeError), methods), meshError, reference);
    }

    /// <summary>All steps of lsrk4 are alike, so a few are timed, and multiplied by the number that it needs.</summary>
    private static Measure Explicit(GridProblem problem, double error)
    {
        // So that the timing never reaches the end.
        const double Longer = 1e3;
        using var run = new GridSimulation(
            problem with
            {
                Time = new() { End = Longer * problem.Time.End, Method = Method.Lsrk4 },
            },
            threads: 1
        );
        run.Step();
        double seconds = Timing.Best(1, () => Timing.Of(() => run.Step()))[0],
            steps = Math.Ceiling(problem.Time.End / run.Statistics.LastStep);
        return new(steps * seconds, error, $"{steps} steps");
    }

    private static string InWords(GridSimulation run) =>
        string.Join(" and ", run.Inner.Methods.Select(use => $"{use.Steps} steps of {use.Name}"));

    /// <summary>The largest relative error of the friction, away from the nose and the outflow.</summary>
    private static double BlasiusError(GridSimulation run)
    {
        const double Reynolds = 1e5;
        (string[] columns, double[][] rows) = run.Inner.SurfaceTable("plate");
        int friction = Array.IndexOf(columns, "friction_x");
        return rows.Where(row => row[0] is > 0.1 and < 0.9)
            .Max(row => Math.Abs(row[friction] * Math.Sqrt(Reynolds * row[0]) / 0.332 - 1));
    }
}
