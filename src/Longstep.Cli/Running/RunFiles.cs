namespace Longstep.Cli;

/// <summary>Writes the files that follow from a run's stored state.</summary>
internal sealed class RunFiles(OutputFolder folder, string storedName, Terminal terminal) : IDisposable
{
    private readonly List<string> names = [];
    private StoredResult? stored;

    public StoredResult Stored => stored ??= StoredResult.Open(folder.PathOf(storedName));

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
        }

        names.Add(storedName);
        Write(RunFolder.Summary, stream => SummaryFile.Write(stream, summary));
        return names;
    }

    public void Write(string name, Action<Stream> write)
    {
        folder.Write(name, write);
        names.Add(name);
    }

    public void WriteCsv(string name, Action<CsvWriter> write)
    {
        folder.WriteCsv(name, write, terminal.Cancellation);
        names.Add(name);
    }

    public void WriteProbes(RunSummary summary)
    {
        if (summary.Status == RunStatus.Done && summary.Case.ProbePoints.Count > 0)
        {
            WriteCsv(RunFolder.Probes, csv => HistoryTable.WriteProbes(csv, Stored));
        }
    }

    /// <summary>The list of the snapshots stands for them all among the names.</summary>
    public void WriteVtk(string stem, GridProblem problem)
    {
        VtkSeries.Write(stem, Stored, problem, (name, write) => folder.Write(name, write), terminal.Cancellation);
        names.Add(VtkSeries.Names(stem, 0)[^1]);
    }

    /// <summary>Makes the picture and the report side by side.</summary>
    public void Draw(bool isDone, Func<byte[]> png, Func<string> page)
    {
        terminal.Cancellation.ThrowIfCancellationRequested();
        Task<byte[]?> picture = Task.Run(() => Drawing.IsAvailable ? png() : null);
        folder.WriteText(RunFolder.Report(isDone), page());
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
