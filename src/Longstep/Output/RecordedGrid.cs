using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>A run in two or three dimensions, as format version 2 stores it.</summary>
internal sealed class RecordedGrid : RecordedRun
{
    private readonly GridPoint?[] probes;
    private readonly string[] forceNames;
    private GridSolution? now;

    public RecordedGrid(Case source, int threads, StoredResult? stored)
        : base(source)
    {
        GridProblem problem = source.GridProblem!;
        Simulation = stored is null
            ? new GridSimulation(problem, threads)
            : GridSimulation.Resume(problem, ReadState(stored, problem), threads);
        try
        {
            probes = GridPoint.InPart(Simulation.Part, source.ProbePoints);

            // This also refuses a boundary on which nothing acts, before any file is touched.
            forceNames = [.. source.Forces.SelectMany(NamesOfLoad)];
            HistoryInterval = HistoryCost.Interval(Simulation, probes.Length, source.Forces);
        }
        catch
        {
            Simulation.Dispose();
            throw;
        }
    }

    public GridSimulation Simulation { get; }

    /// <summary>The present state, which is copied once for all who ask.</summary>
    public GridSolution Now => now ??= Simulation.Snapshot();

    public override Law Law => Simulation.Problem.Law;

    public override TimeSettings TimeSettings => Simulation.Problem.Time;

    public override double Time => Simulation.Time;

    public override bool IsFinished => Simulation.IsFinished;

    public override RunStatistics Statistics => Simulation.Statistics;

    public override int FormatVersion => GridVersion;

    public override int Degree => Grid.Degree;

    public override int FrameCount => 40;

    public override int HistoryInterval { get; }

    public override Column[] SnapshotColumns => StateColumns("");

    public override Column[] FrameColumns
    {
        get
        {
            int width = GridFrames.PanesOf(new GridView(Grid)).Sum(pane => pane.Pixels);
            return
            [
                new(Frames + ResultLayout.Time),
                .. FrameNames.Select(name => new Column(Frames + Variables + name, width)),
            ];
        }
    }

    // Even one frame is larger than many a state.
    public override bool KeepsLastFrame => false;

    public override Column[] HistoryColumns =>
        [.. base.HistoryColumns, .. NamedTables.Select(table => new Column(table.Path, table.Names.Length))];

    private Grid Grid => Simulation.Problem.Grid;

    private GridFrames FrameMaker => field ??= new GridFrames(Grid);

    private IEnumerable<string> FrameNames => GridFrames.Names(Law);

    private int Nodes => (int)Grid.NodeCount;

    /// <summary>The tables of the history that have a name for each column, as far as the case asks for them.</summary>
    private (string Path, string[] Names, Func<double[]> Read)[] NamedTables =>
        field ??= Array.FindAll<(string, string[] Names, Func<double[]>)>(
            [
                (StepIntegrals, [.. Simulation.Problem.Integrals.Keys], Simulation.Integrals),
                (StepForces, forceNames, ReadForces),
            ],
            table => table.Names.Length > 0
        );

    public override void Step(double limit)
    {
        now = null;
        Simulation.Step(limit);
    }

    public override double[] Totals() => Simulation.Totals();

    public override string DescribeStepLimit() => Simulation.DescribeStepLimit();

    public override double[][] SnapshotRow() => StateRow(Now);

    public override double[][] FrameRow() =>
        [
            [Time],
            .. FrameNames.Select(name => FrameMaker.Reduce(Now, name)),
        ];

    public override double[][] HistoryRow() => [.. base.HistoryRow(), .. NamedTables.Select(table => table.Read())];

    public override void Describe(Hdf5Writer file, RunStatus status)
    {
        StoredGrid.Add(file, Grid);
        if (status == RunStatus.Running)
        {
            return;
        }

        for (int axis = 0; axis < Grid.Dimensions && probes.Length > 0; axis++)
        {
            file.Add(Probes + Law.AxisNames[axis], Source.ProbePoints.Select(point => point[axis]).ToArray());
        }

        foreach ((string path, string[] names, _) in NamedTables)
        {
            file.Add(NamesOf(path), names);
        }

        if (status == RunStatus.Done && Simulation.Average() is { } average)
        {
            file.Add(AverageStart, new[] { Simulation.Problem.AverageFrom!.Value });
            file.Add(StateColumns(Average), 1, [StateRow(average)]);
        }
    }

    // A row for each variable keeps every write far below the 2 GB that one may have.
    public override void AddState(Hdf5Writer file)
    {
        SimulationState state = Simulation.Save();
        int rows = state.Conserved.Length / Nodes;
        file.Add(
            new Column(Conserved, Nodes),
            rows,
            Enumerable.Range(0, rows).Select(row => state.Conserved[(row * Nodes)..((row + 1) * Nodes)])
        );
        file.Add(Control, state.Control);
    }

    public override void Dispose() => Simulation.Dispose();

    protected override double[][] ReadProbes()
    {
        double[] values = Simulation.Measures.Sample(probes).Complete(Simulation.Processes);
        return [.. probes.Select((_, probe) => values.Where((_, i) => i % probes.Length == probe).ToArray())];
    }

    private static SimulationState ReadState(StoredResult stored, GridProblem problem)
    {
        (int rows, int nodes) = ((int)stored.File.RowCount(Conserved), stored.File.Width(Conserved) ?? 1);

        // A run that was to end before the average begins has kept no sums for it. They are still zero.
        bool lacksSums = problem.AverageFrom >= stored.Times[^1] && rows == problem.Law.Size;
        var conserved = new double[(long)(lacksSums ? 2 : 1) * rows * nodes];
        for (int row = 0; row < rows; row++)
        {
            stored.File.Read(Conserved, row, 1).CopyTo(conserved, row * nodes);
        }

        return new SimulationState(conserved, stored.File.Read<double[]>(Control));
    }

    private static double[][] StateRow(GridSolution state) =>
        [
            [state.Time],
            .. state.Values,
            [.. state.Shares],
        ];

    private Column[] StateColumns(string group) =>
        [
            new(group + ResultLayout.Time),
            .. VariableColumns(group, Nodes),
            new(group + ResultLayout.Shares, Grid.Elements),
        ];

    private IEnumerable<string> NamesOfLoad(string boundary) =>
        Law.AxisNames.Take(Simulation.Load(boundary).Force.Count).Append("heat").Select(part => $"{boundary}_{part}");

    private double[] ReadForces() =>
        [.. Source.Forces.Select(Simulation.Load).SelectMany(load => load.Force.Append(load.HeatFlow))];
}
