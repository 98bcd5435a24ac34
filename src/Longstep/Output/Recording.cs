using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>
/// What a run gathers as it goes, in three journals: snapshots, a line for each step, and small frames for the report.
/// </summary>
internal sealed class Recording : IDisposable
{
    public static readonly string[] FileNames =
    [
        "checkpoint-snapshots.bin",
        "checkpoint-steps.bin",
        "checkpoint-frames.bin",
    ];

    private const int FrameCount = 100;

    private readonly Case source;
    private readonly Simulation simulation;
    private readonly bool takesFrames;
    private readonly List<Journal> journals = [];
    private double lastSnapshot = double.NaN;
    private double lastFrame = double.NaN;

    /// <summary>
    /// Starts at the simulation's first state, or goes on from what <paramref name="stored"/> holds or vouches for.
    /// </summary>
    public Recording(string folder, Case source, Simulation simulation, bool takesFrames, StoredResult? stored)
    {
        (this.source, this.simulation, this.takesFrames) = (source, simulation, takesFrames);
        try
        {
            Column[][] tables =
            [
                StateColumns("", simulation.Problem.Mesh.NodeCount),
                StepColumns(),
                StateColumns(Frames, FramePoints(simulation.Problem.Mesh.NodeCount)),
            ];
            for (int i = 0; i < tables.Length; i++)
            {
                Open(Path.Combine(folder, FileNames[i]), tables[i], stored);
            }

            if (stored is null)
            {
                Record(isOutputTime: true);
                TotalsAtStart = simulation.Totals();
            }
            else
            {
                (lastSnapshot, lastFrame) = (LastTime(Snapshots), LastTime(FrameJournal));
                TotalsAtStart = stored.File.Read<double[]>(StartTotals);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public double[] TotalsAtStart { get; }

    public Journal Snapshots => journals[0];

    public Journal Steps => journals[1];

    public Journal FrameJournal => journals[2];

    public static double[] Reduce(IReadOnlyList<double> nodal) => Envelope.Of(nodal, FramePoints(nodal.Count));

    /// <summary>Notes the step just taken.</summary>
    public void Record(bool isOutputTime)
    {
        Steps.Append(StepRow());

        // Frames are taken at steps as they fall, so they never change the steps.
        bool isFrame =
            takesFrames
            && (
                FrameSlot(simulation.Time) != FrameSlot(lastFrame)
                || (isOutputTime && source.OutputTimes.Count <= FrameCount)
            );
        if (!isOutputTime && !isFrame)
        {
            return;
        }

        Solution now = simulation.Snapshot();
        if (isOutputTime)
        {
            Snapshots.Append(StateRow(now, values => [.. values]));
            lastSnapshot = now.Time;
        }

        if (isFrame)
        {
            FrameJournal.Append(StateRow(now, Reduce));
            lastFrame = now.Time;
        }
    }

    /// <summary>
    /// The tables of a file with this status. A running run's rows stay in the journals, which keeps its checkpoints
    /// cheap. The present state always ends the snapshots and the frames.
    /// </summary>
    public Table[] Tables(RunStatus status, Solution now) =>
        status == RunStatus.Running
            ? [new(Snapshots.Columns, null, StateRow(now, values => [.. values]))]
            :
            [
                new(
                    Snapshots.Columns,
                    Snapshots,
                    lastSnapshot == now.Time ? null : StateRow(now, values => [.. values])
                ),
                new(Steps.Columns, Steps, null),
                new(FrameJournal.Columns, FrameJournal, lastFrame == now.Time ? null : StateRow(now, Reduce)),
            ];

    /// <summary>Flushes the journals, and gives what a checkpoint must know of them.</summary>
    public (double[] Rows, double[] Checksums) Flush(bool durable)
    {
        journals.ForEach(journal => journal.Flush(durable));
        return ([Snapshots.Rows, Steps.Rows, FrameJournal.Rows], [Snapshots.Crc, Steps.Crc, FrameJournal.Crc]);
    }

    public void Dispose() => journals.ForEach(journal => journal.Dispose());

    // Part of format version 1, since a resumed run appends to frames of this width.
    private static int FramePoints(int nodes) => nodes <= 2000 ? nodes : 1000;

    private static double LastTime(Journal journal)
    {
        double time = double.NaN;
        journal.Read((_, block) => time = block[0][^1]);
        return time;
    }

    private void Open(string path, Column[] columns, StoredResult? stored)
    {
        long rows = (long)(stored?.File.Read<double[]>(JournalRows)[journals.Count] ?? 0);
        if (stored?.Status == RunStatus.Running)
        {
            journals.Add(
                new Journal(path, columns, rows, (uint)stored.File.Read<double[]>(JournalChecksums)[journals.Count])
            );
            return;
        }

        var journal = new Journal(path, columns);
        journals.Add(journal);
        while (journal.Rows < rows)
        {
            int count = (int)Math.Min(journal.BlockRows, rows - journal.Rows);
            journal.Append(Array.ConvertAll(columns, column => stored!.File.Read(column.Path, journal.Rows, count)));
        }
    }

    private double FrameSlot(double time) => Math.Floor(time / simulation.Problem.Time.End * FrameCount + 1e-9);

    private Column[] VariableColumns(string group, int width) =>
        [.. simulation.Problem.Law.Variables.Select(name => new Column(group + Variables + name, width))];

    private Column[] StateColumns(string group, int width) =>
        [new(group + Time), .. VariableColumns(group, width), new(group + Viscosity, width)];

    private static double[][] StateRow(Solution state, Func<IReadOnlyList<double>, double[]> take) =>
        [
            [state.Time],
            .. state.Problem.Law.Variables.Select(name => take(state[name])),
            take(state.Viscosity),
        ];

    private Column[] StepColumns() =>
        [
            new(StepTime),
            new(StepLength),
            new(StepCfl),
            new(StepTotals, simulation.Problem.Law.Size),
            .. source.Probes.Count > 0 ? VariableColumns(Probes, source.Probes.Count) : [],
        ];

    private double[][] StepRow()
    {
        RunStatistics statistics = simulation.Statistics;
        double[][] row =
        [
            [simulation.Time],
            [statistics.LastStep],
            [statistics.LastCfl],
            simulation.Totals(),
        ];
        if (source.Probes.Count == 0)
        {
            return row;
        }

        double[][] readings = simulation.SampleAll(source.Probes);
        return
        [
            .. row,
            .. readings[0].Select((_, variable) => Array.ConvertAll(readings, reading => reading[variable])),
        ];
    }
}
