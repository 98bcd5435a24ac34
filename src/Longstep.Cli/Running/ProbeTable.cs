namespace Longstep.Cli;

/// <summary>probes.csv: the time, then each variable at each probe, in a row for each step.</summary>
internal static class ProbeTable
{
    // Bounds the memory, whatever the number of probes and of steps.
    private const int BlockValues = 1 << 16;

    public static void Write(CsvWriter csv, StoredResult stored)
    {
        string[] names =
        [
            "t",
            .. from x in stored.Probes
            from variable in stored.Variables
            select FormattableString.Invariant($"{variable}({x})"),
        ];
        csv.Row(names);

        long rows = stored.File.RowCount(ResultLayout.StepTime);
        int blockRows = Math.Max(1, BlockValues / names.Length);
        for (long first = 0; first < rows; first += blockRows)
        {
            WriteBlock(csv, stored, first, (int)Math.Min(blockRows, rows - first));
        }
    }

    private static void WriteBlock(CsvWriter csv, StoredResult stored, long first, int count)
    {
        int probes = stored.Probes.Count,
            variables = stored.Variables.Count;
        double[] times = stored.File.Read(ResultLayout.StepTime, first, count);
        double[][] tables =
        [
            .. stored.Variables.Select(name => stored.File.Read(ResultLayout.ProbesOf(name), first, count)),
        ];
        var cells = new double[1 + probes * variables];
        for (int row = 0; row < count; row++)
        {
            cells[0] = times[row];
            for (int probe = 0; probe < probes; probe++)
            {
                for (int variable = 0; variable < variables; variable++)
                {
                    cells[1 + probe * variables + variable] = tables[variable][row * probes + probe];
                }
            }

            csv.Numbers(cells);
        }
    }
}
