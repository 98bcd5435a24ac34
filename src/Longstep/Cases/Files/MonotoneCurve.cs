namespace Longstep;

/// <summary>
/// A piecewise cubic through data that stays between each two neighbours (Fritsch and Butland 1984).
/// A repeated coordinate is a jump, and on the jump itself the later value holds. Beyond the ends it is constant.
/// </summary>
internal sealed class MonotoneCurve
{
    private readonly double[] x;
    private readonly double[] y;
    private readonly double[] slopes;
    private readonly double roundOff;

    public MonotoneCurve(double[] x, double[] y)
    {
        this.x = x;
        this.y = y;
        roundOff = 2e-12 * Math.Max(Math.Abs(x[0]), Math.Abs(x[^1]));
        slopes = new double[x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            slopes[i] = Slope(i);
        }
    }

    public double At(double place)
    {
        if (!(place >= x[0] && place < x[^1]))
        {
            return place < x[0] ? y[0] : y[^1];
        }

        int i = 0;
        int above = x.Length - 1;
        while (above - i > 1)
        {
            int middle = (i + above) / 2;
            (i, above) = x[middle] <= place ? (middle, above) : (i, middle);
        }

        // The solver samples an element's ends from just inside it, and must get the very values that a file has there.
        double width = Width(i),
            s = (place - x[i]) / width,
            near = Math.Min(roundOff / width, 1e-3);
        if (s <= near || 1 - s <= near)
        {
            return s < 0.5 ? y[i] : y[i + 1];
        }

        double value =
            y[i]
            + s * s * (3 - 2 * s) * (y[i + 1] - y[i])
            + width * s * (1 - s) * ((1 - s) * slopes[i] - s * slopes[i + 1]);
        return Math.Clamp(value, Math.Min(y[i], y[i + 1]), Math.Max(y[i], y[i + 1]));
    }

    private double Width(int interval) => interval >= 0 && interval < x.Length - 1 ? x[interval + 1] - x[interval] : 0;

    private double Chord(int interval) => (y[interval + 1] - y[interval]) / Width(interval);

    private double Slope(int i)
    {
        double before = Width(i - 1),
            after = Width(i);
        if (before == 0 || after == 0)
        {
            return after > 0 ? EndSlope(i, i + 1)
                : before > 0 ? EndSlope(i - 1, i - 2)
                : 0;
        }

        double a = Chord(i - 1),
            b = Chord(i);
        return a * b > 0 ? 3 * (before + after) / ((before + 2 * after) / a + (2 * before + after) / b) : 0;
    }

    // That of the parabola through the last three points, held to where the cubic is monotone.
    private double EndSlope(int last, int next)
    {
        double chord = Chord(last);
        if (Width(next) == 0)
        {
            return chord;
        }

        double slope = chord + (chord - Chord(next)) * Width(last) / (Width(last) + Width(next));
        return slope * chord > 0 ? Math.MinMagnitude(slope, 3 * chord) : 0;
    }
}
