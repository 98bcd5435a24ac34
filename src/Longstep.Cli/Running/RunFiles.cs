namespace Longstep.Cli;

/// <summary>Writes the files that follow from a run's stored state.</summary>
internal static class RunFiles
{
    /// <summary>Gives the names of all the run's files. An interrupted run writes only its summary, to stop soon.</summary>
    public static List<string> Write(OutputFolder folder, RunSummary summary, string storedName, bool draws, Terminal terminal)
    {
        List<string> names = [];
        bool isDone = summary.Status == RunStatus.Done;
        if (summary.Status != RunStatus.Interrupted)
        {
            folder.WriteCsv(Add(RunFolder.Csv(isDone)), csv => WriteState(csv, summary.Solution));
            bool hasProbes = isDone && summary.Case.Probes.Count > 0;
            using StoredResult? stored = hasProbes || draws ? StoredResult.Open(folder.PathOf(storedName)) : null;
            if (hasProbes)
            {
                folder.WriteCsv(Add(RunFolder.Probes), csv => WriteProbes(csv, stored!));
            }

            if (draws)
            {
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

    private static void WriteProbes(CsvWriter csv, StoredResult stored)
    {
        const int BlockRows = 4096;
        var series = stored.Probes.SelectMany((x, probe) => stored.Variables.Select(variable => (x, probe, variable))).ToArray();
        csv.Row(["t", .. series.Select(s => FormattableString.Invariant($"{s.variable}({s.x})"))]);
        long rows = stored.File.RowCount(ResultLayout.StepTime);
        for (long start = 0; start < rows; start += BlockRows)
        {
            int count = (int)Math.Min(BlockRows, rows - start);
            csv.Columns([stored.File.Read(ResultLayout.StepTime, start, count), .. series.Select(s => stored.Series(ResultLayout.ProbesOf(s.variable), s.probe, start, count))]);
        }
    }
}
