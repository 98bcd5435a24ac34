namespace Longstep;

/// <summary>A problem in two or three dimensions under study.</summary>
internal sealed class GridSubject(GridProblem problem) : Subject
{
    public Grid Grid => problem.Grid;

    public override TimeSettings Time => problem.Time;

    public override int Dimensions => Grid.Dimensions;

    public override int Elements => Grid.Elements;

    public override int Degree => Grid.Degree;

    public override bool HasExact =>
        problem.Exact is { } exact
        && !Array.TrueForAll(exact(Grid.InnerNodes(0)[..Dimensions], Time.End), double.IsNaN);

    public override Subject WithTime(TimeSettings time) => new GridSubject(problem with { Time = time });

    public override Subject WithDegree(int degree) => new GridSubject(problem with { Grid = Grid.WithDegree(degree) });

    public override Subject Refine(int parts) => new GridSubject(problem with { Grid = Grid.Refine(parts) });

    public override int Threads(int requested) => GridChoices.Threads(problem, requested);

    public override void CheckMemory() => GridChecks.Memory(problem);

    public override IAttempt Run(
        IEnumerable<double> stops,
        int threads,
        Action<double>? observer,
        CancellationToken cancellation
    )
    {
        using var simulation = new GridSimulation(problem with { Processes = ProcessGroup.Alone }, threads);
        try
        {
            foreach (double stop in stops.Append(Time.End))
            {
                simulation.AdvanceTo(stop, observer is null ? null : run => observer(run.Time), cancellation);
            }

            return new GridTrial(simulation.Statistics, simulation.Snapshot(), null);
        }
        catch (SimulationException failure)
        {
            return new GridTrial(simulation.Statistics, null, failure);
        }
    }
}
