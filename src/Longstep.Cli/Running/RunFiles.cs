namespace Longstep.Cli;

/// <summary>Writes the files that follow from a run's stored state.</summary>
internal static class RunFiles
{
    /// <summary>
    /// Gives the names of all the run's files. An interrupted run writes only its summary, to stop soon.
    /// </summary>
    public static List<string> Write(
        OutputFolder folder,
        RunSummary summary,
        string storedName,
        bool draws,
        Terminal terminal
    )
    {
        CancellationToken cancellation = terminal.Cancellation;
        List<string> names = [];
        bool isDone = summary.Status == RunStatus.Done;
        if (summary.Status != RunStatus.Interrupted)
        {
            folder.WriteCsv(Add(RunFolder.Csv(isDone)), csv => WriteState(csv, summary.Solution), cancellation);
            bool hasProbes = isDone && summary.Case.Probes.Count > 0;
            using StoredResult? stored = hasProbes || draws ? StoredResult.Open(folder.PathOf(storedName)) : null;
            if (hasProbes)
            {
                folder.WriteCsv(Add(RunFolder.Probes), csv => ProbeTable.Write(csv, stored!), cancellation);
            }

            if (draws)
            {
                cancellation.ThrowIfCancellationRequested();
                Task<byte[]?> picture = Task.Run(() => Drawing.IsAvailable ? SolutionPicture.Png(summary) : null);
                folder.WriteText(Add(RunFolder.Report(isDone)), Report.Page(summary, stored!));
                if (picture.Result is { } png)
                {
                    folder.WriteBytes(Add(RunFolder.Picture(isDone)), png);
                }
                else
                {
                    terminal.Note(Drawing.Missing);
                }
            }
        }

        names.Add(storedName);
        folder.Write(Add(RunFolder.Summary), stream => SummaryFile.Write(stream, summary));
        return names;

        string Add(string name)
        {
            names.Add(name);
            return name;
        }
    }

    private static void WriteState(CsvWriter csv, Solution solution)
    {
        IReadOnlyList<string> variables = solution.Problem.Law.Variables;
        csv.Row(["x", .. variables]);
        csv.Columns([solution.X, .. variables.Select(name => solution[name])]);
    }
}
