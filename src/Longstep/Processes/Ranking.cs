namespace Longstep;

/// <summary>Finds a place in the order of values that several processes have, without moving them.</summary>
internal static class Ranking
{
    private const int DigitBits = 8;

    /// <summary>
    /// The value that has so many before it. None may be negative, so that their bits have their order.
    /// </summary>
    public static double Select(ProcessGroup processes, double[] values, int before)
    {
        long[] left = Array.ConvertAll(values, BitConverter.DoubleToInt64Bits);
        long found = 0;
        for (int shift = 64 - DigitBits; shift >= 0; shift -= DigitBits)
        {
            var counts = new double[1 << DigitBits];
            Array.ForEach(left, bits => counts[(byte)(bits >> shift)]++);
            processes.Sum(counts);
            long digit = 0;
            while (before >= counts[digit])
            {
                before -= (int)counts[digit++];
            }

            found |= digit << shift;
            left = Array.FindAll(left, bits => (byte)(bits >> shift) == digit);
        }

        return BitConverter.Int64BitsToDouble(found);
    }
}
