namespace Longstep.Benchmarks;

/// <summary>The flows in two and three dimensions that several rows use.</summary>
internal static class GridProblems
{
    public const double Amplitude = 0.3;

    /// <summary>The square or the cube from -1 to 1.</summary>
    public static Grid Box(int dimensions, int elements, int degree) =>
        Grid.Box([.. Enumerable.Repeat(Mesh.Uniform(-1, 1, elements, degree), dimensions)]);

    /// <summary>Curves the inside of that box, and leaves its sides where they are.</summary>
    public static double[] Bend(double[] x)
    {
        double shift = x.Aggregate(0.1, (product, own) => product * Math.Sin(Math.PI * own));
        return Array.ConvertAll(x, own => own + shift);
    }

    public static double WaveDensity(double[] x, double time) =>
        1 + Amplitude * Math.Sin(Math.PI * (x.Sum() - x.Length * time));

    /// <summary>A wave of density that crosses the periodic box along its diagonal, on the defaults.</summary>
    public static GridProblem Wave(Grid grid, double end)
    {
        double[] ones = [.. Enumerable.Repeat(1.0, grid.Dimensions + 1)];
        return new()
        {
            Law = new Euler { Dimensions = grid.Dimensions },
            Grid = grid,
            Initial = x => [WaveDensity(x, 0), .. ones],
            Time = new() { End = end },
        };
    }

    /// <summary>That wave with Rusanov's flux and lsrk4, for the cost of a stage.</summary>
    public static GridProblem PlainWave(Grid grid, double end) =>
        Wave(grid, end) with
        {
            Flux = NumericalFlux.Rusanov,
            Time = new() { End = end, Method = Method.Lsrk4 },
        };

    /// <summary>The error in the wave's density, as means over the box.</summary>
    public static ErrorNorms WaveError(this GridSimulation simulation)
    {
        GridSolution solution = simulation.Snapshot();
        double[] unknown = [.. Enumerable.Repeat(double.NaN, solution.Problem.Law.Size - 1)];
        ErrorNorms error = solution.ErrorsAgainst(x => [WaveDensity(x, solution.Time), .. unknown])["rho"];
        double volume = Math.Pow(2, solution.Problem.Grid.Dimensions);
        return new(error.L1 / volume, error.L2 / Math.Sqrt(volume), error.Max);
    }

    public static GridProblem Example(string name, params string[] settings) => Case.Load(name, settings).GridProblem!;

    /// <summary>Takes steps, and gives their seconds for a node and stage.</summary>
    public static double TimeStages(this GridSimulation simulation, int steps = 1)
    {
        long before = simulation.Statistics.RhsEvaluations;
        double seconds = Timing.Of(() =>
        {
            for (int step = 0; step < steps; step++)
            {
                simulation.Step();
            }
        });
        return seconds / (simulation.Statistics.RhsEvaluations - before) / simulation.Problem.Grid.NodeCount;
    }

    /// <summary>
    /// Runs to the end on one thread, and gives the seconds of the steps with what is read from the result.
    /// </summary>
    public static (double Seconds, T Result) Run<T>(GridProblem problem, Func<GridSimulation, T> read)
    {
        using var simulation = new GridSimulation(problem, threads: 1);
        return (Timing.Of(() => simulation.AdvanceTo(problem.Time.End)), read(simulation));
    }
}
