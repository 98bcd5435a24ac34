using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>The simulation of a case, with the history that a stored result keeps of it.</summary>
/// <remarks>A line's snapshots and frames are laid out for curves, and those of a plane or a space for pictures.</remarks>
internal abstract class RecordedRun : IDisposable
{
    // Rows of the history wait until they have so many numbers, and then share one reduction.
    private const int MostWaiting = 1 << 15;

    private readonly List<(double[] Cells, Tally[] Tallies)> waiting = [];
    private readonly GridPoint?[] probes;
    private readonly (string Path, string[] Names)[] namedTables;
    private Solution? now;

    protected RecordedRun(Case source, Simulation simulation)
    {
        Source = source;
        Simulation = simulation;
        probes = source.ProbePoints.Count == 0 ? [] : GridPoint.InPart(simulation.Part, source.ProbePoints);

        // This also refuses a boundary on which nothing acts, before any file is touched.
        (string Path, string[] Names)[] tables =
        [
            (StepIntegrals, [.. Problem.Integrals.Keys]),
            (StepForces, [.. source.Forces.SelectMany(NamesOfLoad)]),
        ];
        namedTables = Array.FindAll(tables, table => table.Names.Length > 0);
    }

    public Case Source { get; }

    public Simulation Simulation { get; }

    /// <summary>With every choice filled in.</summary>
    public Problem Problem => Simulation.Problem;

    /// <summary>The present state, which is copied once for all who ask.</summary>
    public Solution Now => now ??= Simulation.CopyState();

    public ProcessGroup Processes => Simulation.Processes;

    public Law Law => Problem.Law;

    public TimeSettings TimeSettings => Problem.Time;

    public double Time => Simulation.Time;

    public bool IsFinished => Simulation.IsFinished;

    public RunStatistics Statistics => Simulation.Statistics;

    /// <summary>Whether it runs to a steady state, so that its time counts steps.</summary>
    public bool SeeksSteady => TimeSettings.Residual is not null;

    /// <summary>From 0 to 1.</summary>
    public double Progress =>
        Statistics.Residual is { } residual
            ? Math.Clamp(Math.Log(residual) / Math.Log(TimeSettings.Residual!.Value), 0, 1)
            : Time / TimeSettings.End;

    /// <summary>How many frames the report gets, about.</summary>
    public abstract int FrameCount { get; }

    /// <summary>
    /// The history has a row for each step whose number is a multiple of this, and for each snapshot.
    /// </summary>
    public virtual int HistoryInterval => 1;

    /// <summary>Whether a run that takes no frames still stores one of its last state.</summary>
    public virtual bool KeepsLastFrame => true;

    public Column[] SnapshotColumns => StateColumns("");

    public abstract Column[] FrameColumns { get; }

    public Column[] HistoryColumns =>
        [
            new(StepTime),
            new(StepLength),
            new(StepCfl),
            .. SeeksSteady ? [new(StepResidual)] : Array.Empty<Column>(),
            new(StepTotals, Law.Size),
            .. probes.Length > 0 ? VariableColumns(Probes, probes.Length) : [],
            .. namedTables.Select(table => new Column(table.Path, table.Names.Length)),
        ];

    /// <summary>Starts at time 0, or goes on from the state in a stored file.</summary>
    public static RecordedRun Start(Case source, ProcessGroup processes, int threads, StoredResult? stored = null)
    {
        StoredState.RequireRoom(source.Problem.Grid);
        Problem shared = source.Problem with { Processes = processes };
        var simulation = new Simulation(
            shared,
            threads,
            stored is null ? null : problem => StoredState.Read(stored.File, problem)
        );
        try
        {
            return source.Dimensions == 1 ? new RecordedLine(source, simulation) : new RecordedGrid(source, simulation);
        }
        catch
        {
            simulation.Dispose();
            throw;
        }
    }

    public void Step(double limit)
    {
        now = null;
        Simulation.Step(limit);
    }

    public IReadOnlyList<double[]> SnapshotRow() => StateRow(Now);

    public abstract double[][] FrameRow();

    /// <summary>Adds a row of <see cref="HistoryColumns"/>, now or at the latest in <see cref="FlushHistory"/>.</summary>
    public void AddHistory(Journal steps)
    {
        (Readout readout, Moment moment) = (Simulation.Run.Operators.Readout, Simulation.Run.Now);
        RunStatistics statistics = Statistics;
        double[] ofStep = [Time, statistics.LastStep, statistics.LastCfl];
        double[] cells = statistics.Residual is { } residual ? [.. ofStep, residual] : ofStep;
        Tally[] tallies =
        [
            readout.Totals(moment),
            probes.Length > 0 ? readout.Sample(moment, probes) : new Tally(0),
            Problem.Integrals.Count > 0 ? readout.Integrals(moment) : new Tally(0),
            .. Source.Forces.Select(boundary => BoundaryLoad.PartOf(Law, Simulation.Surface(boundary))),
        ];
        waiting.Add((cells, tallies));
        if (waiting.Count * tallies.Sum(tally => tally.Length) >= MostWaiting)
        {
            FlushHistory(steps);
        }
    }

    public void FlushHistory(Journal steps)
    {
        double[][] results = Tally.Complete(Processes, [.. waiting.SelectMany(row => row.Tallies)]);
        foreach ((int index, (double[] cells, Tally[] tallies)) in waiting.Index())
        {
            double[][] own = results[(index * tallies.Length)..((index + 1) * tallies.Length)];
            (double[] totals, double[] atProbes, double[] integrals) = (own[0], own[1], own[2]);
            double[][] named = [integrals, [.. own[3..].SelectMany(load => load)]];
            steps.Append([
                .. cells.Chunk(1),
                totals,
                .. atProbes.Chunk(Math.Max(probes.Length, 1)),
                .. named.Where(row => row.Length > 0),
            ]);
        }

        waiting.Clear();
    }

    /// <summary>Adds the mesh, and whatever else is in no journal.</summary>
    public void Describe(Hdf5Writer file, RunStatus status)
    {
        file.Attribute(DimensionsAttribute, Law.Dimensions);
        AddMesh(file, status);
        if (status == RunStatus.Running)
        {
            return;
        }

        for (int axis = 0; axis < Law.Dimensions && probes.Length > 0; axis++)
        {
            file.Add(Probes + Law.AxisNames[axis], Source.ProbePoints.Select(point => point[axis]).ToArray());
        }

        foreach ((string path, string[] names) in namedTables)
        {
            file.Add(NamesOf(path), names);
        }

        if (status == RunStatus.Done && Simulation.Average() is { } average)
        {
            file.Add(AverageStart, new[] { Problem.AverageFrom!.Value });
            file.Add(StateColumns(Average), 1, [StateRow(average)]);
        }
    }

    public void Dispose() => Simulation.Dispose();

    protected abstract void AddMesh(Hdf5Writer file, RunStatus status);

    protected abstract Column[] StateColumns(string group);

    protected abstract IReadOnlyList<double[]> StateRow(Solution state);

    protected Column[] VariableColumns(string group, int width) =>
        [.. Law.Variables.Select(name => new Column(group + Variables + name, width))];

    private IEnumerable<string> NamesOfLoad(string boundary) =>
        Law.AxisNames.Take(Simulation.Load(boundary).Force.Count).Append("heat").Select(part => $"{boundary}_{part}");
}
