namespace Longstep;

/// <summary>Two or three vectors of as many components, one after the other, such as an element's tangents.</summary>
internal static class Frame
{
    public static double Determinant(ReadOnlySpan<double> v) =>
        v.Length == 4
            ? v[0] * v[3] - v[1] * v[2]
            : v[0] * (v[4] * v[8] - v[5] * v[7])
                + v[1] * (v[5] * v[6] - v[3] * v[8])
                + v[2] * (v[3] * v[7] - v[4] * v[6]);

    /// <summary>How much of one of the vectors there is in a sum of them, by Cramer's rule.</summary>
    public static double Part(ReadOnlySpan<double> vectors, int which, ReadOnlySpan<double> sum)
    {
        Span<double> replaced = stackalloc double[vectors.Length];
        vectors.CopyTo(replaced);
        sum.CopyTo(replaced[(which * sum.Length)..]);
        return Determinant(replaced) / Determinant(vectors);
    }

    public static double Length(ReadOnlySpan<double> vector)
    {
        double sum = 0;
        foreach (double component in vector)
        {
            sum += component * component;
        }

        return Math.Sqrt(sum);
    }

    public static double Distance(ReadOnlySpan<double> from, ReadOnlySpan<double> to)
    {
        double sum = 0;
        for (int axis = 0; axis < from.Length; axis++)
        {
            sum += (to[axis] - from[axis]) * (to[axis] - from[axis]);
        }

        return Math.Sqrt(sum);
    }
}
