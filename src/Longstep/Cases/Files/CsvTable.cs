using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace Longstep;

/// <summary>The numbers in the wanted columns of a CSV file, in the file's order.</summary>
/// <param name="Columns">For each wanted name its numbers, or null where the file lacks it.</param>
/// <param name="Lines">The line of each row.</param>
internal sealed record CsvTable(double[]?[] Columns, List<int> Lines)
{
    /// <param name="path">What messages call the file.</param>
    /// <param name="layout">Where the columns are.</param>
    /// <param name="names">What messages call them.</param>
    /// <param name="firstWithGaps">From this column on, a cell without a number is NaN, and no error.</param>
    public static CsvTable Read(string path, CsvLayout layout, string[] names, int firstWithGaps = int.MaxValue)
    {
        int[] places = layout.Header.Columns;
        var numbers = new CsvNumbers(path, layout.Separator);
        List<double>?[] values = [.. places.Select(place => place == CsvHeader.Absent ? null : new List<double>())];
        var lines = new List<int>();
        foreach ((CsvRow row, int line) in layout.Rows(path))
        {
            lines.Add(line);
            for (int c = 0; c < values.Length; c++)
            {
                if (values[c] is not { } column)
                {
                    continue;
                }

                if (c >= firstWithGaps && CsvNumbers.IsGap(row[places[c]]))
                {
                    column.Add(double.NaN);
                }
                else
                {
                    numbers.Append(column, row[places[c]], names[c], line);
                }
            }
        }

        numbers.Settle();
        return lines.Count < 2
            ? throw new InputException(
                "the file needs at least 2 rows of numbers; add more.",
                null,
                path,
                layout.FirstLine
            )
            : new(Array.ConvertAll(values, column => column?.ToArray()), lines);
    }

    /// <summary>The columns of these names. The file must have the first.</summary>
    public static CsvTable Read(InputFile file, string[] names) =>
        file.Parse(text =>
            EsriGrid.Starts(text)
                ? throw DataFile.IsEsriGrid(file.Path, names[0])
                : Read(file.Path, new CsvPreamble(file.Path, names, Components.Spares(names)).FindLayout(text), names)
        );

    /// <summary>A hash of the numbers, blind to how a file spells them.</summary>
    public static string Fingerprint(double[]?[] columns)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        foreach (double[]? column in columns)
        {
            hash.AppendData([column is null ? (byte)0 : (byte)1]);
            hash.AppendData(MemoryMarshal.AsBytes(column.AsSpan()));
        }

        return "data " + Convert.ToHexStringLower(hash.GetHashAndReset())[..16];
    }
}
