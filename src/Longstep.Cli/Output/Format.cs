using System.Globalization;

namespace Longstep.Cli;

/// <summary>Numbers and tables for people to read.</summary>
internal static class Format
{
    public static string Number(double value, int digits = 6) =>
        value
            .ToString($"g{digits}", CultureInfo.InvariantCulture)
            .Replace("e-0", "e-", StringComparison.Ordinal)
            .Replace("e+0", "e+", StringComparison.Ordinal);

    public static string Scientific(double value) => value.ToString("0.00e+0", CultureInfo.InvariantCulture);

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 0.9995 => $"{Number(1000 * seconds, 3)} ms",
            < 99.5 => $"{Number(seconds, 2)} s",
            < 5970 => $"{Number(seconds / 60, 2)} min",
            _ => $"{Number(seconds / 3600, 3)} h",
        };

    public static string Count(long count, string noun) => $"{count} {noun}{(count == 1 ? "" : "s")}";

    /// <summary>Writes rows with their columns aligned.</summary>
    public static void Table(TextWriter output, IReadOnlyList<string[]> rows, string indent = "")
    {
        var widths = new int[rows.Max(row => row.Length)];
        foreach (string[] row in rows)
        {
            for (int i = 0; i < row.Length; i++)
            {
                widths[i] = Math.Max(widths[i], row[i].Length);
            }
        }

        foreach (string[] row in rows)
        {
            output.WriteLine(indent + string.Join("  ", row.Select((cell, i) => cell.PadRight(widths[i]))).TrimEnd());
        }
    }

    /// <summary>How far a run has come.</summary>
    public static string Moment(RecordedRun run) =>
        run.SeeksSteady ? $"step {run.Statistics.Steps}" : $"t = {Number(run.Time)}";
}
