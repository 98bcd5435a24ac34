using System.Runtime.Intrinsics.X86;

namespace Longstep;

public sealed partial class Expr
{
    private const int LargestMultipliedPower = 16;
    private const double LeastDivisor = 1e-300;

    /// <summary>The absolute value.</summary>
    public static Expr Abs(Expr x) => Make(Op.Abs, x);

    /// <summary>The square root.</summary>
    public static Expr Sqrt(Expr x) => Make(Op.Sqrt, x);

    /// <summary>The smaller of two values; NaN if either is.</summary>
    public static Expr Min(Expr a, Expr b) => Make(Op.Min, a, b);

    /// <summary>The larger of two values; NaN if either is.</summary>
    public static Expr Max(Expr a, Expr b) => Make(Op.Max, a, b);

    /// <summary>-1, 0 or 1.</summary>
    public static Expr Sign(Expr x) => If(x > 0, 1, If(x < 0, -1, 0));

    /// <summary>The largest whole number that is not above x.</summary>
    public static Expr Floor(Expr x) => Make(Op.Floor, x);

    /// <summary>The exponential.</summary>
    public static Expr Exp(Expr x) => Make(Op.Exp, x);

    /// <summary>The natural logarithm.</summary>
    public static Expr Log(Expr x) => Make(Op.Log, x);

    /// <summary>The sine.</summary>
    public static Expr Sin(Expr x) => Make(Op.Sin, x);

    /// <summary>The cosine.</summary>
    public static Expr Cos(Expr x) => Make(Op.Cos, x);

    /// <summary>The tangent.</summary>
    public static Expr Tan(Expr x) => Sin(x) / Cos(x);

    /// <summary>The inverse sine.</summary>
    public static Expr Asin(Expr x) => Make(Op.Asin, x);

    /// <summary>The inverse cosine.</summary>
    public static Expr Acos(Expr x) => Make(Op.Acos, x);

    /// <summary>The inverse tangent.</summary>
    public static Expr Atan(Expr x) => Atan2(x, 1);

    /// <summary>The angle of the point (x, y).</summary>
    public static Expr Atan2(Expr y, Expr x) => Make(Op.Atan2, y, x);

    /// <summary>The hyperbolic sine.</summary>
    public static Expr Sinh(Expr x) => Make(Op.Sinh, x);

    /// <summary>The hyperbolic cosine.</summary>
    public static Expr Cosh(Expr x) => 0.5 * (Exp(x) + Exp(-x));

    /// <summary>The hyperbolic tangent.</summary>
    public static Expr Tanh(Expr x) => Make(Op.Tanh, x);

    /// <summary>The error function.</summary>
    public static Expr Erf(Expr x) => Make(Op.Erf, x);

    /// <summary><paramref name="x"/> to the power <paramref name="exponent"/>.</summary>
    public static Expr Pow(Expr x, Expr exponent)
    {
        double n = exponent.Value;
        if (x.IsConstant || !exponent.IsConstant || !double.IsInteger(2 * n) || Math.Abs(n) > LargestMultipliedPower)
        {
            return Make(Op.Pow, x, exponent);
        }

        // Whole and half powers become products and a root, which vectorize.
        return n switch
        {
            < 0 => 1 / Pow(x, -n),
            0 => 1,
            _ when !double.IsInteger(n) => Pow(x, n - 0.5) * Sqrt(x),
            _ when double.IsOddInteger(n) => Pow(x, n - 1) * x,
            _ => Square(Pow(x, n / 2)),
        };
    }

    /// <summary>
    /// The fast <see cref="Min"/>, which on every processor gives <paramref name="b"/> if either is NaN.
    /// </summary>
    internal static Expr Smaller(Expr a, Expr b) => Sse2.IsSupported ? Make(Op.Smaller, a, b) : If(a < b, a, b);

    /// <summary>
    /// The fast <see cref="Max"/>, which on every processor gives <paramref name="b"/> if either is NaN.
    /// </summary>
    internal static Expr Larger(Expr a, Expr b) => Sse2.IsSupported ? Make(Op.Larger, a, b) : If(a > b, a, b);

    /// <summary>The quotient of two magnitudes, of which the second may be 0.</summary>
    internal static Expr Ratio(Expr a, Expr b) => a / Larger(b, LeastDivisor);

    internal static Expr IsFinite(Expr x) => Abs(x) < double.PositiveInfinity;

    internal static Expr FiniteOrZero(Expr x) => If(IsFinite(x), x, 0);

    internal static Expr Square(Expr x) => x * x;
}
