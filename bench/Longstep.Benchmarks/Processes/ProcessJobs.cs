namespace Longstep.Benchmarks;

/// <summary>What each process does when <see cref="ProcessRows"/> launches this program. The first prints.</summary>
internal static class ProcessJobs
{
    public const string Name = "job",
        Speed = "speed",
        Traffic = "traffic",
        Latency = "latency";

    private static ProcessGroup World => ProcessGroup.World;

    public static void Run(string job)
    {
        string[] lines = job switch
        {
            Speed => TimeSteps(),
            Traffic => [.. CountTraffic()],
            _ => TimeReductions(),
        };
        Array.ForEach(World.IsFirst ? lines : [], Console.WriteLine);
    }

    // Three sides take turns: a shared step, one of the first process while the other falls asleep, and one of each
    // by itself at the same time.
    private static string[] TimeSteps()
    {
        const int Rounds = 10;

        GridProblem problem = GridProblems.PlainWave(GridProblems.Box(3, 25, 3), 100);
        using var shared = new GridSimulation(problem, threads: 1);
        using var alone = new GridSimulation(problem with { Processes = ProcessGroup.Alone }, threads: 1);
        Func<double>[] sides =
        [
            () => shared.TimeStages(),
            () => World.IsFirst ? alone.TimeStages() : 0,
            () => alone.TimeStages(),
        ];
        double[] best = [.. sides.Select(_ => double.MaxValue)];
        for (int turn = 0; turn < Rounds * sides.Length; turn++)
        {
            best[turn % sides.Length] = Math.Min(best[turn % sides.Length], World.Max(sides[turn % sides.Length]()));
        }

        // The second process has taken as many steps alone as shared.
        ErrorNorms error = shared.WaveError();
        return World.Any(!World.IsFirst && alone.WaveError() != error)
            ? throw new WrongAnswerException("two processes do not give the bits that one gives")
            : [$"shared {best[0]}", $"alone {best[1]}", $"apart {best[2]}", $"error {error.L2}"];
    }

    // Each of 8 processes has a cube of 4 x 4 x 4 elements in a periodic box, so all its sides are borders.
    private static IEnumerable<string> CountTraffic()
    {
        GridProblem wave = GridProblems.Wave(GridProblems.Box(3, 8, 3), 100);
        GridProblem blast = wave with { Initial = x => [1, 0, 0, 0, x.Sum(own => own * own) < 0.3 ? 10 : 1] };
        var viscous = new NavierStokes(1e-4) { Dimensions = 3 };
        (string Name, GridProblem Problem)[] flows =
        [
            ("Euler, smooth", wave),
            ("Navier-Stokes, smooth", wave with { Law = viscous }),
            ("Euler with shocks", blast),
            ("Navier-Stokes with shocks", blast with { Law = viscous }),
        ];
        foreach ((string name, GridProblem problem) in flows)
        {
            using var simulation = new GridSimulation(problem, threads: 1);
            // In its first steps a blast widens the ranges, and is inspected twice.
            simulation.TimeStages(8);
            (Traffic before, long stages) = (World.Traffic, simulation.Statistics.RhsEvaluations);
            simulation.Step();
            Traffic step = World.Traffic - before;
            Borders borders = simulation.Operators.System.Space.Borders!;
            yield return string.Join(
                ';',
                name,
                simulation.Statistics.RhsEvaluations - stages,
                step.Exchanges,
                step.Messages / borders.Peers.Length,
                step.Bytes / borders.Departures.Length,
                step.Reductions
            );
        }
    }

    private static string[] TimeReductions()
    {
        const int Calls = 20_000;
        var values = new double[20];
        Func<double> batch = Timing.Batch(Calls, () => World.Max(values));
        return [$"reduction {Enumerable.Range(0, 20).Min(_ => batch())}"];
    }
}
