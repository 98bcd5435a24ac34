namespace Longstep.Cli;

/// <summary>The CSV files that have the time and then some values, in a row for each step that was recorded.</summary>
internal static class HistoryTable
{
    // Bounds the memory, whatever the number of columns and of steps.
    private const int BlockValues = 1 << 16;

    /// <summary>Each variable at each probe.</summary>
    public static void WriteProbes(CsvWriter csv, StoredResult stored) =>
        Write(
            csv,
            stored,
            [.. stored.Variables.Select(ResultLayout.ProbesOf)],
            [
                .. from point in stored.ProbePoints
                from variable in stored.Variables
                select $"{variable}({string.Join(' ', point.Select(x => FormattableString.Invariant($"{x}")))})",
            ]
        );

    /// <summary>The integrals or the forces.</summary>
    public static void Write(CsvWriter csv, StoredResult stored, string table) =>
        Write(csv, stored, [table], stored.ColumnNames(table));

    /// <summary>The first column of each table, then the second of each, and so on.</summary>
    private static void Write(CsvWriter csv, StoredResult stored, string[] tables, string[] names)
    {
        csv.Row(["t", .. names]);
        var cells = new double[1 + names.Length];
        long rows = stored.File.RowCount(ResultLayout.StepTime);
        int blockRows = Math.Max(1, BlockValues / cells.Length),
            width = names.Length / tables.Length;
        for (long first = 0; first < rows; first += blockRows)
        {
            int count = (int)Math.Min(blockRows, rows - first);
            double[] times = stored.File.Read(ResultLayout.StepTime, first, count);
            double[][] blocks = Array.ConvertAll(tables, table => stored.File.Read(table, first, count));
            for (int row = 0; row < count; row++)
            {
                cells[0] = times[row];
                for (int i = 0; i < names.Length; i++)
                {
                    cells[1 + i] = blocks[i % tables.Length][row * width + i / tables.Length];
                }

                csv.Numbers(cells);
            }
        }
    }
}
