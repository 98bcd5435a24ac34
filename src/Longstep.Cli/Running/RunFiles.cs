namespace Longstep.Cli;

/// <summary>Writes the files that follow from a run's stored state. All processes make the same calls.</summary>
internal sealed class RunFiles(SharedFolder folder, string storedName, Terminal terminal) : IDisposable
{
    private readonly List<string> names = [];
    private StoredResult? stored;

    public StoredResult Stored => stored ??= StoredResult.Open(folder.PathOf(storedName), isChecked: true);

    /// <summary>
    /// Gives the names of all the run's files. An interrupted run writes only its summary, to stop soon.
    /// </summary>
    public List<string> WriteAll(RunSummary summary, bool draws)
    {
        if (summary.Status != RunStatus.Interrupted)
        {
            if (summary is LineSummary line)
            {
                WriteLine(line, draws);
            }
            else
            {
                GridFiles.Write(this, (GridSummary)summary, draws);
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

    public void WriteShared(string name, Action<SharedFile> write)
    {
        folder.Write(name, write);
        names.Add(name);
    }

    /// <summary>The rows of each process follow those of the one before.</summary>
    public void WriteSharedCsv(string name, Action<CsvWriter> write) => WriteShared(name, file => file.Append(stream =>
            {
                using var writer = new StreamWriter(stream, leaveOpen: true);
                write(new CsvWriter(writer, terminal.Cancellation));
            }));

    public void WriteProbes(RunSummary summary)
    {
        if (summary.Status == RunStatus.Done && summary.Case.ProbePoints.Count > 0)
        {
            WriteCsv(RunFolder.Probes, csv => HistoryTable.WriteProbes(csv, Stored));
        }
    }

    /// <summary>The list of the snapshots stands for them all among the names.</summary>
    public void WriteVtk(string stem, GridPart part, Law law)
    {
        VtkSeries.Write(stem, Stored, part, law, (name, write) => folder.Write(name, write), terminal.Cancellation);
        names.Add(VtkSeries.Names(stem, 0)[^1]);
    }

    /// <summary>On the first process: makes the picture and the report, side by side if it is alone.</summary>
    public void Draw(bool isDone, Func<byte[]> png, Func<string> page)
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

    private void WriteLine(LineSummary summary, bool draws)
    {
        (Solution solution, bool isDone) = (summary.Solution, summary.Status == RunStatus.Done);
        WriteCsv(RunFolder.Csv(isDone), csv =>
        {
            csv.Row(["x", .. summary.Law.Variables]);
            csv.Columns([solution.X, .. summary.Law.Variables.Select(name => solution[name])]);
        });
        WriteProbes(summary);
        if (draws)
        {
            Draw(isDone, () => SolutionPicture.Png(summary), () => Report.Page(summary, Stored));
        }
    }
}
