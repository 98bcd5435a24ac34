namespace Longstep.Cli;

/// <summary>Runs the paper's experiments, in full or shortened.</summary>
internal sealed class Lab(bool isQuick, CancellationToken cancellation)
{
    // Below the first, one more halving of the step would show only round-off. Below the second, the least error of a
    // figure is taken for that of the mesh.
    private const double ErrorFloor = 2e-11,
        PossibleFloor = 1e-8;

    public static int[] NodeCounts { get; } = [2, 3, 4, 5, 6, 7, 8];

    public bool IsQuick => isQuick;

    public CancellationToken Cancellation => cancellation;

    /// <summary>A built-in example, whatever files of that name lie about.</summary>
    public static Problem Example(string name, params string[] settings) =>
        Case.Parse(Examples.Text(name), settings).Problem;

    /// <summary>The CFL number of a step of length 1, from the initial state.</summary>
    public static double CflRate(Problem problem)
    {
        using var simulation = new Simulation(Trial.WithSteps(problem, int.MaxValue), threads: 1);
        simulation.Step();
        return simulation.Statistics.LastCfl / simulation.Statistics.LastStep;
    }

    /// <summary>From a power of 2 down to another.</summary>
    public static double[] Halving(double from, double to) =>
        [.. Enumerable.Range(0, 1 + (int)Math.Round(Math.Log2(from / to))).Select(i => from / (1 << i))];

    public static Problem Sdc(Problem problem, int nodes, int sweeps) =>
        problem with
        {
            Time = problem.Time with { Nodes = nodes, Sweeps = sweeps },
        };

    public static Problem Explicit(Problem problem) => new Contender(Method.TvdRk3).Apply(problem);

    /// <summary>A run, with its errors where the exact solution is known.</summary>
    public Trial Run(Problem problem, int steps, Action<Simulation>? observer = null)
    {
        Trial trial = Trial.Run(Trial.WithSteps(problem, steps), 1, observer, cancellation);
        return Trial.ExactAtEnd(trial.Problem) is { } exact ? trial.Against(exact) : trial;
    }

    /// <summary>For each method, runs at falling CFL numbers until the error is round-off.</summary>
    public Ladder[] Ladders(Problem problem, IEnumerable<(string Label, Contender Method, double[] Cfl)> methods)
    {
        double unitSteps = problem.Time.End * CflRate(problem);
        Ladder[] ladders = Cores.Map(methods, method =>
        {
            List<Rung> rungs = [];
            foreach (double cfl in method.Cfl.TakeWhile(_ => !(rungs.LastOrDefault()?.Error < ErrorFloor)))
            {
                rungs.Add(new Rung(cfl, Run(method.Method.Apply(problem), (int)Math.Ceiling(unitSteps / cfl))));
            }

            return new Ladder(method.Label, rungs);
        });
        double least = ladders
            .SelectMany(ladder => ladder.Rungs)
            .Min(rung => rung.Trial.Succeeded ? rung.Error : double.PositiveInfinity);
        return Array.ConvertAll(ladders, ladder => ladder with { Floor = least < PossibleFloor ? least : 0 });
    }

    /// <summary>A ladder for each of 2 to 8 nodes.</summary>
    public Ladder[] Ladders(Problem problem, Method method, Func<int, double[]> cfl) =>
        Ladders(problem, NodeCounts.Select(nodes => ($"M = {nodes}", new Contender(method, nodes), cfl(nodes))));
}
