namespace Longstep;

/// <summary>Values on every combination of some coordinates along two or three axes. NaN marks a gap.</summary>
/// <param name="places">Along each axis, ascending.</param>
/// <param name="columns">For each variable its values, along the first axis fastest, or null.</param>
internal sealed class Raster(double[][] places, double[]?[] columns)
{
    public double[][] Places => places;

    public double[]?[] Columns => columns;

    /// <summary>Along each axis, if each value is known to stand for a whole cell around its point.</summary>
    public double[]? CellSizes { get; init; }

    public string Fingerprint => CsvTable.Fingerprint([.. places, .. columns]);

    public double[] Point(int index)
    {
        var point = new double[places.Length];
        for (int axis = 0; axis < point.Length; index /= places[axis++].Length)
        {
            point[axis] = places[axis][index % places[axis].Length];
        }

        return point;
    }

    /// <summary>Whether the points reach both ends along an axis, or are the centres of cells that do.</summary>
    public bool Covers(int axis, double from, double to)
    {
        double[] x = places[axis];
        double rounding = DataFile.CoverTolerance * (to - from);
        bool Reaches(double shortfall, double spacing) =>
            shortfall <= rounding + (CellSizes?[axis] / 2 ?? 0)
            || (CellSizes is null && DataFile.IsHalfOf(shortfall, spacing));
        return Reaches(x[0] - from, x.Length > 1 ? x[1] - x[0] : 0)
            && Reaches(to - x[^1], x.Length > 1 ? x[^1] - x[^2] : 0);
    }

    /// <summary>
    /// Linear along each axis, and constant beyond the ends. Gaps are left out of the mean, so that data which are cut
    /// to the outline of the domain serve up to its boundary. It is NaN where there is nothing else.
    /// </summary>
    public double At(double[] values, ReadOnlySpan<double> point)
    {
        Span<double> fractions = stackalloc double[places.Length];
        int first = 0;
        for (int axis = 0, stride = 1; axis < places.Length; stride *= places[axis++].Length)
        {
            (int below, fractions[axis]) = Interval(places[axis], point[axis]);
            first += below * stride;
        }

        // The bounds keep a level level to the last bit.
        (double sum, double weights, double least, double most) = (0, 0, double.MaxValue, double.MinValue);
        for (int corner = 0; corner < 1 << places.Length; corner++)
        {
            (int index, double weight) = (first, 1);
            for (int axis = 0, stride = 1; axis < places.Length; stride *= places[axis++].Length)
            {
                bool isAbove = (corner >> axis & 1) == 1;
                index += isAbove ? stride : 0;
                weight *= isAbove ? fractions[axis] : 1 - fractions[axis];
            }

            if (weight > 0 && !double.IsNaN(values[index]))
            {
                (sum, weights) = (sum + weight * values[index], weights + weight);
                (least, most) = (Math.Min(least, values[index]), Math.Max(most, values[index]));
            }
        }

        return weights > 0 ? Math.Clamp(sum / weights, least, most) : double.NaN;
    }

    private static (int Below, double Fraction) Interval(double[] x, double place)
    {
        if (!(place > x[0] && place < x[^1]))
        {
            return (place > x[0] ? x.Length - 1 : 0, 0);
        }

        int found = x.AsSpan().BinarySearch(place),
            below = found >= 0 ? found : ~found - 1;
        return (below, (place - x[below]) / (x[below + 1] - x[below]));
    }
}
