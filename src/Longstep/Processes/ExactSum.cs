namespace Longstep;

/// <summary>
/// A sum without rounding, which so does not depend on the order of its terms or on who adds which. It is one long
/// integer, in digits of 32 bits that span all exponents (Kulisch's accumulator).
/// </summary>
internal sealed class ExactSum
{
    /// <summary>The numbers that <see cref="CopyTo"/> gives: the digits, and the sum of what is not finite.</summary>
    public const int Length = Digits + 1;

    private const int Digits = 67,
        DigitBits = 32,
        FractionBits = 52,
        LeastExponent = -1074;

    // They have room for 2^31 terms before any carry.
    private readonly long[] digits = new long[Digits];
    private double notFinite;

    /// <summary>Rounds what <see cref="CopyTo"/> gave, or the plain sum of up to a million such.</summary>
    public static double Round(ReadOnlySpan<double> parts)
    {
        Span<long> digits = stackalloc long[Digits];
        Take(parts, 1, digits);
        int sign = digits[^1] < 0 ? -1 : 1;
        Take(parts, sign, digits);
        double sum = 0;
        for (int i = 0; i < Digits; i++)
        {
            sum += digits[i] == 0 ? 0 : Math.ScaleB(digits[i], DigitBits * i + LeastExponent);
        }

        return sign * sum + parts[Digits];
    }

    public void Add(double term)
    {
        if (!double.IsFinite(term))
        {
            notFinite += term;
            return;
        }

        long bits = BitConverter.DoubleToInt64Bits(Math.Abs(term)),
            sign = term < 0 ? -1 : 1;
        int exponent = Math.Max((int)(bits >> FractionBits) - 1, 0);
        long mantissa = bits - ((long)exponent << FractionBits);
        (int first, int shift) = Math.DivRem(exponent, DigitBits);
        long upper = mantissa >> DigitBits - shift;
        digits[first] += sign * (mantissa << shift & uint.MaxValue);
        digits[first + 1] += sign * (upper & uint.MaxValue);
        digits[first + 2] += sign * (upper >> DigitBits);
    }

    /// <summary>As small whole numbers, which floating point adds exactly.</summary>
    public void CopyTo(Span<double> parts)
    {
        Carry(digits);
        for (int i = 0; i < Digits; i++)
        {
            parts[i] = digits[i];
        }

        parts[Digits] = notFinite;
    }

    private static void Take(ReadOnlySpan<double> parts, int sign, Span<long> digits)
    {
        for (int i = 0; i < Digits; i++)
        {
            digits[i] = sign * (long)parts[i];
        }

        Carry(digits);
    }

    private static void Carry(Span<long> digits)
    {
        for (int i = 0; i < Digits - 1; i++)
        {
            digits[i + 1] += digits[i] >> DigitBits;
            digits[i] &= uint.MaxValue;
        }
    }
}
