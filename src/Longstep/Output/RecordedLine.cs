using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>A run in one dimension, whose frames are curves.</summary>
internal sealed class RecordedLine(Case source, Simulation simulation) : RecordedRun(source, simulation)
{
    public override int FrameCount => 100;

    public override Column[] FrameColumns => Columns(Frames, FramePoints(Problem.Grid.Line.NodeCount));

    public override double[][] FrameRow() => Row(Now, Reduce);

    protected override void AddMesh(Hdf5Writer file, RunStatus status)
    {
        file.Add(X, Now.X.ToArray());
        file.Add(Weights, Now.Weights.ToArray());
        file.Add(Edges, Problem.Grid.Line.Edges.ToArray());
        if (status != RunStatus.Running)
        {
            file.Add(Frames + X, Reduce(Now.X));
        }
    }

    protected override Column[] StateColumns(string group) => Columns(group, Problem.Grid.Line.NodeCount);

    protected override IReadOnlyList<double[]> StateRow(Solution state) => Row(state, values => [.. values]);

    // Part of the format, since a resumed run appends to frames of this width.
    private static int FramePoints(int nodes) => nodes <= 2000 ? nodes : 1000;

    private static double[] Reduce(IReadOnlyList<double> nodal) => Envelope.Of(nodal, FramePoints(nodal.Count));

    private static double[][] Row(Solution state, Func<IReadOnlyList<double>, double[]> take) =>
        [
            [state.Time],
            .. state.Values.Select(take),
            take(state.Viscosity),
        ];

    private Column[] Columns(string group, int width) =>
        [new(group + ResultLayout.Time), .. VariableColumns(group, width), new(group + Viscosity, width)];
}
