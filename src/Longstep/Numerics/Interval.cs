namespace Longstep;

/// <summary>
/// Bounds on a number, for finding what a formula can do between two samples (Moore 1966). Rounding is ignored.
/// </summary>
internal readonly record struct Interval(double Low, double High)
{
    private static readonly Interval Anything = new(double.NegativeInfinity, double.PositiveInfinity);

    private bool HasZero => Low <= 0 && High >= 0;

    private Interval Magnitude => new(HasZero ? 0 : Math.Min(Math.Abs(Low), Math.Abs(High)), Math.Max(-Low, High));

    public static implicit operator Interval(double value) => new(value, value);

    /// <summary>What <see cref="ScalarOps.Apply"/> can give for operands within these bounds.</summary>
    public static Interval Apply(Op op, Interval a, Interval b, Interval c)
    {
        Interval result = op switch
        {
            Op.Select => a.Low != 0 ? b
            : a.High == 0 ? c
            : Hull(b.Low, b.High, c.Low, c.High),
            Op.Abs => a.Magnitude,
            Op.Sqrt or Op.Log => Corners(op, new(Math.Max(a.Low, 0), a.High), 0),
            Op.Asin or Op.Acos => Corners(op, new(Math.Max(a.Low, -1), Math.Min(a.High, 1)), 0),
            Op.Sin => Cosine(new(a.Low - Math.PI / 2, a.High - Math.PI / 2)),
            Op.Cos => Cosine(a),
            Op.Equal => new(a.Low == a.High && a == b ? 1 : 0, a.Low <= b.High && b.Low <= a.High ? 1 : 0),
            Op.Divide when b.HasZero => Anything,
            Op.Atan2 when a.HasZero && b.Low <= 0 => new(-Math.PI, Math.PI),
            Op.Pow when a.HasZero => Union(Corners(op, a, b), Corners(op, 0, b)),
            _ => Corners(op, a, b),
        };
        return result.Low <= result.High ? result : Anything;
    }

    public static Interval LookUp(Lookup table, Interval a, Interval b, Interval c) =>
        a.Low == a.High && b.Low == b.High && c.Low == c.High ? table.At(a.Low, b.Low, c.Low) : Anything;

    public static Interval Square(Interval a) => Corners(Op.Multiply, a.Magnitude, a.Magnitude);

    private static Interval Union(Interval a, Interval b) => Hull(a.Low, a.High, b.Low, b.High);

    private static Interval Hull(double a, double b, double c, double d) =>
        new(
            double.MinNumber(double.MinNumber(a, b), double.MinNumber(c, d)),
            double.MaxNumber(double.MaxNumber(a, b), double.MaxNumber(c, d))
        );

    // An operation that is monotone in each operand has its extremes there.
    private static Interval Corners(Op op, Interval a, Interval b) =>
        Hull(
            ScalarOps.Apply(op, a.Low, b.Low, 0),
            ScalarOps.Apply(op, a.Low, b.High, 0),
            ScalarOps.Apply(op, a.High, b.Low, 0),
            ScalarOps.Apply(op, a.High, b.High, 0)
        );

    private static Interval Cosine(Interval a)
    {
        bool Holds(double angle) => Math.Floor((a.High - angle) / Math.Tau) >= Math.Ceiling((a.Low - angle) / Math.Tau);
        Interval ends = Corners(Op.Cos, a, 0);
        return new(Holds(Math.PI) ? -1 : ends.Low, Holds(0) ? 1 : ends.High);
    }
}
