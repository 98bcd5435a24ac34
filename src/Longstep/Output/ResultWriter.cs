using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>The rows of a journal, if one is given, and then one more, if one is given.</summary>
internal sealed record Table(Column[] Columns, Journal? Journal, IReadOnlyList<double[]>? LastRow)
{
    public long Rows => (Journal?.Rows ?? 0) + (LastRow is null ? 0 : 1);
}

/// <summary>Writes results and checkpoints, which share one format.</summary>
internal static class ResultWriter
{
    public static string ProductVersion => typeof(ResultWriter).Assembly.GetName().Version!.ToString(3);

    public static void Write(SharedFile target, RecordedRun run, Recording recording, RunStatus status)
    {
        Table[] tables = recording.Tables(status);
        var file = new Hdf5Writer(target);
        Describe(file, run, status);
        AddCheckpoint(file, run, recording, status);
        foreach (Table table in tables)
        {
            Array.ForEach(table.Columns, column => file.Declare(column, table.Rows));
        }

        file.Begin();
        foreach (Table table in tables)
        {
            table.Journal?.Read(file.Fill);
            if (table.LastRow is { } row)
            {
                file.Fill(table.Columns, table.Rows - 1, row);
            }
        }

        file.Finish();
    }

    private static void Describe(Hdf5Writer file, RecordedRun run, RunStatus status)
    {
        file.Attribute(VersionAttribute, ResultLayout.Version);
        file.Attribute("longstep_version", ProductVersion);
        file.Attribute(StatusAttribute, Names.Of(status));
        file.Attribute(VariablesAttribute, run.Law.Variables.ToArray());
        file.Attribute("conserved_variables", run.Law.ConservedVariables.ToArray());
        file.Attribute(DegreeAttribute, run.Problem.Grid.Degree);
        file.Attribute(EndAttribute, run.TimeSettings.End);
        run.Describe(file, status);
        file.Add(CaseText, run.Source.Text);
        if (run.Source.Settings.Count > 0)
        {
            file.Add(CaseSettings, run.Source.Settings.ToArray());
        }
    }

    private static void AddCheckpoint(Hdf5Writer file, RecordedRun run, Recording recording, RunStatus status)
    {
        (double[] rows, double[] checksums) = recording.Flush(durable: status == RunStatus.Running);
        file.Add(StartTotals, recording.TotalsAtStart);
        StoredState.Add(file, run.Simulation);
        file.Add(IdentityKeys, run.Source.Identity.Keys.ToArray());
        file.Add(IdentityValues, run.Source.Identity.Values.ToArray());
        file.Add(JournalRows, rows);
        file.Add(JournalChecksums, checksums);
    }
}
