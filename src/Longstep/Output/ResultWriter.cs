using static Longstep.ResultLayout;

namespace Longstep;

/// <summary>The rows of a journal, if one is given, and then one more, if one is given.</summary>
internal sealed record Table(Column[] Columns, Journal? Journal, double[][]? LastRow)
{
    public long Rows => (Journal?.Rows ?? 0) + (LastRow is null ? 0 : 1);
}

/// <summary>Writes results and checkpoints, which share one format.</summary>
internal static class ResultWriter
{
    public static string ProductVersion => typeof(ResultWriter).Assembly.GetName().Version!.ToString(3);

    public static void Write(Stream stream, Case source, Simulation simulation, Recording recording, RunStatus status)
    {
        Solution now = simulation.Snapshot();
        Table[] tables = recording.Tables(status, now);
        var file = new Hdf5Writer(stream);
        Describe(file, source, now, status);
        AddCheckpoint(file, source, simulation.Save(), recording, status);
        foreach (Table table in tables)
        {
            Array.ForEach(table.Columns, column => file.Declare(column, table.Rows));
        }

        file.Begin();
        foreach (Table table in tables)
        {
            Fill(file, table);
        }

        file.Finish();
    }

    private static void Describe(Hdf5Writer file, Case source, Solution now, RunStatus status)
    {
        Problem problem = now.Problem;
        file.Attribute(VersionAttribute, ResultLayout.Version);
        file.Attribute("longstep_version", ProductVersion);
        file.Attribute(StatusAttribute, Names.Of(status));
        file.Attribute(VariablesAttribute, problem.Law.Variables.ToArray());
        file.Attribute("conserved_variables", problem.Law.ConservedVariables.ToArray());
        file.Attribute(DegreeAttribute, problem.Mesh.Degree);
        file.Attribute(EndAttribute, problem.Time.End);
        file.Add(X, now.X.ToArray());
        file.Add(Weights, now.Weights.ToArray());
        file.Add(Edges, problem.Mesh.Edges.ToArray());
        file.Add(CaseText, source.Text);
        if (source.Settings.Count > 0)
        {
            file.Add(CaseSettings, source.Settings.ToArray());
        }

        if (status != RunStatus.Running)
        {
            file.Add(Frames + X, Recording.Reduce(now.X));
            if (source.Probes.Count > 0)
            {
                file.Add(ProbeX, source.Probes.ToArray());
            }
        }
    }

    private static void AddCheckpoint(
        Hdf5Writer file,
        Case source,
        SimulationState state,
        Recording recording,
        RunStatus status
    )
    {
        (double[] rows, double[] checksums) = recording.Flush(durable: status == RunStatus.Running);
        file.Add(StartTotals, recording.TotalsAtStart);
        file.Add(Conserved, state.Conserved);
        file.Add(Control, state.Control);
        file.Add(IdentityKeys, source.Identity.Keys.ToArray());
        file.Add(IdentityValues, source.Identity.Values.ToArray());
        file.Add(JournalRows, rows);
        file.Add(JournalChecksums, checksums);
    }

    private static void Fill(Hdf5Writer file, Table table)
    {
        table.Journal?.Read(Put);
        if (table.LastRow is { } row)
        {
            Put(table.Rows - 1, row);
        }

        void Put(long firstRow, double[][] block)
        {
            for (int c = 0; c < block.Length; c++)
            {
                file.Fill(table.Columns[c], firstRow, block[c]);
            }
        }
    }
}
