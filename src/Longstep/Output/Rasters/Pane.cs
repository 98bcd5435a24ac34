namespace Longstep;

/// <summary>A stretch of an axis, cut into equal pixels.</summary>
/// <param name="Axis">0 for x.</param>
/// <param name="Low">Where the first pixel starts.</param>
/// <param name="High">Where the last one ends.</param>
/// <param name="Pixels">How many there are.</param>
internal readonly record struct PaneSide(int Axis, double Low, double High, int Pixels)
{
    public double Length => High - Low;

    public double PixelSize => Length / Pixels;

    public double Center(int pixel) => Low + (pixel + 0.5) * PixelSize;

    /// <summary>
    /// The place so far from the low end to the high one. It is 0 where only round-off would hide that.
    /// </summary>
    public double At(double way) =>
        double.Lerp(Low, High, way) is var x && Math.Abs(x) > 1e-12 * Length ? x : Math.Clamp(0, Low, High);

    /// <summary>The inverse of <see cref="Center"/>.</summary>
    public double PixelAt(double x) => (x - Low) / PixelSize - 0.5;
}

/// <summary>A rectangle of pixels in a plane along two axes. They are numbered row by row, from the bottom.</summary>
/// <param name="Across">The direction of a row.</param>
/// <param name="Up">The direction of a column.</param>
/// <param name="Depth">In three dimensions, the place of the plane along the third axis.</param>
internal sealed record Pane(PaneSide Across, PaneSide Up, double Depth)
{
    public int Normal => 3 - Across.Axis - Up.Axis;

    public int Pixels => Across.Pixels * Up.Pixels;

    public Pane Resized(int columns, int rows) =>
        new(Across with { Pixels = columns }, Up with { Pixels = rows }, Depth);
}
