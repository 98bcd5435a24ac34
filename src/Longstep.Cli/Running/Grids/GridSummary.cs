using System.Text.Json;

namespace Longstep.Cli;

/// <summary>What is said of a run in two or three dimensions.</summary>
internal sealed class GridSummary(RecordedGrid run, double[] totalsAtStart, RunStatus status, string? failure)
    : RunSummary(run, totalsAtStart, status, failure)
{
    private const double MostImbalance = 1.25;

    public RecordedGrid Run { get; } = run;

    public GridSolution Solution { get; } = run.Now;

    /// <summary>The most elements that a process has, over their mean.</summary>
    public double Imbalance { get; } =
        run.Processes.Max(run.Simulation.Part.Elements.Length)
        * run.Processes.Count
        / run.Simulation.Problem.Grid.Elements;

    public override IReadOnlyList<string> Warnings => Solution.Warnings;

    // Taken at once, since describing a solver may need all processes.
    public override MethodUse[] Methods { get; } = run.Simulation.Methods;

    /// <summary>What was done to the mesh, and what was left out of the files.</summary>
    public IEnumerable<string> Notes
    {
        get
        {
            foreach (string note in Grid.Shape.Notes)
            {
                yield return note;
            }

            if (Status != RunStatus.Interrupted && !GridFiles.FitsCsv(Grid))
            {
                yield return $"{RunFolder.Csv(Status == RunStatus.Done)} is left out above {GridFiles.MostCsvNodes:N0} nodes; use {Tool.Name} sample, or read the .h5 file.";
            }

            if (Imbalance > MostImbalance)
            {
                yield return $"One process has {Imbalance:G3} times its share of the elements, since elements and lines of thin ones stay whole; fewer processes may be as fast.";
            }

            if (Run.HistoryInterval > 1)
            {
                yield return $"To save time, the histories have a row every {Run.HistoryInterval} steps, and at each snapshot.";
            }
        }
    }

    protected override (RunChoices Given, RunChoices Used) Choices =>
        (ChoicesOf(Case.GridProblem!), ChoicesOf(Solution.Problem));

    protected override string MeshInWords
    {
        get
        {
            string elements = Grid.Shape.Counts is { } counts
                ? $"{string.Join(" x ", counts)} elements"
                : Format.Count(Grid.Elements, "element");
            return $"{elements} of degree {Grid.Degree}, {Format.Count(Grid.NodeCount, "node")}"
                + (Run.Processes.Count > 1 ? $" on {Run.Processes.Count} processes" : "");
        }
    }

    protected override string MethodInWords => Names.Of(Choices.Used.Time.Method);

    protected override IEnumerable<string[]> Details => Notes.Select(note => new[] { "note", note });

    private Longstep.Grid Grid => Run.Simulation.Problem.Grid;

    public override void WriteDetails(Utf8JsonWriter json)
    {
        json.WriteNumber("dimensions", Grid.Dimensions);
        json.WriteNumber("nodes", Grid.NodeCount);
        json.WriteNumber("processes", Run.Processes.Count);
        json.WriteNumber("history_interval", Run.HistoryInterval);
        json.WriteStrings("notes", Notes);
    }

    protected override IReadOnlyDictionary<string, ErrorNorms> FindErrors() => Solution.Errors;

    private static RunChoices ChoicesOf(GridProblem problem) =>
        new(
            problem.Grid.Elements,
            problem.Grid.Degree,
            problem.Time,
            problem.Flux,
            problem.ShockCapturing,
            problem.Operator,
            problem.Operator is null ? null : problem.Solver
        );
}
