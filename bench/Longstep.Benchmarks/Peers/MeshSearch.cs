namespace Longstep.Benchmarks;

/// <summary>One run, on a mesh with <paramref name="Count"/> elements or cells along each axis.</summary>
internal readonly record struct MeshRun(int Count, double Seconds, double Error);

/// <summary>Finds the coarsest mesh on which a method reaches an error.</summary>
/// <param name="Name">The method.</param>
/// <param name="Run">Runs it on a count.</param>
/// <param name="First">The count to start from.</param>
/// <param name="Order">Roughly the power of the count with which the error falls.</param>
internal sealed record MeshSearch(string Name, Func<int, MeshRun> Run, int First, double Order)
{
    // The search ends when a mesh that is too coarse lies within this factor, or a run's error is that near the goal.
    private const double Near = 1.02;

    // A method is given up when it is on course to take this many times as long as another.
    private const double Hopeless = 2;
    private const int MostRuns = 12;

    /// <summary>The fastest of several methods, each on its own mesh. List the likely winner first.</summary>
    public static (MeshSearch Method, MeshRun Run) Fastest(double goal, int dimensions, params MeshSearch[] methods)
    {
        (MeshSearch Method, MeshRun Run)? best = null;
        foreach (MeshSearch method in methods)
        {
            double toBeat = best?.Run.Seconds ?? double.PositiveInfinity;
            best = method.Coarsest(goal, dimensions, toBeat) is { } run && run.Seconds < toBeat ? (method, run) : best;
        }

        return best ?? throw new WrongAnswerException($"{methods[0].Name} did not reach an error of {goal:0.0e0}");
    }

    private MeshRun? Coarsest(double goal, int dimensions, double toBeat)
    {
        (MeshRun? enough, int tooFew, int count) = (null, 0, First);
        for (int attempt = 0; attempt < MostRuns; attempt++)
        {
            MeshRun run = Run(count);
            Console.Error.WriteLine($"    {Name}, {count}: {Table.Error(run.Error)} in {Table.Duration(run.Seconds)}");
            (enough, tooFew) = run.Error <= goal ? (run, tooFew) : (enough, count);
            double factor = Math.Pow(run.Error / goal, 1 / Order);
            bool isFound = enough is { } found && (found.Count <= Near * tooFew + 1 || Near * found.Error >= goal);
            if (isFound || !(run.Seconds * Math.Pow(factor, dimensions + 1) < Hopeless * toBeat))
            {
                break;
            }

            count = Math.Clamp((int)Math.Ceiling(count * factor), tooFew + 1, (enough?.Count ?? 4 * count) - 1);
        }

        return enough;
    }
}
