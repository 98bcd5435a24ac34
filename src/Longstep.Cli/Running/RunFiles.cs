namespace Longstep.Cli;

/// <summary>Writes the files that follow from a run's stored state. All processes make the same calls.</summary>
internal sealed class RunFiles(SharedFolder folder, string storedName, Terminal terminal) : IDisposable
{
    public const int MostCsvNodes = 2_000_000;

    private const string Integrals = "integrals.csv",
        Forces = "forces.csv",
        AverageCsv = "average.csv",
        AverageVtu = "average.vtu";

    private readonly List<string> names = [];
    private StoredResult? stored;

    public StoredResult Stored => stored ??= StoredResult.Open(folder.PathOf(storedName), isChecked: true);

    public static bool FitsCsv(Longstep.Grid grid) => grid.IsLine || grid.NodeCount <= MostCsvNodes;

    /// <summary>What a run of this case may replace, besides the files that every run has.</summary>
    public static IEnumerable<string> NamesFor(Case source)
    {
        // The start and the end are snapshots too.
        int snapshots = source.OutputTimes.Count + 2;
        string[] vtk =
        [
            .. source.AverageFrom is not null ? [AverageVtu] : Array.Empty<string>(),
            .. VtkSeries.Names(VtkStem(true), snapshots),
            .. VtkSeries.Names(VtkStem(false), snapshots),
        ];
        return
        [
            .. source.Problem.Integrals.Count > 0 ? [Integrals] : Array.Empty<string>(),
            .. source.Forces.Count > 0 ? [Forces, .. SurfaceNames(source)] : Array.Empty<string>(),
            .. source.AverageFrom is not null ? [AverageCsv] : Array.Empty<string>(),
            .. source.Dimensions > 1 ? vtk : [],
        ];
    }

    /// <summary>
    /// Gives the names of all the run's files. An interrupted run writes only its summary, to stop soon.
    /// </summary>
    public List<string> WriteAll(RunSummary summary, bool draws)
    {
        if (summary.Status != RunStatus.Interrupted)
        {
            bool isDone = summary.Status == RunStatus.Done;
            Solution? average = isDone ? summary.Run.Simulation.Average() : null;
            WriteState(RunFolder.Csv(isDone), summary.Solution);
            if (isDone)
            {
                WriteMeasures(summary.Run, average);
            }

            if (summary.Run is RecordedGrid grid)
            {
                WriteFields(summary, grid.View, average, draws);
            }
            else if (draws)
            {
                Draw(isDone, () => SolutionPicture.Png(summary), () => Report.Page(summary, Stored));
            }

            if (summary.Statistics.Residual is not null)
            {
                ResidualFiles.Write(this, summary, draws);
            }
        }

        names.Add(storedName);
        Write(RunFolder.Summary, stream => SummaryFile.Write(stream, summary));
        return names;
    }

    /// <summary>A file that the first process writes alone.</summary>
    public void Write(string name, Action<Stream> write)
    {
        folder.Kept?.Write(name, write);
        names.Add(name);
    }

    public void WriteCsv(string name, Action<CsvWriter> write)
    {
        folder.Kept?.WriteCsv(name, write, terminal.Cancellation);
        names.Add(name);
    }

    private void WriteShared(string name, Action<SharedFile> write)
    {
        folder.Write(name, write);
        names.Add(name);
    }

    /// <summary>The rows of each process follow those of the one before.</summary>
    private void WriteSharedCsv(string name, Action<CsvWriter> write) => WriteShared(name, file => file.Append(stream =>
            {
                using var writer = new StreamWriter(stream, leaveOpen: true);
                write(new CsvWriter(writer, terminal.Cancellation));
            }));

