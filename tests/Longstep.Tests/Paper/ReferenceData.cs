using System.Globalization;

namespace Longstep.Tests;

/// <summary>The files of the Data folder.</summary>
internal static class ReferenceData
{
    public static string[][] Rows(string name) =>
        [
            .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, "Data", name))
                .Skip(1)
                .Select(line => line.Split(',')),
        ];

    public static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
