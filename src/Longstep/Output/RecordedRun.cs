using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>
/// The simulation of a case, on a line or on a grid, with the rows and datasets that a stored result keeps of it.
/// </summary>
internal abstract class RecordedRun(Case source) : IDisposable
{
    public Case Source => source;

    public virtual ProcessGroup Processes => ProcessGroup.Alone;

    public abstract Law Law { get; }

    /// <summary>With every choice filled in.</summary>
    public abstract TimeSettings TimeSettings { get; }

    public abstract double Time { get; }

    public abstract bool IsFinished { get; }

    /// <summary>Whether it runs to a steady state, so that its time counts steps.</summary>
    public bool SeeksSteady => TimeSettings.Residual is not null;

    /// <summary>From 0 to 1.</summary>
    public double Progress =>
        Statistics.Residual is { } residual
            ? Math.Clamp(Math.Log(residual) / Math.Log(TimeSettings.Residual!.Value), 0, 1)
            : Time / TimeSettings.End;

    public abstract RunStatistics Statistics { get; }

    public abstract int FormatVersion { get; }

    public abstract int Degree { get; }

    /// <summary>How many frames the report gets, about.</summary>
    public abstract int FrameCount { get; }

    /// <summary>
    /// The history has a row for each step whose number is a multiple of this, and for each snapshot.
    /// </summary>
    public virtual int HistoryInterval => 1;

    /// <summary>Whether a run that takes no frames still stores one of its last state.</summary>
    public virtual bool KeepsLastFrame => true;

    public abstract Column[] SnapshotColumns { get; }

    public abstract Column[] FrameColumns { get; }

    public virtual Column[] HistoryColumns =>
        [
            new(StepTime),
            new(StepLength),
            new(StepCfl),
            .. SeeksSteady ? [new(StepResidual)] : Array.Empty<Column>(),
            new(StepTotals, Law.Size),
            .. source.ProbePoints.Count > 0 ? VariableColumns(Probes, source.ProbePoints.Count) : [],
        ];

    /// <summary>Starts at time 0, or goes on from the state in a stored file.</summary>
    public static RecordedRun Start(Case source, ProcessGroup processes, int threads, StoredResult? stored = null) =>
        source.Dimensions == 1
            ? new RecordedLine(source, threads, stored)
            : new RecordedGrid(source, processes, threads, stored);

    public abstract void Step(double limit);

    public abstract double[] Totals();

    /// <summary>What kept the last step from being longer, and what to try.</summary>
    public abstract string DescribeStepLimit();

    public abstract IReadOnlyList<double[]> SnapshotRow();

    public abstract double[][] FrameRow();

    /// <summary>
    /// Adds a row of <see cref="HistoryColumns"/>, now or at the latest in <see cref="FlushHistory"/>.
    /// </summary>
    public abstract void AddHistory(Journal steps);

    public virtual void FlushHistory(Journal steps) { }

    /// <summary>Adds the mesh, and whatever else is in no journal.</summary>
    public abstract void Describe(Hdf5Writer file, RunStatus status);

    /// <summary>Adds what <see cref="Start"/> goes on from.</summary>
    public abstract void AddState(Hdf5Writer file);

    public abstract void Dispose();

    /// <summary>How a row of the history begins.</summary>
    protected double[][] StepCells() =>
        [
            [Time],
            [Statistics.LastStep],
            [Statistics.LastCfl],
            .. Statistics.Residual is { } residual
                ?
                [
                    [residual],
                ]
                : Array.Empty<double[]>(),
        ];

    protected Column[] VariableColumns(string group, int width) =>
        [.. Law.Variables.Select(name => new Column(group + Variables + name, width))];
}
