namespace Longstep.Benchmarks;

/// <summary>Large grids: threads, how time and memory grow, and what compiling costs beside stepping.</summary>
internal static class GridSizeRows
{
    private const string Settings = "degree 3, Rusanov's flux, lsrk4, default shock capturing";

    // Elements along an axis, at degree 3.
    private const int Small = 12,
        Million = 25,
        TenMillion = 54;

    public static void Threads(Report report)
    {
        GridProblem problem = Wave(Million);
        using GridSimulation one = new(problem, threads: 1),
            two = new(problem, threads: 2);
        double[] best = Timing.Best(3, () => two.TimeStages(), () => one.TimeStages());
        one.AdvanceTo(two.Time);
        two.AdvanceTo(one.Time);
        if (
            !one.Snapshot()
                .Inner.Values.Zip(two.Snapshot().Inner.Values)
                .All(pair => pair.First.SequenceEqual(pair.Second))
        )
        {
            throw new WrongAnswerException("two threads do not give the bits that one gives");
        }

        double error = Error(two);
        report.Add(
            new Row(
                "A million nodes of 3D Euler, 2 threads: a node and stage",
                "1 thread",
                1.8,
                new(best[0], error, $"{Settings}; the same bits"),
                new(best[1], error)
            )
        );
    }

    public static void Scaling(Report report)
    {
        Start(Small).Simulation.Dispose();
        (GridSimulation Simulation, double Bytes)[] runs = [Start(Small), Start(Million), Start(TenMillion)];

        // The small mesh takes several steps in a row, or the large ones would have emptied its caches.
        double[] best = Timing.Best(
            0,
            () => Enumerable.Range(0, 10).Min(_ => runs[0].Simulation.TimeStages()),
            () => runs[1].Simulation.TimeStages(),
            () => runs[2].Simulation.TimeStages()
        );
        Measure[] times = [.. runs.Select((run, i) => new Measure(best[i], Error(run.Simulation), Settings))];
        long[] nodes = [.. runs.Select(run => run.Simulation.Problem.Grid.NodeCount)];
        for (int i = 0; i < runs.Length; i++)
        {
            runs[i].Simulation.Dispose();
            string work = $"{nodes[i]:N0} nodes of 3D Euler";
            report.Memory.Add("lsrk4", work, $"{runs[i].Bytes / nodes[i]:F0}");
            if (i > 0)
            {
                report.Add(
                    new Row($"{work}: a node and stage", $"{nodes[0]:N0} nodes", 1.5, times[i], times[0])
                    {
                        IsCost = true,
                    }
                );
            }
        }
    }

    /// <summary>
    /// Equal kernels are compiled once in a process, so a first start takes that much longer than a second. This row
    /// must come before any other that runs the vortex.
    /// </summary>
    public static void Compiling(Report report)
    {
        static double ProcessorSeconds(params string[] settings)
        {
            GridProblem problem = GridProblems.Example("taylor-green", settings);
            TimeSpan before = Environment.CpuUsage.TotalTime;
            using var simulation = new GridSimulation(problem, threads: 1);
            simulation.Step();
            return (Environment.CpuUsage.TotalTime - before).TotalSeconds;
        }

        // Another degree warms the library's own code.
        ProcessorSeconds("mesh.degree=2");
        double compiling = ProcessorSeconds() - ProcessorSeconds();

        using var large = new GridSimulation(GridProblems.Example("taylor-green", "mesh.elements=13"), threads: 1);
        large.Step();
        double stepping = Timing.Of(() => large.TimeStages(10));

        // At first the energy falls from 1/8 at twice the viscosity times the enstrophy, which is 3/8.
        double error = Math.Abs(large.Integrals()[0] - (0.125 - 0.75 / 1600 * large.Time));
        report.Add(
            new Row(
                "Compiling the kernels of 3D Navier-Stokes at degree 7",
                $"10 steps on {large.Problem.Grid.NodeCount:N0} nodes",
                1,
                new(compiling, Settings: "the processor time of all threads"),
                new(stepping, WrongAnswerException.Check(error, 1e-6, "the vortex's energy"), "Taylor-Green")
            )
            {
                IsCost = true,
            }
        );
    }

    private static GridProblem Wave(int elements) => GridProblems.PlainWave(GridProblems.Box(3, elements, 3), 100);

    // A wave that stood still would be off by twice its time.
    private static double Error(GridSimulation simulation) =>
        WrongAnswerException.Check(simulation.WaveError().L2, simulation.Time * 1e-2, "the density wave");

    /// <summary>A simulation after its first step, and the memory that it holds.</summary>
    private static (GridSimulation Simulation, double Bytes) Start(int elements)
    {
        long before = GC.GetTotalMemory(forceFullCollection: true);
        var simulation = new GridSimulation(Wave(elements), threads: 1);
        simulation.Step();
        return (simulation, GC.GetTotalMemory(forceFullCollection: true) - before);
    }
}
