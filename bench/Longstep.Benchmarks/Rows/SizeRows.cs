using System.Runtime.InteropServices;

namespace Longstep.Benchmarks;

/// <summary>Large problems: threads, and how time and memory grow with the mesh.</summary>
internal static class SizeRows
{
    private const string Settings = "degree 5, 2 nodes, default shock capturing; one step";

    public static void Threads(Report report)
    {
        Problem problem = Wave(20_000);
        using Simulation one = new(problem, threads: 1),
            two = new(problem, threads: 2);
        double[] best = Timing.Best(3, () => Timing.Of(() => two.Step()), () => Timing.Of(() => one.Step()));
        one.AdvanceTo(two.Time);
        two.AdvanceTo(one.Time);
        if (!MemoryMarshal.AsBytes(one.State.Span).SequenceEqual(MemoryMarshal.AsBytes(two.State.Span)))
        {
            throw new WrongAnswerException("two threads do not give the bits that one gives");
        }

        report.Add(
            new Row(
                "20,000 elements of Euler with SDC-SI, 2 threads",
                "1 thread",
                1.7,
                new(best[0], Error(two), $"{Settings}; the same bits"),
                new(best[1], Error(one))
            )
        );
    }

    public static void Scaling(Report report)
    {
        int[] elements = [167, 1_667, 16_667, 166_667];
        Start(Wave(elements[0])).Simulation.Dispose();
        (Simulation Simulation, double Bytes)[] runs = [.. elements.Select(count => Start(Wave(count)))];

        // A small mesh takes several steps in a row, or the large ones would have emptied its caches.
        double[] best = Timing.Best(
            2,
            [
                .. runs.Select(
                    Func<double> (run, i) =>
                        () =>
                            Enumerable
                                .Range(0, 1 + 40_000 / elements[i])
                                .Min(_ => Timing.Of(() => run.Simulation.Step()))
                ),
            ]
        );
        double[] errors = [.. runs.Select(run => Error(run.Simulation))];
        for (int i = 1; i < runs.Length; i++)
        {
            (string work, string against) = (
                $"{6 * elements[i]:N0} nodes of Euler with SDC-SI",
                $"{6 * elements[i - 1]:N0} nodes"
            );
            report.Add(
                new Row(
                    $"{work}: time a step",
                    against,
                    12,
                    new(best[i], errors[i], Settings),
                    new(best[i - 1], errors[i - 1])
                )
                {
                    IsCost = true,
                }
            );
            report.Add(
                new Row($"{work}: memory", against, 11, new(runs[i].Bytes), new(runs[i - 1].Bytes))
                {
                    IsCost = true,
                    IsMemory = true,
                }
            );
        }

        Array.ForEach(runs, run => run.Simulation.Dispose());
        Problem euler = Wave(4_000),
            scalar = Problems.SineWave(1_500, 15, euler.Time);
        foreach (
            (string title, Problem problem) in (ReadOnlySpan<(string, Problem)>)
                [("advection, degree 15", scalar), ("Euler, degree 5", euler)]
        )
        {
            AddBytes(
                report,
                "TVD-RK3",
                title,
                problem with
                {
                    Time = problem.Time with { Method = Method.TvdRk3, Dt = 1e-7 },
                }
            );
            AddBytes(report, "SDC-SI, 2 nodes", title, problem);
            AddBytes(report, "SDC-SI, 6 nodes", title, problem with { Time = problem.Time with { Nodes = 6 } });
        }

        AddBytes(
            report,
            "SDC-SI, 2 nodes, spectral-radius",
            "Euler, degree 5",
            euler with
            {
                Operator = ImplicitOperator.SpectralRadius,
            }
        );
    }

    private static void AddBytes(Report report, string method, string title, Problem problem)
    {
        (Simulation simulation, double bytes) = Start(problem);
        simulation.Dispose();
        report.Memory.Add(method, title, $"{bytes / problem.Mesh.NodeCount:F0}");
    }

    // A fast wave crosses about half an element in a step.
    private static Problem Wave(int elements) =>
        Problems.DensityWave(
            elements,
            5,
            new TimeSettings
            {
                End = 100,
                Dt = 0.2 / elements,
                Nodes = 2,
            }
        ) with
        {
            ShockCapturing = new(),
        };

    private static double Error(Simulation simulation) =>
        WrongAnswerException.Check(simulation.Error(), simulation.Time * 1e-4, "the density wave");

    /// <summary>A simulation after its first step, and the memory that it holds.</summary>
    private static (Simulation Simulation, double Bytes) Start(Problem problem)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var simulation = new Simulation(problem, threads: 1);
        simulation.Step();
        return (simulation, GC.GetTotalMemory(forceFullCollection: true) - before);
    }
}
