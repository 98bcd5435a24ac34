using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>A run in two or three dimensions, whose frames are pictures.</summary>
internal sealed class RecordedGrid(Case source, Simulation simulation) : RecordedRun(source, simulation)
{
    /// <summary>What its pictures show.</summary>
    public GridView View { get; } = new(simulation.Part.Own, simulation.Processes);

    public override int FrameCount => 40;

    public override int HistoryInterval { get; } =
        simulation.Problem.Time.Residual is null
            ? HistoryCost.Interval(simulation, source.ProbePoints.Count, source.Forces)
            : 1;

    public override Column[] FrameColumns =>
        [
            new(Frames + ResultLayout.Time),
            .. FrameNames.Select(name => new Column(Frames + Variables + name, FrameWidth)),
        ];

    private int FrameWidth => GridFrames.PanesOf(View).Sum(pane => pane.Pixels);

    // Even one frame is larger than many a state.
    public override bool KeepsLastFrame => false;

    private GridFrames FrameMaker => field ??= new GridFrames(View);

    private IEnumerable<string> FrameNames => GridFrames.Names(Law);

    private GridPart Part => Simulation.Part;

    public override double[][] FrameRow() =>
        [
            [Time],
            .. FrameNames.Select(name => FrameMaker.Reduce(Now, name)),
        ];

    protected override void AddMesh(Hdf5Writer file, RunStatus status) => StoredGrid.Add(file, Part);

    protected override IReadOnlyList<double[]> StateRow(Solution state) =>
        new LazyCells([
            () => [state.Time],
            .. state.Values.Select(Func<double[]> (own) => () => Part.Slabs.FromOwners(own, Part.Whole.Cube.Nodes)),
            () => Part.Slabs.FromOwners([.. state.Shares], 1),
        ]);

    protected override Column[] StateColumns(string group) =>
        [
            new(group + ResultLayout.Time),
            .. Law.Variables.Select(name => StoredGrid.NodeColumn(group + Variables + name, Part)),
            StoredGrid.ElementColumn(group + ResultLayout.Shares, Part),
        ];
}
