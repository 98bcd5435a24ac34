using System.Globalization;

namespace Longstep;

/// <summary>Writes CSV with digits that round-trip, in every locale. A long table can be stopped at any row.</summary>
internal sealed class CsvWriter(TextWriter writer, CancellationToken cancellation = default)
{
    /// <summary>A row of numbers and text. Null is an empty cell.</summary>
    public void Row(params IEnumerable<object?> cells)
    {
        writer.Write(
            string.Join(
                ',',
                cells.Select(cell =>
                    cell is IFormattable number
                        ? number.ToString(null, CultureInfo.InvariantCulture)
                        : Text(cell?.ToString() ?? "")
                )
            )
        );
        writer.Write('\n');
    }

    /// <summary>As many rows as the columns are long.</summary>
    public void Columns(IReadOnlyList<double>[] columns)
    {
        var row = new double[columns.Length];
        for (int i = 0; i < columns[0].Count; i++)
        {
            for (int c = 0; c < row.Length; c++)
            {
                row[c] = columns[c][i];
            }

            Numbers(row);
        }
    }

    public void Numbers(ReadOnlySpan<double> values)
    {
        cancellation.ThrowIfCancellationRequested();
        Span<char> digits = stackalloc char[32];
        for (int i = 0; i < values.Length; i++)
        {
            values[i].TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
            digits[length] = i == values.Length - 1 ? '\n' : ',';
            writer.Write(digits[..(length + 1)]);
        }
    }

    private static string Text(string text)
    {
        // A spreadsheet would run such a cell as a formula.
        if (text is ['=' or '+' or '-' or '@' or '\t' or '\r', ..])
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(",;\"\r\n")
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
