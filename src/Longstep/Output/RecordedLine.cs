using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>A run in one dimension, as format version 1 stores it.</summary>
internal sealed class RecordedLine(Case source, int threads, StoredResult? stored) : RecordedRun(source)
{
    private readonly Simulation simulation = stored is null
        ? new Simulation(source.Problem, threads)
        : Simulation.Resume(
            source.Problem,
            new SimulationState(stored.File.Read<double[]>(Conserved), stored.File.Read<double[]>(Control)),
            threads
        );

    private Solution? now;

    /// <summary>The present state, which is copied once for all who ask.</summary>
    public Solution Now => now ??= simulation.Snapshot();

    public MethodUse[] Methods => simulation.Methods;

    public override Law Law => simulation.Problem.Law;

    public override TimeSettings TimeSettings => simulation.Problem.Time;

    public override double Time => simulation.Time;

    public override bool IsFinished => simulation.IsFinished;

    public override RunStatistics Statistics => simulation.Statistics;

    public override int FormatVersion => LineVersion;

    public override int Degree => Mesh.Degree;

    public override int FrameCount => 100;

    public override Column[] SnapshotColumns => StateColumns("", Mesh.NodeCount);

    public override Column[] FrameColumns => StateColumns(Frames, FramePoints(Mesh.NodeCount));

    private Mesh Mesh => simulation.Problem.Mesh;

    public override void Step(double limit)
    {
        now = null;
        simulation.Step(limit);
    }

    public override double[] Totals() => simulation.Totals();

    public override string DescribeStepLimit() => simulation.DescribeStepLimit();

    public override IReadOnlyList<double[]> SnapshotRow() => StateRow(values => [.. values]);

    public override double[][] FrameRow() => StateRow(Reduce);

    public override void AddHistory(Journal steps)
    {
        double[][] readings =
            Source.Probes.Count == 0
                ?
                [
                    [],
                ]
                : simulation.SampleAll(Source.Probes);
        steps.Append([
            .. StepCells(),
            Totals(),
            .. readings[0].Select((_, variable) => Array.ConvertAll(readings, reading => reading[variable])),
        ]);
    }

    public override void Describe(Hdf5Writer file, RunStatus status)
    {
        file.Add(X, Now.X.ToArray());
        file.Add(Weights, Now.Weights.ToArray());
        file.Add(Edges, Mesh.Edges.ToArray());
        if (status != RunStatus.Running)
        {
            file.Add(Frames + X, Reduce(Now.X));
            if (Source.Probes.Count > 0)
            {
                file.Add(Probes + X, Source.Probes.ToArray());
            }
        }
    }

    public override void AddState(Hdf5Writer file)
    {
        SimulationState state = simulation.Save();
        file.Add(Conserved, state.Conserved);
        file.Add(Control, state.Control);
    }

    public override void Dispose() => simulation.Dispose();

    // Part of format version 1, since a resumed run appends to frames of this width.
    private static int FramePoints(int nodes) => nodes <= 2000 ? nodes : 1000;

    private static double[] Reduce(IReadOnlyList<double> nodal) => Envelope.Of(nodal, FramePoints(nodal.Count));

    private Column[] StateColumns(string group, int width) =>
        [new(group + ResultLayout.Time), .. VariableColumns(group, width), new(group + Viscosity, width)];

    private double[][] StateRow(Func<IReadOnlyList<double>, double[]> take) =>
        [
            [Time],
            .. Law.Variables.Select(name => take(Now[name])),
            take(Now.Viscosity),
        ];
}
