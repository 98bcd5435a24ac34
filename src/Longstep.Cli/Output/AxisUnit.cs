namespace Longstep.Cli;

/// <summary>
/// The power of ten in which an axis is drawn. It is 1 except near the ends of a double's range, where the span of
/// the axis or the number of pixels per unit would overflow.
/// </summary>
internal readonly record struct AxisUnit(double Size)
{
    private const int LargestPlainExponent = 100;

    // A smaller unit would be subnormal, and so inexact.
    private const int LeastExponent = -307;

    public static AxisUnit For(IEnumerable<double> values)
    {
        double largest = values.Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        double exponent = largest > 0 ? Math.Max(Math.Floor(Math.Log10(largest)), LeastExponent) : 0;
        return new AxisUnit(Math.Abs(exponent) > LargestPlainExponent ? Math.Pow(10, exponent) : 1);
    }

    public string Label(string name) => Size == 1 ? name : $"{name} / {Format.Number(Size)}";

    /// <summary>The values in this unit. One that is not finite becomes NaN, which leaves a gap in a line.</summary>
    public double[] Measure(double[] values)
    {
        double size = Size;
        return Array.ConvertAll(values, value => double.IsFinite(value) ? value / size : double.NaN);
    }
}
