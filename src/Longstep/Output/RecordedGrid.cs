using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>A run in two or three dimensions, as format version 2 stores it.</summary>
internal sealed class RecordedGrid : RecordedRun
{
    // Rows of the history wait until they have so many numbers, and then share one reduction.
    private const int MostWaiting = 1 << 15;

    private readonly List<(double[][] Cells, Tally[] Tallies)> waiting = [];
    private readonly GridPoint?[] probes;
    private readonly string[] forceNames;
    private GridSolution? now;

    public RecordedGrid(Case source, ProcessGroup processes, int threads, StoredResult? stored)
        : base(source)
    {
        StoredState.RequireRoom(source.GridProblem!.Grid);
        Simulation = new GridSimulation(
            source.GridProblem with
            {
                Processes = processes,
            },
            threads,
            stored is null ? null : problem => StoredState.Read(stored.File, problem)
        );
        try
        {
            View = new GridView(Part.Own, processes);
            probes = GridPoint.InPart(Simulation.Part, source.ProbePoints);

            // This also refuses a boundary on which nothing acts, before any file is touched.
            forceNames = [.. source.Forces.SelectMany(NamesOfLoad)];
            HistoryInterval = SeeksSteady ? 1 : HistoryCost.Interval(Simulation, probes.Length, source.Forces);
        }
        catch
        {
            Simulation.Dispose();
            throw;
        }
    }

    public GridSimulation Simulation { get; }

    /// <summary>What its pictures show.</summary>
    public GridView View { get; }

    /// <summary>The present state, which is copied once for all who ask.</summary>
    public GridSolution Now => now ??= Simulation.CopyState();

    public override ProcessGroup Processes => Simulation.Processes;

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
            int width = GridFrames.PanesOf(View).Sum(pane => pane.Pixels);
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

    private GridFrames FrameMaker => field ??= new GridFrames(View);

    private IEnumerable<string> FrameNames => GridFrames.Names(Law);

    private GridPart Part => Simulation.Part;

    /// <summary>The tables of the history that have a name for each column, as far as the case asks for them.</summary>
    private (string Path, string[] Names)[] NamedTables =>
        field ??= Array.FindAll<(string, string[] Names)>(
            [(StepIntegrals, [.. Simulation.Problem.Integrals.Keys]), (StepForces, forceNames)],
            table => table.Names.Length > 0
        );

    public override void Step(double limit)
    {
        now = null;
        Simulation.Step(limit);
    }

    public override double[] Totals() => Simulation.Totals();

    public override string DescribeStepLimit() => Simulation.DescribeStepLimit();

    public override IReadOnlyList<double[]> SnapshotRow() => StateRow(Now);

    public override double[][] FrameRow() =>
        [
            [Time],
            .. FrameNames.Select(name => FrameMaker.Reduce(Now, name)),
        ];

    public override void AddHistory(Journal steps)
    {
        GridMeasures measures = Simulation.Measures;
        Tally atProbes = probes.Length == 0 ? new Tally(0) : measures.Sample(probes);
        waiting.Add(
            (StepCells(), [measures.Totals(), atProbes, measures.Integrals(), .. Source.Forces.Select(measures.Load)])
        );
        if (waiting.Count * waiting[0].Tallies.Sum(tally => tally.Length) >= MostWaiting)
        {
            FlushHistory(steps);
        }
    }

    public override void FlushHistory(Journal steps)
    {
        double[][] results = Tally.Complete(Processes, [.. waiting.SelectMany(row => row.Tallies)]);
        foreach ((int index, (double[][] cells, Tally[] tallies)) in waiting.Index())
        {
            double[][] own = results[(index * tallies.Length)..((index + 1) * tallies.Length)];
            (double[] totals, double[] atProbes, double[] integrals) = (own[0], own[1], own[2]);
            double[][] named = [integrals, [.. own[3..].SelectMany(load => load)]];
            steps.Append([
                .. cells,
                totals,
                .. atProbes.Chunk(Math.Max(probes.Length, 1)),
                .. named.Where(row => row.Length > 0),
            ]);
        }

        waiting.Clear();
    }

    public override void Describe(Hdf5Writer file, RunStatus status)
    {
        StoredGrid.Add(file, Simulation.Run.System.Space);
        if (status == RunStatus.Running)
        {
            return;
        }

        for (int axis = 0; axis < Grid.Dimensions && probes.Length > 0; axis++)
        {
            file.Add(Probes + Law.AxisNames[axis], Source.ProbePoints.Select(point => point[axis]).ToArray());
        }

        foreach ((string path, string[] names) in NamedTables)
        {
            file.Add(NamesOf(path), names);
        }

        if (status == RunStatus.Done && Simulation.Average() is { } average)
        {
            file.Add(AverageStart, new[] { Simulation.Problem.AverageFrom!.Value });
            file.Add(StateColumns(Average), 1, [StateRow(average)]);
        }
    }

    public override void AddState(Hdf5Writer file) => StoredState.Add(file, Simulation);

    public override void Dispose() => Simulation.Dispose();

    private LazyCells StateRow(GridSolution state) =>
        new([
            () => [state.Time],
            .. state.Values.Select(Func<double[]> (own) => () => Part.Slabs.FromOwners(own, Grid.Cube.Nodes)),
            () => Part.Slabs.FromOwners([.. state.Shares], 1),
        ]);

    private Column[] StateColumns(string group) =>
        [
            new(group + ResultLayout.Time),
            .. Law.Variables.Select(name => StoredGrid.NodeColumn(group + Variables + name, Part)),
            StoredGrid.ElementColumn(group + ResultLayout.Shares, Part),
        ];

    private IEnumerable<string> NamesOfLoad(string boundary) =>
        Law.AxisNames.Take(Simulation.Load(boundary).Force.Count).Append("heat").Select(part => $"{boundary}_{part}");
}
