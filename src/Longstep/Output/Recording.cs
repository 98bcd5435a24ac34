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

    private readonly RecordedRun run;
    private readonly bool takesFrames;
    private readonly List<Journal> journals = [];
    private double lastSnapshot = double.NaN;
    private double lastFrame = double.NaN;

    /// <summary>
    /// Starts at the run's first state, or goes on from what <paramref name="stored"/> holds or vouches for.
    /// </summary>
    public Recording(string folder, RecordedRun run, bool takesFrames, StoredResult? stored)
    {
        (this.run, this.takesFrames) = (run, takesFrames);
        try
        {
            Column[][] tables = [run.SnapshotColumns, run.HistoryColumns, run.FrameColumns];
            for (int i = 0; i < tables.Length; i++)
            {
                Open(Path.Combine(folder, FileNames[i]), tables[i], stored);
            }

            if (stored is null)
            {
                Record(isOutputTime: true);
                TotalsAtStart = run.Simulation.Totals();
            }
            else
            {
                double[] last = run.Processes.Broadcast([Snapshots.LastTime, FrameJournal.LastTime]);
                (lastSnapshot, lastFrame) = (last[0], last[1]);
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

    private bool LacksLastFrame =>
        lastFrame != run.Time && (takesFrames || run.KeepsLastFrame || FrameJournal.Rows > 0);

    /// <summary>Notes the step just taken.</summary>
    public void Record(bool isOutputTime)
    {
        if (isOutputTime || run.Statistics.Steps % run.HistoryInterval == 0)
        {
            run.AddHistory(Steps);
        }

        if (isOutputTime)
        {
            Snapshots.Append(run.SnapshotRow());
            lastSnapshot = run.Time;
        }

        // Frames are taken at steps as they fall, so they never change the steps.
        bool showsOutput = isOutputTime && run.Source.OutputTimes.Count <= run.FrameCount;
        if (takesFrames && (showsOutput || FrameSlot(run.Time) != FrameSlot(lastFrame)))
        {
            FrameJournal.Append(run.FrameRow());
            lastFrame = run.Time;
        }
    }

    /// <summary>
    /// The tables of a file with this status. A running run's rows stay in the journals, which keeps its checkpoints
    /// cheap. The present state always ends the snapshots, and the frames if there are any.
    /// </summary>
    public Table[] Tables(RunStatus status) =>
        status == RunStatus.Running
            ? [new(Snapshots.Columns, null, run.SnapshotRow())]
            :
            [
                new(Snapshots.Columns, Snapshots, lastSnapshot == run.Time ? null : run.SnapshotRow()),
                new(Steps.Columns, Steps, null),
                new(FrameJournal.Columns, FrameJournal, LacksLastFrame ? run.FrameRow() : null),
            ];

    /// <summary>Flushes the journals, and gives what a checkpoint must know of them.</summary>
    public (double[] Rows, double[] Checksums) Flush(bool durable)
    {
        run.FlushHistory(Steps);
        journals.ForEach(journal => journal.Flush(durable));
        return ([Snapshots.Rows, Steps.Rows, FrameJournal.Rows], [Snapshots.Crc, Steps.Crc, FrameJournal.Crc]);
    }

    public void Dispose() => journals.ForEach(journal => journal.Dispose());

    private void Open(string path, Column[] columns, StoredResult? stored)
    {
        long rows = (long)(stored?.File.Read<double[]>(JournalRows)[journals.Count] ?? 0);
        if (stored?.Status == RunStatus.Running)
        {
            var checksum = (uint)stored.File.Read<double[]>(JournalChecksums)[journals.Count];
            journals.Add(new Journal(run.Processes, path, columns, rows, checksum));
            return;
        }

        var journal = new Journal(run.Processes, path, columns);
        journals.Add(journal);

        // Frames only serve the report, so those of a release that laid them out otherwise are dropped.
        bool Fits(Column column) => stored!.File.Has(column.Path) && stored.File.Width(column.Path) == column.Width;
        bool isForeign = rows > 0 && journals.Count == FileNames.Length && !Array.TrueForAll(columns, Fits);
        journal.Fill(isForeign ? 0 : rows, (column, first, count) => stored!.File.Read(column, first, count));
    }

    private double FrameSlot(double time) => Math.Floor(time / run.TimeSettings.End * run.FrameCount + 1e-9);
}