    /// <summary>On the first process: makes the picture and the report, side by side if it is alone.</summary>
    private void Draw(bool isDone, Func<byte[]> png, Func<string> page)
    {
        terminal.Cancellation.ThrowIfCancellationRequested();
        byte[]? Picture() => Drawing.IsAvailable ? png() : null;
        Task<byte[]?> picture = folder.Processes.Count == 1 ? Task.Run(Picture) : Task.FromResult(Picture());
        folder.Kept!.WriteText(RunFolder.Report(isDone), page());
        names.Add(RunFolder.Report(isDone));
        if (picture.Result is { } bytes)
        {
            Write(RunFolder.Picture(isDone), stream => stream.Write(bytes));
        }
        else
        {
            terminal.Note(Drawing.Missing);
        }
    }

    public void Dispose() => stored?.Dispose();

    private static string VtkStem(bool isDone) => Path.GetFileNameWithoutExtension(RunFolder.Csv(isDone));

    /// <summary>
    /// A mesh file may give a boundary any name, and some systems tell no letter case in that of a file.
    /// </summary>
    private static IEnumerable<string> SurfaceNames(Case source)
    {
        const int MostLetters = 60;
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (string boundary in source.Forces)
        {
            string plain = string.Concat(
                boundary
                    .Take(MostLetters)
                    .Select(letter => char.IsLetterOrDigit(letter) || letter == '-' ? letter : '_')
            );
            string name = plain;
            for (int copy = 2; !taken.Add(name); copy++)
            {
                name = $"{plain}-{copy}";
            }

            yield return $"surface-{name}.csv";
        }
    }

    private void WriteState(string name, Solution solution)
    {
        (Longstep.Grid grid, Law law) = (solution.Problem.Grid, solution.Problem.Law);
        if (FitsCsv(grid))
        {
            double[][] columns = [.. Solution.CoordinatesOf(solution.Grid), .. solution.Values];
            columns = Array.ConvertAll(columns, own => solution.Part.Slabs.FromOwners(own, grid.Cube.Nodes));
            WriteSharedCsv(name, csv =>
            {
                if (solution.Part.Processes.IsFirst)
                {
                    csv.Row([.. Law.AxisNames[..grid.Dimensions], .. law.Variables]);
                }

                csv.Columns(columns);
            });
        }
    }

    private void WriteMeasures(RecordedRun run, Solution? average)
    {
        if (run.Source.ProbePoints.Count > 0)
        {
            WriteCsv(RunFolder.Probes, csv => HistoryTable.WriteProbes(csv, Stored));
        }

        if (run.Source.Problem.Integrals.Count > 0)
        {
            WriteCsv(Integrals, csv => HistoryTable.Write(csv, Stored, ResultLayout.StepIntegrals));
        }

        if (run.Source.Forces.Count > 0)
        {
            WriteCsv(Forces, csv => HistoryTable.Write(csv, Stored, ResultLayout.StepForces));
        }

        foreach ((string boundary, string name) in run.Source.Forces.Zip(SurfaceNames(run.Source)))
        {
            (string[] columns, double[][] rows) = run.Simulation.SurfaceTable(boundary);
            WriteCsv(name, csv =>
            {
                csv.Row(columns);
                Array.ForEach(rows, row => csv.Numbers(row));
            });
        }

        if (average is not null)
        {
            WriteState(AverageCsv, average);
        }
    }

    /// <summary>What a plane or a space has for ParaView, and its pictures.</summary>
    private void WriteFields(RunSummary summary, GridView view, Solution? average, bool draws)
    {
        bool isDone = summary.Status == RunStatus.Done;
        if (average is not null)
        {
            WriteShared(AverageVtu, file => VtuFile.Of(average).Write(file));
        }

        // The list of the snapshots stands for them all among the names.
        VtkSeries.Write(
            VtkStem(isDone),
            Stored,
            summary.Solution.Part,
            summary.Law,
            (name, write) => folder.Write(name, write),
            terminal.Cancellation
        );
        names.Add(VtkSeries.Names(VtkStem(isDone), 0)[^1]);
        if (draws)
        {
            SharedPixels.Draw(summary.Solution, view, () =>
                Draw(isDone, () => GridPicture.Png(summary, view), () => GridReport.Page(summary, view, Stored))
            );
        }
    }
}
