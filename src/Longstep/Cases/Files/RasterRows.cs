namespace Longstep;

/// <summary>Sorts the rows of a CSV file, in any order, into a <see cref="Raster"/>.</summary>
internal static class RasterRows
{
    // With fewer rows than this part of the combinations of their coordinates, the points are scattered.
    private const double LeastFilling = 1.0 / 16;

    // Coordinates this close, relative to their range, are one. The first allows for single precision, and the second
    // serves a grid that is finer than that.
    private static readonly double[] Tolerances = [1e-6, 1e-14];

    /// <summary>The raster, and for each of its points the line of the file, or 0 if it has no row.</summary>
    public static (Raster Raster, int[] Lines) Sort(string path, double[][] coordinates, string[] axes, CsvTable values)
    {
        InputException? clash = null;
        foreach (double tolerance in Tolerances)
        {
            double[][] places = Array.ConvertAll(coordinates, column => Distinct(column, tolerance));
            double count = places.Aggregate(1.0, (product, along) => product * along.Length);
            if (values.Lines.Count < LeastFilling * count)
            {
                string counts = string.Join(
                    " and ",
                    places.Zip(axes, (along, axis) => $"{along.Length} values of {axis}")
                );
                string cause =
                    $"the {values.Lines.Count} rows have {counts}, so they are not a grid along the axes; interpolate them to one.";
                throw clash ?? new InputException(cause, null, path, values.Lines[0]);
            }

            var raster = new Raster(
                places,
                Array.ConvertAll(values.Columns, column => column is null ? null : Gaps((int)count))
            );
            var lines = new int[(int)count];
            if (Fill(raster, coordinates, values, lines) is not var (index, line))
            {
                return (raster, lines);
            }

            string place = Place(axes, raster.Point(index));
            clash = new InputException(
                $"{place} has other values here than on line {lines[index]}; keep one row for each point.",
                null,
                path,
                line
            );
        }

        throw clash!;
    }

    /// <summary>A point with all the digits that a map's coordinates need.</summary>
    public static string Place(string[] axes, double[] point) =>
        string.Join(", ", axes.Zip(point, (axis, x) => FormattableString.Invariant($"{axis} = {x:G9}")));

    // Gives the first row that contradicts an earlier one, if there is one.
    private static (int Index, int Line)? Fill(Raster raster, double[][] coordinates, CsvTable values, int[] lines)
    {
        for (int row = 0; row < values.Lines.Count; row++)
        {
            int index = 0;
            for (int axis = coordinates.Length - 1; axis >= 0; axis--)
            {
                int found = raster.Places[axis].AsSpan().BinarySearch(coordinates[axis][row]);
                index = index * raster.Places[axis].Length + (found >= 0 ? found : ~found - 1);
            }

            for (int c = 0; c < values.Columns.Length; c++)
            {
                if (values.Columns[c] is { } column)
                {
                    if (lines[index] > 0 && !raster.Columns[c]![index].Equals(column[row]))
                    {
                        return (index, values.Lines[row]);
                    }

                    raster.Columns[c]![index] = column[row];
                }
            }

            lines[index] = values.Lines[row];
        }

        return null;
    }

    // The least of each cluster. Adding 0 makes one of -0 and 0.
    private static double[] Distinct(double[] column, double tolerance)
    {
        double[] sorted = [.. column];
        Array.Sort(sorted);
        double gap = tolerance * sorted[^1] - tolerance * sorted[0];
        return [.. sorted.Where((x, i) => i == 0 || x - sorted[i - 1] > gap).Select(x => x + 0.0)];
    }

    private static double[] Gaps(int count)
    {
        var values = new double[count];
        Array.Fill(values, double.NaN);
        return values;
    }
}
