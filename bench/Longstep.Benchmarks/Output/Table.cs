using Longstep.Cli;

namespace Longstep.Benchmarks;

/// <summary>Cells that are written both as Markdown and as CSV.</summary>
internal sealed class Table(params string[] header)
{
    private readonly List<string[]> rows = [];

    public string Markdown =>
        rows.Count == 0
            ? ""
            : Lines([header, [.. header.Select(_ => "---")], .. rows], cells => $"| {string.Join(" | ", cells)} |")
                + "\n";

    public string Csv =>
        Lines([header, .. rows], cells =>
            string.Join(',', cells.Select(cell => cell.Contains(',') ? $"\"{cell}\"" : cell))
        );

    public static string Number(double value) => value >= 999.5 ? $"{value:F0}" : Format.Number(value, 3);

    public static string Error(double error) => double.IsNaN(error) ? "" : $"{error:0.0#e0}";

    public static string Duration(double seconds) =>
        seconds switch
        {
            >= 1 => $"{Number(seconds)} s",
            >= 1e-3 => $"{Number(seconds * 1e3)} ms",
            >= 1e-6 => $"{Number(seconds * 1e6)} µs",
            _ => $"{Number(seconds * 1e9)} ns",
        };

    public void Add(params string[] cells) => rows.Add(cells);

    private static string Lines(string[][] lines, Func<string[], string> format) =>
        string.Concat(lines.Select(cells => format(cells) + "\n"));
}
